import { beforeAll, expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import {
  addFilter,
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  pick,
  recordRequests,
  see,
  useBrowser,
} from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { type Outline, trees } from "./app.js";

/** Each row's name, after a dash for each level below the first. */
const expectRows = (page: Page, expected: string[]) =>
  eventually(async () => {
    const rows = await page
      .locator("[data-row]")
      .evaluateAll((links: any[]) =>
        links.map((one) => "-".repeat((one.closest("tr").ariaLevel ?? 1) - 1) + one.textContent),
      );
    expect(rows).toEqual(expected);
  });
const expectOptions = (page: Page, expected: string[]) =>
  eventually(async () => expect(await page.locator("li[role=option]").allTextContents()).toEqual(expected));
const expectFocus = (page: Page, name: string) =>
  eventually(async () => expect(await page.locator(":focus").textContent()).toBe(name));

describeInBrowserInRelease("the panel, with a tree", () => {
  const { open, api } = useBrowser(trees);
  const ids: Record<string, number> = {};

  async function plant(outline: Outline, parentId?: number) {
    for (const [name, below] of Object.entries(outline))
      await plant(below, (ids[name] = (await api("POST", "units", { name, parentId })).id));
  }
  beforeAll(async () => {
    await plant({ Europe: { Germany: { Berlin: {}, Munich: {} }, France: {} }, Asia: { Japan: {} }, Stores: {} });
    const stores = Array.from({ length: 30 }, (_, n) => ({ name: `Store ${n}`, parentId: ids.Stores }));
    await api("POST", "batch", { operations: stores.map((data) => ({ op: "create", resource: "units", data })) });
    await api("POST", "assets", { name: "Van", unitId: ids.Berlin });
    await api("POST", "assets", { name: "Crane", unitId: ids.Japan });
  });
  const ROOTS = ["Europe", "Asia", "Stores"];
  const OPENED = ["Europe", "-Germany", "--Berlin", "--Munich", "-France", "Asia", "Stores"];

  test("the list loads a level at a time, sorts and ticks it, and stays open on the way back", async () => {
    const page = await open("/admin/units");
    await expectRows(page, ROOTS);
    const asked = recordRequests(page);
    await button(page, "Expand Europe").click();
    await button(page, "Expand Germany").click();
    await expectRows(page, OPENED);
    expect(asked.filter(({ pathname }) => pathname === "/api/units")).toHaveLength(2);
    await expectAccessible(page);

    await page.getByLabel("Select Munich").check();
    await page.getByLabel("Select Asia").check();
    await see(page, /Edit 2 units|2 selected/);
    await link(page, "Berlin").click();
    await link(page.getByRole("complementary", { name: "Details" }), "Open").click();
    const path = page.getByRole("navigation", { name: "Path" });
    await eventually(async () => expect(await path.getByRole("link").allTextContents()).toEqual(["Europe", "Germany"]));
    await expectAccessible(page);
    await page.goBack();
    await expectRows(page, OPENED);
    await page.reload();
    await button(page, "Name").click();
    await expectRows(page, ["Asia", "Europe", "-France", "-Germany", "--Berlin", "--Munich", "Stores"]);
    await button(page, "Edit cells").click();
    await button(page, "Collapse Germany").click();
    await button(page, "Expand Germany").waitFor();
  });

  test("the keyboard opens, closes and walks it, and a large level comes in parts", async () => {
    const page = await open("/admin/units", { viewport: PHONE, colorScheme: "dark" });
    await link(page, "Europe").press("ArrowRight");
    await link(page, "Germany").waitFor();
    for (const [key, name] of [
      ["ArrowRight", "Germany"],
      ["ArrowDown", "France"],
      ["ArrowLeft", "Europe"],
      ["ArrowLeft", "Europe"],
      ["ArrowDown", "Asia"],
      ["End", "Stores"],
    ] as const) {
      await page.keyboard.press(key);
      await expectFocus(page, name);
    }
    await page.keyboard.press("ArrowRight");
    await button(page, "Show more under Stores").click();
    await link(page, "Store 29").waitFor();
    await expectFocus(page, "Store 24");
    await expectNoSidewaysScroll(page);
    await button(page, "Collapse all").click();
    await expectRows(page, ROOTS);
  });

  test("a search or a filter is flat, with paths, and the switch gives the flat list", async () => {
    const page = await open("/admin/units");
    await page.getByRole("searchbox").fill("mun");
    await expectRows(page, ["Munich"]);
    await see(page, "Europe › Germany");
    await page.getByRole("searchbox").fill("");
    await expectRows(page, ROOTS);
    await addFilter(page, "Id", "is within", (value) => pick(value, "germ", "Germany"));
    await expectRows(page, ["Germany", "Berlin", "Munich"]);
    await button(page, "Remove: Unit is within Germany").click();
    await button(page, "Flat list").click();
    await link(page, "Store 0").waitFor();
    await button(page, "Tree").click();
    await expectRows(page, ROOTS);

    await link(page, "Assets").click();
    await heading(page, "Assets");
    await addFilter(page, "Unit", "is within", (value) => pick(value, "eur", "Europe"));
    await expectRows(page, ["Van"]);
  });

  test("the picker shows the tree without the record's own subtree, and moves it", async () => {
    const page = await open(`/admin/units/${ids.Germany}/edit`);
    const parent = input(page, "Parent");
    await parent.click();
    await expectOptions(page, ["Asia", "Europe", "Stores"]);
    await page.getByRole("option", { name: "Europe" }).locator("[data-toggle]").click();
    await expectOptions(page, ["Asia", "Europe", "France", "Stores"]);
    await parent.fill("an");
    await expectOptions(page, ["FranceEurope", "JapanAsia"]);
    await parent.fill("");
    await page.mouse.move(0, 0);
    await parent.press("Escape");
    await parent.press("ArrowDown");
    await expectOptions(page, ["Asia", "Europe", "France", "Stores"]);
    await parent.press("ArrowDown");
    await parent.press("ArrowRight");
    await expectOptions(page, ["Asia", "Japan", "Europe", "France", "Stores"]);
    await expectAccessible(page);
    await parent.press("ArrowDown");
    await parent.press("Enter");
    await button(page, "Save").click();
    await eventually(async () => expect((await api("GET", `units/${ids.Germany}`)).parentId).toBe(ids.Japan));

    await page.goto(page.url().replace(/units.*/, `units/${ids.Germany}/edit`));
    await parent.click();
    await expectOptions(page, ["Asia", "Japan", "Europe", "Stores"]);
    await api("PATCH", `units/${ids.Germany}`, { parentId: ids.Europe });
  });

  test("a child is added from its parent's row, and another user's move shows by itself", async () => {
    const page = await open("/admin/units", { live: true });
    await link(page, "Add child to Asia").click();
    await input(page, "Name").fill("Korea");
    await button(page, "Create").click();
    await heading(page, "Korea");
    await link(page.getByRole("main"), "Units").click();
    await expectRows(page, ["Europe", "Asia", "-Japan", "-Korea", "Stores"]);
    await api("PATCH", `units/${ids.France}`, { parentId: ids.Asia });
    await expectRows(page, ["Europe", "Asia", "-France", "-Japan", "-Korea", "Stores"]);
  });

  test("a record's page lists its children, also where the class declares no relation to them", async () => {
    await api("POST", "folders", { id: "docs" });
    await api("POST", "folders", { id: "docs/old", parentId: "docs" });
    const page = await open("/admin/folders/docs/show");
    const children = page.getByRole("region", { name: "Children" });
    await link(children, "docs/old").waitFor();
    await link(children, "Add child").click();
    await eventually(async () => expect(await input(page, "Parent").inputValue()).toMatch("docs"));
  });
});
