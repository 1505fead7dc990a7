import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectError,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  pick,
  recordRequests,
  see,
  useBrowser,
} from "./browser.js";

describeInBrowserInRelease("the panel, on several records at once", () => {
  const { open, api, expectRefusals } = useBrowser();
  const read = async (name: string) => (await api("GET", `items?filter[name]=${name}`)).data;
  const listOf = (name: string) => `/admin/items?filter=${JSON.stringify({ name: { eq: name } })}`;
  const cell = (page: Page, name: string) => page.getByRole("button", { name: new RegExp(`^${name}(, changed)?:`) });

  /** Items of one name, with the models A, B and C. */
  async function threeItems(name: string, ownerId?: number) {
    const operations = ["A", "B", "C"].map((model) => ({
      op: "create",
      resource: "items",
      data: { name, model, price: "1", qty: 1, ownerId },
    }));
    return (await api("POST", "batch", { operations })).results;
  }

  async function typeIn(page: Page, name: string, text: string) {
    await cell(page, name).click();
    await input(page, name).fill(text);
  }

  test("edits cells by keyboard and across pages, and saves them as one batch with versions", async () => {
    await threeItems("Grid");
    const page = await open(`${listOf("Grid")}&perPage=2`, { as: "teller" });
    await button(page, "Edit cells").click();
    await typeIn(page, "Price of Grid A", "1,234.5");
    await page.keyboard.press("Tab");
    await page.keyboard.type("7");
    await page.keyboard.press("Enter");
    await page.keyboard.type("8");
    await button(page, "Price of Grid A, changed: 1,234.50").waitFor();
    await expectAccessible(page);
    await button(page, "Go to next page").click();
    await cell(page, "Owner of Grid C").click();
    await pick(input(page, "Owner of Grid C"), "amara almeida", "Amara Almeida");
    await see(page, "4 unsaved changes in 3 items, 2 not on this page");

    const sent = page.waitForRequest((request) => request.method() !== "GET");
    await page.keyboard.press("Control+s");
    await see(page, "Saved 3 items.");
    const version = expect.any(String);
    expect((await sent).postDataJSON().operations).toMatchObject([{ version }, { version }, { version }]);
    expect(await read("Grid")).toMatchObject([{ price: "1234.50", qty: 7 }, { qty: 8 }, { qty: 1, ownerId: 1 }]);

    await typeIn(page, "Model of Grid C", "Never");
    await link(page, "Home").click();
    await button(page, "Keep editing").click();
    await button(page, "Discard").click();
    await button(page, "Discard changes").click();
    await button(page, "Model of Grid C: C").waitFor();
    await button(page, "Done").click();
    await link(page, "Amara Almeida").waitFor();
  });

  test("saves no cell while one is wrong or overtaken, and loses no typing", async () => {
    expectRefusals(412);
    const [, b] = await threeItems("Clash");
    const page = await open(listOf("Clash"), { colorScheme: "dark" });
    await button(page, "Edit cells").click();
    await typeIn(page, "Quantity of Clash A", "5");
    await typeIn(page, "Quantity of Clash B", "");
    await expectError(input(page, "Quantity of Clash B"), /required/i);
    await button(page, "Save").click();
    await see(page.getByRole("alert"), "Nothing is saved yet");
    await expectAccessible(page);

    await typeIn(page, "Quantity of Clash B", "6");
    await api("PATCH", `items/${b.id}`, { qty: 99, price: "2" });
    await button(page, "Save").click();
    await see(page.getByRole("cell", { name: /Quantity of Clash B/ }), "Someone else has made this “99”.");
    expect(await read("Clash")).toMatchObject([{ qty: 1 }, { qty: 99 }, {}]);
    await button(page, "Save").click();
    await see(page, "Saved 2 items.");
    expect(await read("Clash")).toMatchObject([{ qty: 5 }, { qty: 6, price: "2.00" }, { qty: 1 }]);
  });

  test("gives the ticked rows one value, and leaves their other fields", async () => {
    await threeItems("Bulk", 1);
    const page = await open(listOf("Bulk"), { as: "teller" });
    for (const model of ["A", "C"]) await page.getByRole("checkbox", { name: `Select Bulk ${model}` }).check();
    await button(page, "Edit 2 items").click();
    const dialog = page.getByRole("dialog");
    for (const name of ["Quantity", "Owner"]) await dialog.getByRole("checkbox", { name }).check();
    await button(dialog, "Change 2 items").click();
    await expectError(dialog.getByRole("textbox", { name: "Quantity" }), /required/i);
    await expectAccessible(page);
    await dialog.getByRole("textbox", { name: "Quantity" }).fill("0");
    await dialog.getByRole("checkbox", { name: "Clear owner in 2 items" }).check();
    await button(dialog, "Change 2 items").click();
    await see(page, "Changed 2 items.");
    expect(await read("Bulk")).toMatchObject([
      { model: "A", qty: 0, ownerId: null },
      { qty: 1, ownerId: 1 },
      { model: "C", qty: 0, ownerId: null },
    ]);
  });

  test("deletes the ticked rows that are not refused", async () => {
    const [, b] = await threeItems("Gone");
    await api("POST", "orders/place", { lines: [{ itemId: b.id, qty: 1 }] });
    const page = await open(listOf("Gone"), { as: "supervisor" });
    await page.getByRole("checkbox", { name: "Select this page" }).check();
    await button(page, "Delete 3 items").click();
    await see(page.getByRole("alert"), "Gone B");
    expect(await read("Gone")).toHaveLength(3);
    await button(page, "Delete the other 2").click();
    await see(page, "Deleted 2 items.");
    expect(await read("Gone")).toMatchObject([{ model: "B" }]);
  });

  test("saves child rows with their parent, also from a restored draft", async () => {
    expectRefusals(412);
    const { id } = await api("POST", "persons", { name: "Pat", surname: "Parent" });
    const [a] = await threeItems("Child", id);
    const page = await open(`/admin/persons/${id}/edit`, { as: "supervisor", viewport: PHONE });
    page.on("dialog", (dialog) => void dialog.accept());
    await input(page, "Surname").fill("Changed");
    await input(page, "Quantity of Child A").fill("4");
    await button(page, "Delete Child B").click();
    await button(page, "Add item").click();
    await page.keyboard.type("Child");
    await page.reload();
    await button(page, "Restore").click();
    await button(page, "Save").click();
    await expectError(input(page, "Model of new item 1"), /required/i);
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);

    for (const [label, text] of Object.entries({ Model: "D", Price: "3", Quantity: "2" }))
      await input(page, `${label} of new item 1`).fill(text);
    await api("PATCH", `items/${a.id}`, { qty: 50 });
    await button(page, "Save").click();
    await expectError(input(page, "Quantity of Child A"), "Someone else has made this “50”.");
    expect((await api("GET", `persons/${id}`)).surname).toBe("Parent");
    await button(page, "Save").click();
    await heading(page, "Pat Changed");
    expect(await read("Child")).toMatchObject([
      { model: "A", qty: 4 },
      { model: "C" },
      { model: "D", price: "3.00", ownerId: id },
    ]);
  });

  test("remembers columns and views for the user, in another browser too", async () => {
    const headers = (page: Page) => page.getByRole("columnheader").allTextContents();
    const first = await open(`/admin/items?filter={"qty":{"gte":990}}&sort=price&order=DESC`, { as: "supervisor" });
    await button(first, "Columns").click();
    await input(first, "Last changed").uncheck();
    await first.keyboard.press("Escape");
    await button(first, "Views").click();
    await input(first, "Name this view").fill("Well stocked");
    await expectAccessible(first);
    const kept = first.waitForResponse((response) => /stocked/.test(response.request().postData() ?? ""));
    await button(first, "Save the view").click();
    await kept;

    const second = await open("/admin/items", { as: "supervisor" });
    await button(second, "Views").click();
    const asked = recordRequests(second);
    await link(second, "Well stocked").click();
    await button(second, "Quantity is at least 990").waitFor();
    await button(second, "Well stocked").waitFor();
    await eventually(async () => expect(asked.map(({ searchParams }) => searchParams.get("sort"))).toContain("-price"));
    expect(await headers(second)).toEqual(expect.arrayContaining(["Price"]));
    expect(await headers(second)).not.toContain("Last changed");

    const other = await open("/admin/items", { as: "user" });
    await button(other, "Last changed").waitFor();
    expect(await other.getByRole("button", { name: "Edit cells" }).count()).toBe(0);
  });
});
