import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowserAtEveryLevel } from "../support/browser-suite.js";
import { EMBEDDED } from "../support/databases.js";
import { button, eventually, expectError, heading, input, link, see, useBrowser } from "./browser.js";

describeInBrowserAtEveryLevel("the panel, with the sample", () => {
  const { open, api, password, expectRefusals } = useBrowser(undefined, {}, undefined, EMBEDDED);
  const newItem = (values: object = {}) =>
    api("POST", "items", { name: "Test lamp", model: "T-1", price: "1234.5", qty: 3, ...values });
  const menuOf = (page: Page) => page.getByRole("navigation", { name: "Resources" }).getByRole("link");

  test("signs in at the address asked for, and out again", async () => {
    expectRefusals(401);
    const page = await open("/admin/books", { as: null });
    await input(page, "Sample account").selectOption("admin");
    await input(page, "Password").fill("a wrong password");
    await page.keyboard.press("Enter");
    await see(page.getByRole("alert"), /password/i);
    await input(page, "Password").fill(password());
    await input(page, "Remember me").check();
    await button(page, "Sign in").click();
    await see(page, "30 books");
    const session = (await page.context().cookies()).find(({ name }) => name === "haricot_session");
    expect(session?.expires).toBeGreaterThan(0);
    await button(page, "Sign out").click();
    await heading(page, "Sign in");
    await page.reload();
    await heading(page, "Sign in");
  });

  test.each([
    { as: "user", edits: 0, deletes: 0 },
    { as: "teller", edits: 1, deletes: 0 },
    { as: "supervisor", edits: 1, deletes: 1 },
  ])("offers $as only what the role allows", async ({ as, edits, deletes }) => {
    const page = await open("/admin/items/1/show", { as });
    await see(page, "Quantity");
    const menu = await menuOf(page).allTextContents();
    expect(menu).toEqual(expect.arrayContaining(["Persons", "Items", "Books"]));
    expect(menu).not.toContain("Users");
    expect([await link(page, "Edit").count(), await button(page, "Delete").count()]).toEqual([edits, deletes]);
  });

  test.each([
    { path: "items", values: { Name: "Zed", Model: "Quill", Price: "1,234.50", Quantity: "7" }, change: "Model" },
    { path: "books", values: { Name: "Zed", Price: "9" }, change: "Name" },
    { path: "users", values: { Username: "Zed", Password: "a long password" }, change: "Username" },
  ])("creates, edits, finds and deletes $path", async ({ path, values, change }) => {
    const page = await open(`/admin/${path}`);
    await page.getByRole("link", { name: /^New / }).click();
    for (const [label, text] of Object.entries(values)) await input(page, label).fill(text!);
    await button(page, "Create").click();
    await link(page, "Edit").click();
    const address = `${path}/${page.url().split("/").at(-2)}`;
    await input(page, change).fill("XYLO");
    await button(page, "Save").click();
    await see(page, /^Saved/);
    expect((await api("GET", address))[change.toLowerCase()]).toBe("XYLO");

    await menuOf(page).getByText(path).click();
    await page.getByRole("searchbox").fill("xylo");
    await see(page, `1 ${path.slice(0, -1)}`);
    await page.getByRole("checkbox", { name: /Select .*XYLO/ }).check();
    await button(page, `Delete 1 ${path.slice(0, -1)}`).click();
    await see(page.getByRole("dialog"), /Delete “.*XYLO”\?/);
    await button(page.getByRole("dialog"), "Delete").click();
    await see(page, /^Deleted/);
    expect((await api("GET", address)).code).toBe("NOT_FOUND");
  });

  test("offers to change only the comments that are the user's own", async () => {
    const { data } = await api("GET", "comments?include=author");
    const own = data.find(({ author }: any) => author.username === "user");
    const page = await open("/admin/comments", { as: "user" });
    await link(page, own.text).waitFor();
    expect(await page.getByRole("link", { name: /^Edit / }).count()).toBe(1);
    await page.getByRole("checkbox", { name: "Select this page" }).check();
    await button(page, "Delete 1 comment").waitFor();
    await link(page, `Edit ${own.text}`).click();
    await input(page, "Text").fill("Changed my mind");
    await button(page, "Save").click();
    await heading(page, "Changed my mind");
    await page.goto(page.url().replace(`${own.id}/show`, `${data.find((other: any) => other !== own).id}/edit`));
    await heading(page, "Access denied");
  });

  test("says why a record that others refer to stays", async () => {
    const page = await open("/admin/persons/1/show");
    await button(page, "Delete").click();
    await see(page.getByRole("dialog").getByRole("alert"), /item/i);
  });

  test("keeps typing through a refetch, and refuses an emptied number", async () => {
    const { id } = await newItem();
    const page = await open(`/admin/items/${id}/edit`);
    await input(page, "Name").fill("Half typed");
    await page.evaluate("dispatchEvent(new Event('visibilitychange')); dispatchEvent(new Event('focus'))");
    await input(page, "Quantity").fill("");
    await button(page, "Save").click();
    await expectError(input(page, "Quantity"), /required/i);
    expect(await input(page, "Name").inputValue()).toBe("Half typed");
    expect(await api("GET", `items/${id}`)).toMatchObject({ name: "Test lamp", qty: 3 });
  });

  test("deletes no row that a new search has hidden", async () => {
    const [hidden, ...shown] = [await newItem({ name: "Qhidden" }), await newItem({ name: "Qshown" })];
    const page = await open("/admin/items");
    await page.getByRole("searchbox").fill("Qhidden");
    await page.getByRole("checkbox", { name: "Select Qhidden" }).check();
    await page.getByRole("searchbox").fill("Qshown");
    await page.getByRole("checkbox", { name: "Select Qshown" }).check();
    await button(page, "Delete 1 item").click();
    await see(page.getByRole("dialog"), "Delete “Qshown T-1”?");
    await button(page.getByRole("dialog"), "Delete").click();
    await eventually(async () => expect((await api("GET", `items/${shown[0].id}`)).code).toBe("NOT_FOUND"));
    expect((await api("GET", `items/${hidden.id}`)).name).toBe("Qhidden");
  });

  test("the GraphQL explorer runs its first query with the panel's sign-in", async () => {
    const page = await open("/graphql");
    await see(page, "Queries run as admin");
    await page.getByRole("button", { name: /Execute query/ }).click();
    await see(page.getByRole("region", { name: "Result Window" }), "totalCount");
    await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
    await see(page, "Root Types");
    const loaded = await page.evaluate("performance.getEntriesByType('resource').map(({ name }) => name).join()");
    expect(loaded).toContain("/assets/explorer-");
    expect(loaded).not.toContain("/assets/panel-");
  });

  test("the API reference lists the routes and tries one", async () => {
    const page = await open("/api/docs");
    await page.getByPlaceholder(/^Filter by/).fill("Books");
    await page.locator('.opblock-get [data-path="/api/books"], .opblock-get [data-path="/books"]').click();
    await button(page, "Try it out").click();
    await button(page, "Execute").click();
    await see(page.locator(".live-responses-table"), "previewImage");
  });
});
