import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowser } from "../support/browser-suite.js";
import {
  addFilter,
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

describeInBrowser("the panel's lists", () => {
  const { open, api, address, token, expectRefusals } = useBrowser();
  const countOf = async (query: string) => (await api("GET", `items?count=true&${query}`)).total;
  const seeCount = (page: Page, count: number) => see(page, new RegExp(`^${count.toLocaleString("en-US")} items?$`));
  const firstId = (page: Page) => page.locator("[data-row]").first().getAttribute("data-row");

  test("pages and sorts on the server, with one request a page and no new count", async () => {
    const page = await open("/admin/items");
    await see(page, "1–25 of 1,000");
    const asked = recordRequests(page);
    await button(page, "Go to page 40").click();
    await eventually(async () => expect(await firstId(page)).toBe("976"));
    await button(page, "Owner").click();
    const [first] = (await api("GET", "items?sort=owner.name&include=owner&limit=1")).data;
    await eventually(async () => expect(await firstId(page)).toBe(String(first.id)));
    await link(page, `${first.owner.name} ${first.owner.surname}`).first().waitFor();
    expect(asked.map(({ pathname, searchParams }) => [pathname, searchParams.has("count")])).toEqual([
      ["/api/items", false],
      ["/api/items", false],
    ]);
  });

  test("keeps filters in the address, through a reload, Back and a visit to a record", async () => {
    const page = await open("/admin/items");
    await addFilter(page, "Price", "is at least", (value) => value.fill("dear"));
    await expectError(input(page, "Value"), "Must be a number, written like");
    await expectAccessible(page);
    await input(page, "Value").fill("1,000.00");
    await button(page, "Apply").click();
    const dear = await countOf("filter[price][gte]=1000");
    await seeCount(page, dear);
    await addFilter(page, "Owner", "is empty");
    await page.waitForURL(/isNull/);
    await page.reload();
    await seeCount(page, await countOf("filter[price][gte]=1000&filter[ownerId][isNull]=true"));
    await page.goBack();
    await seeCount(page, dear);

    await page
      .getByRole("link", { name: /^Edit / })
      .first()
      .click();
    await link(page.getByRole("main"), "Items").click();
    await button(page, "Remove: Price is at least 1,000.00").click();
    await addFilter(page, "Owner", "is", (value) => pick(value, "amara almeida", "Amara Almeida"));
    await button(page, "Owner is Amara Almeida").waitFor();
    await seeCount(page, await countOf("filter[ownerId]=1"));
  });

  test("helps out of an empty search and an outdated address", async () => {
    expectRefusals(400);
    const page = await open("/admin/books?sort=gone&order=ASC&group=gone");
    await button(page, "Reset the list").click();
    await page.getByRole("table").waitFor();
    await page.getByRole("searchbox").fill("<no such>");
    await heading(page, "No books match “<no such>”");
    await button(page, "Clear").click();
    await see(page, "30 books");
    expect(await page.getByRole("searchbox").inputValue()).toBe("");
  });

  test("groups rows, with subtotals over the whole group", async () => {
    const ownerId = (await api("POST", "persons", { name: "Aaa", surname: "First" })).id;
    for (let n = 0; n < 12; n++)
      await api("POST", "items", { name: "A", model: "M", price: "100.10", qty: n, ownerId });
    const page = await open("/admin/items?perPage=10");
    await button(page, "Group").click();
    await page.getByRole("menuitem", { name: "Owner", exact: true }).click();
    await see(page.getByRole("row", { name: /^Aaa First/ }), "12 items, 10 on this page");
    // Quantities add up, and prices do not.
    await page.getByRole("row", { name: "Subtotal 66", exact: true }).waitFor();
    await button(page, "Go to next page").click();
    await see(page, "12 items, 2 on this page");
    await expectAccessible(page);
    await page.getByRole("button", { name: /^Go to page 102/ }).click();
    await see(page.getByRole("row", { name: /^No owner/ }), `${await countOf("filter[ownerId][isNull]=true")} items`);
  });

  test("expands a row to its children", async () => {
    const page = await open("/admin/persons", { as: "user" });
    await button(page, "Expand Amara Almeida").click();
    await see(page.getByRole("region", { name: "Items" }), "OL-1001");
    await expectAccessible(page);
  });

  test("shows the chosen book beside the list, and follows the arrow keys", async () => {
    const [first, second] = (await api("GET", "books")).data;
    const page = await open("/admin/books", { colorScheme: "dark" });
    const details = page.getByRole("complementary", { name: "Details" });
    await link(page, first.name).click();
    await see(details, first.description);
    await see(details, first.price);
    await eventually(async () =>
      expect(await details.getByRole("img").evaluate((image: any) => image.naturalWidth)).toBeGreaterThan(0),
    );
    await expectAccessible(page);
    await page.keyboard.press("ArrowDown");
    await see(details, second.description);
    await page.keyboard.press("Escape");
    await details.waitFor({ state: "hidden" });
    await page.keyboard.press("Enter");
    await details.waitFor();
    await page.keyboard.press("Enter");
    await page.waitForURL(`**/books/${second.id}/show`);
  });

  test("offers API calls that run as they are copied", async () => {
    const name = "O'Brien $HOME `lamp`";
    await api("POST", "items", { name, model: "Q", price: "1", qty: 1 });
    const filter = encodeURIComponent(JSON.stringify({ name: { eq: name } }));
    const page = await open(`/admin/items?filter=${filter}`, { permissions: ["clipboard-read", "clipboard-write"] });
    await seeCount(page, 1);
    await button(page, "API").click();
    async function copy(title: string): Promise<string> {
      const snippet = page.getByRole("region", { name: new RegExp(`^${title}`) });
      await button(snippet, "Copy").click();
      await button(snippet, "Copied").waitFor();
      return page.evaluate("navigator.clipboard.readText()");
    }
    async function curl(title: string, ID = "") {
      const env = { PATH: process.env.PATH, TOKEN: token(), ID };
      return JSON.parse((await promisify(execFile)("sh", ["-c", await copy(title)], { env })).stdout || "null");
    }
    const created = await curl("Create");
    expect((await curl("List")).data).toMatchObject([{ name }, { name, id: created.id }]);
    expect(await curl("Update", String(created.id))).toMatchObject({ id: created.id });
    expect(await curl("Delete", String(created.id))).toBeNull();

    await page.getByRole("tab", { name: "GraphQL" }).click();
    let id = "";
    for (const title of ["List", "Create", "Read", "Update", "Delete"]) {
      const query = (await copy(title)).replace("<id>", id);
      const headers = { authorization: `Bearer ${token()}` };
      const answer = await (await page.request.post(address("/graphql"), { headers, data: { query } })).json();
      expect(answer).toEqual({ data: expect.any(Object) });
      id = answer.data.createItem?.id ?? id;
    }
  });
});
