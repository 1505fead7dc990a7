import { gzipSync } from "node:zlib";
import { expect, test } from "@jest/globals";
import { describeInBrowser } from "../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  see,
  useBrowser,
} from "./browser.js";

describeInBrowser("the panel's shell", () => {
  const { open, api, address, password, expectRefusals } = useBrowser();

  test("Home counts, charts and lists recent changes, within 20 scripts and 400 KB", async () => {
    const owner = await api("POST", "persons", { name: "Rich", surname: "Collector" });
    const clock = { name: "Gold clock", model: "G-1", price: "9876543.21", qty: 999, ownerId: owner.id };
    await api("POST", "batch", { operations: Array(40).fill({ op: "create", resource: "items", data: clock }) });
    const page = await open("/admin");
    await link(page, "Items 1,040").waitFor();
    const bar = page.getByRole("region", { name: "Total quantity by owner" }).getByRole("link").first();
    await eventually(async () => expect(await bar.textContent()).toBe("Rich Collector39,960"));
    const newest = page
      .getByRole("region", { name: "Recent changes" })
      .getByRole("link", { name: /Created/ })
      .first();
    await see(newest, "Gold clock G-1");

    const loaded: string[] = await page.evaluate("performance.getEntriesByType('resource').map(({ name }) => name)");
    const scripts = loaded.filter((url) => url.endsWith(".js"));
    const sizes = await Promise.all(
      scripts.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length),
    );
    expect(sizes).not.toEqual([]);
    expect(sizes.length).toBeLessThanOrEqual(20);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(400_000);

    await expectAccessible(page);
    await bar.click();
    await see(page, /^40 items$/);
  });

  test("finds a record and a page by keyboard alone", async () => {
    const page = await open("/admin/books", { as: "user" });
    await heading(page, "Books");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    expect(await page.locator(":focus").getAttribute("tabindex")).toBe("-1");
    expect(await page.locator("main:focus").count()).toBe(1);

    await page.keyboard.press("Control+k");
    await page.getByRole("combobox", { name: "Search everything" }).waitFor();
    await page.keyboard.type("OL-1001");
    await page.getByRole("option", { name: "Oak lamp OL-1001" }).waitFor();
    await expectAccessible(page);
    await page.keyboard.press("Enter");
    await heading(page, "Oak lamp OL-1001");

    await page.keyboard.press("Meta+k");
    await page.getByRole("option").first().waitFor();
    expect(await page.getByRole("option", { name: /user|new item/i }).count()).toBe(0);
    await page.keyboard.type("new pers");
    await page.keyboard.press("Enter");
    await heading(page, "New person");
  });

  test("follows the system's theme, and remembers another choice", async () => {
    const page = await open("/admin/items/1/show", { colorScheme: "dark" });
    const scheme = () => page.evaluate("getComputedStyle(document.documentElement).colorScheme");
    await see(page, "Quantity");
    expect(await scheme()).toBe("dark");
    await expectAccessible(page);
    await button(page, "Use the light theme").click();
    await page.reload();
    await button(page, "Use the dark theme").waitFor();
    expect(await scheme()).toBe("light");
  });

  test("fits a phone", async () => {
    const page = await open("/admin", { viewport: PHONE, hasTouch: true });
    await see(page, "Recent changes");
    await expectNoSidewaysScroll(page);
    await button(page, "Open the menu").tap();
    await link(page.getByRole("navigation", { name: "Resources" }), "Items").tap();
    await see(page, "OL-1001");
    await expectNoSidewaysScroll(page);
    await page.getByText("OL-1001").tap();
    await link(page, "Edit").tap();
    await input(page, "Price").waitFor();
    await expectNoSidewaysScroll(page);
  });

  test("says when access is denied", async () => {
    const page = await open("/admin/items/1/edit", { as: "user" });
    await heading(page, "Access denied");
    await page.goto(address("/admin/users"));
    await heading(page, "Access denied, or no such page");
  });

  test("keeps the place and the typing through an expired session", async () => {
    expectRefusals(401);
    const page = await open("/admin/items/2/edit", { as: "teller" });
    await input(page, "Name").fill("Typed before");
    await page.context().clearCookies();
    await button(page, "Save").click();
    await see(page, "Your session has ended");
    await expectAccessible(page);
    await input(page, "Password").fill(password());
    await button(page, "Sign in").click();
    await see(page, /^Saved/);
    expect((await api("GET", "items/2")).name).toBe("Typed before");
  });

  test("waits for a database that is waking", async () => {
    expectRefusals(503);
    const page = await open("/admin/items/1/show");
    const asleep = { status: 503, headers: { "retry-after": "0.2" }, json: { code: "UNAVAILABLE" } };
    await page.route("**/api/books?*", (route) => route.fulfill(asleep));
    await link(page, "Books").click();
    await see(page, "Waking the database");
    await page.unrouteAll();
    await page.getByRole("table").waitFor();
    await page.getByText("Waking the database").waitFor({ state: "hidden" });
  });
});
