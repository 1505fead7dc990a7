import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowser } from "../support/browser-suite.js";
import { everyType } from "../support/every-type.js";
import {
  button,
  eventually,
  expectAccessible,
  expectError,
  heading,
  input,
  link,
  pick,
  recordRequests,
  see,
  useBrowser,
} from "./browser.js";

describeInBrowser("the panel's forms", () => {
  // A colour too pale to read as it is, so that axe checks how the panel shades it.
  const { open, api, expectRefusals } = useBrowser({ ...everyType, color: "#ffd54f" });
  const specimen = async (values: object = {}) =>
    `specimens/${(await api("POST", "specimens", { name: "Moss", ...values })).id}`;
  const stored = (page: Page): Promise<string> => page.evaluate("JSON.stringify(localStorage)");

  test("applies the server's rules while typing, with no request", async () => {
    const mistakes = [
      ["Name", "x".repeat(21), "Must be at most 20 characters"],
      ["Code", "a1", "Must match the pattern"],
      ["Amount", "3000000000", "Must be at most 2,147,483,647."],
      ["Worth", "1.00001", "at most 4 digits after the point"],
      ["Contact", "ada@", "Must be an email address"],
      ["Link", "javascript:alert(1)", "Must be a web address"],
      ["Token", "123", "Must be a UUID"],
      ["Extra", "{", "Must be JSON"],
      ["Secret", "short", "Must be at least 8 characters."],
    ] as const;
    const page = await open("/admin/specimens/create");
    await heading(page, "New specimen");
    const asked = recordRequests(page);
    for (const [label, text] of mistakes) await input(page, label).fill(text);
    for (const [label, , message] of mistakes) await expectError(input(page, label), message);
    await expectAccessible(page);
    await input(page, "Name").fill("😀".repeat(20));
    expect(await input(page, "Name").getAttribute("aria-invalid")).toBe("false");
    await button(page, "Create").click();
    await eventually(async () => expect(await page.locator(":focus").getAttribute("name")).toBe("code"));
    expect(asked).toEqual([]);
  });

  test("Ctrl+S saves and stays, and keeps what is typed meanwhile", async () => {
    const page = await open(
      "/admin/specimens/create?name=Ivy&amount=3&seenAt=2026-03-02T09:30:00Z&secret=no&nonsense=1",
      { timezoneId: "Asia/Tokyo" },
    );
    expect(await input(page, "Secret").inputValue()).toBe("");
    await page.keyboard.press("Control+s");
    await heading(page, "Edit Ivy");
    const record = `specimens/${page.url().split("/").at(-2)}`;
    expect(await api("GET", record)).toMatchObject({ amount: 3, seenAt: "2026-03-02T09:30:00.000Z" });

    const held = new Promise<any>((resolve) => void page.route(`**/api/${record}?*`, resolve, { times: 1 }));
    await input(page, "Name").fill("Ivy 2");
    await page.keyboard.press("Meta+s");
    const route = await held;
    await page.keyboard.type("3");
    await route.continue();
    await heading(page, "Edit Ivy 2");
    await page.keyboard.press("Control+s");
    await heading(page, "Edit Ivy 23");
    await link(page, "Cancel").click();
    await heading(page, "Ivy 23");
    expect(await stored(page)).not.toContain("Ivy");
  });

  test("duplicates a record without its unique values", async () => {
    const { id: labelId } = await api("POST", "labels", { id: "1", name: "Wild" });
    const values = { amount: 7, alive: false, extra: { a: 1 }, labelIds: [labelId] };
    const record = await specimen({ ...values, code: "DU1" });
    const page = await open(`/admin/${record}/show`);
    await link(page, "Duplicate").click();
    await button(page, "Create").click();
    await see(page, "Created “Moss”.");
    await page.waitForURL("**/show");
    const copy = `specimens/${page.url().split("/").at(-2)}`;
    expect(copy).not.toBe(record);
    expect(await api("GET", copy)).toMatchObject({ ...values, name: "Moss", code: null });
  });

  test("warns before leaving, and keeps a draft with no secret in it until sign-out", async () => {
    const record = await specimen();
    const page = await open(`/admin/${record}/edit`, { ownSession: true });
    const warnings: string[] = [];
    page.on("dialog", (dialog) => void dialog.accept().then(() => warnings.push(dialog.type())));
    await input(page, "Notes").fill("Half a thought");
    await input(page, "Secret").fill("open sesame");
    await link(page, "Home").click();
    await button(page, "Keep editing").click();
    expect(await stored(page)).not.toContain("sesame");

    await page.reload();
    await button(page, "Restore").click();
    expect(warnings).toEqual(["beforeunload"]);
    expect(await input(page, "Notes").inputValue()).toBe("Half a thought");
    await link(page, "Cancel").click();
    await button(page, "Discard changes").click();
    await heading(page, "Moss");
    expect(await stored(page)).not.toContain("thought");

    await link(page, "Edit").click();
    await input(page, "Notes").fill("Another thought");
    await button(page, "Sign out").click();
    expect(await stored(page)).toContain("thought");
    await button(page.getByRole("dialog"), "Sign out").click();
    await page.waitForURL(/admin\/?$/);
    expect(await stored(page)).not.toContain("thought");
  });

  test("sends a save again by itself when its answer is lost, and writes once even after a reload", async () => {
    expectRefusals("ERR_CONNECTION_RESET");
    const page = await open("/admin/specimens/create?name=Once");
    page.on("dialog", (dialog) => void dialog.accept());
    let isDown = true;
    await page.route("**/api/specimens", async (route) => {
      const response = await route.fetch();
      await (isDown ? route.abort("connectionreset") : route.fulfill({ response }));
    });
    await input(page, "Amount").fill("9");
    await button(page, "Create").click();
    await see(page.getByRole("alert"), "The server cannot be reached");
    await page.reload();
    await input(page, "Amount").fill("9");
    await button(page, "Create").click();
    await see(page.getByRole("alert"), "The server cannot be reached");
    isDown = false;
    await heading(page, "Once");
    expect((await api("GET", "specimens?filter[name]=Once")).data).toMatchObject([{ amount: 9 }]);
    expect(await stored(page)).not.toContain("amount");
  });

  test("shows theirs beside mine on a conflict, and saves the choice", async () => {
    expectRefusals(412);
    const [upper, lower] = [
      await api("POST", "shelves", { name: "Upper" }),
      await api("POST", "shelves", { name: "Lower" }),
    ];
    const record = await specimen({ amount: 1 });
    const page = await open(`/admin/${record}/edit`, { colorScheme: "dark" });
    await input(page, "Name").fill("My moss");
    await input(page, "Amount").fill("2");
    await pick(input(page, "Shelf"), "low", "Lower");
    await api("PATCH", record, { amount: 3, shelfId: upper.id, notes: "Their note" });
    await button(page, "Save").click();

    const dialog = page.getByRole("dialog");
    await dialog.getByRole("radio", { name: "Mine Lower" }).waitFor();
    await dialog.getByRole("radio", { name: "Theirs Upper" }).waitFor();
    await see(dialog, "Their note");
    expect(await dialog.getByRole("radiogroup").count()).toBe(2);
    await expectAccessible(page);
    // Closing the dialog settles nothing.
    await button(dialog, "Keep editing").click();
    await button(page, "Save").click();
    await dialog.getByRole("radio", { name: "Theirs 3" }).check();
    await button(dialog, "Save").click();
    await heading(page, "My moss");
    expect(await api("GET", record)).toMatchObject({ amount: 3, shelfId: lower.id, notes: "Their note" });
  });

  test("lets no restored draft overwrite a later change unseen", async () => {
    const record = await specimen({ amount: 1 });
    const page = await open(`/admin/${record}/edit`);
    page.on("dialog", (dialog) => void dialog.accept());
    await input(page, "Amount").fill("2");
    await api("PATCH", record, { amount: 3 });
    await page.reload();
    await button(page, "Restore").click();
    await button(page, "Save").click();
    await page.getByRole("radio", { name: "Theirs 3" }).waitFor();
    expect((await api("GET", record)).amount).toBe(3);
  });
});
