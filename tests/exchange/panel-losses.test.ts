// An import in the panel loses no line and no choice, and never happens twice.
import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import type { Page, Route } from "playwright-core";
import {
  button,
  expectAccessible,
  expectError,
  heading,
  input,
  link,
  pick,
  see,
  useBrowser,
} from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { app } from "./app.js";

const choose = (page: Page, text: string | Buffer) =>
  page.locator("input[type=file]").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
const cutOff = (route: Route) => route.abort();

describeInBrowserInRelease("an import that goes wrong in the panel", () => {
  const { open, api, expectRefusals } = useBrowser(app);
  const count = async (path: string) => (await api("GET", `${path}&count=true`)).total;

  /** The import is carried out, and the page never hears of it. */
  const loseResponse = (page: Page) =>
    // A route cannot pass a file on, so this is done in the page.
    page.evaluate(`{
      const send = fetch;
      window.fetch = async (url, init) => {
        if (!String(url).endsWith("/import")) return send(url, init);
        init.headers.delete("Prefer");
        await send(url, init);
        throw new TypeError("Failed to fetch");
      };
    } null`);

  test("a stray separator loses no line, and no choice is lost to a failed request, Leave out or leaving", async () => {
    expectRefusals("ERR_FAILED");
    const page = await open("/admin/items/import");
    await choose(page, "Bezeichnung;Modell;Preis;Menge\nA;1;1;1\nB;2;2;2\nC;3;3;3\nD; rot;4;4;4\nE;5;5;5\n");
    await see(page, "5 rows");
    const fields = { Bezeichnung: "name", Modell: "model", Preis: "price", Menge: "qty" };
    for (const [header, field] of Object.entries(fields)) await input(page, `Field for ${header}`).selectOption(field);
    await input(page, "Modell on line 5").fill("4");
    await button(page, "Leave out line 5").click();
    await see(page, "Ready to create 4 items.");

    await page.route("**/preview", cutOff, { times: 1 });
    await button(page, "Put back line 5").click();
    await see(page, "The file could not be checked.");
    expect(await button(page, "Import").isDisabled()).toBe(true);
    expect(await input(page, "Modell on line 5").inputValue()).toBe("4");
    await button(page, "Try again").click();
    await input(page, "#5 on line 5").fill("");
    await page.keyboard.press("Enter");
    await see(page, "Ready to create 5 items.");

    await link(page, "Books").click();
    await button(page, "Keep editing").click();
    await button(page, "Choose another file").click();
    await button(page, "Keep this file").click();
    await input(page, "Header").selectOption("3");
    await see(page, "Some of that looks like data.");
    await see(page, "Line 2: A | 1 | 1 | 1");
    await expectAccessible(page);
    await input(page, "Header").selectOption("");
    await input(page, "Separator").selectOption(",");
    await input(page, "Field for Bezeichnung;Modell;Preis;Menge").waitFor();
    await input(page, "Separator").selectOption(";");
    await button(page, "Import 5 rows").click();
    await see(page, "Created 5 items");
  });

  test("owners are found by name or picked, and the list's export imports back", async () => {
    const ids: number[] = [];
    for (const name of ["Ada", "Bo", "Bo", "Cy"]) ids.push((await api("POST", "persons", { name, surname: "Lee" })).id);
    const page = await open("/admin/items/import");
    await choose(page, "Pens\nName;Model;Price;Quantity;Owner\nPen;a;1;1;Ada Lee\nPen;b;2;1;Bo Lee\nPen;c;3;1;Sy Lee");
    await expectError(input(page, "Owner “Bo Lee”"), "In 1 row. Several match");
    await expectAccessible(page);
    await input(page, "Owner “Bo Lee”").click();
    await page.getByRole("option", { name: `Bo Lee (#${ids[2]})` }).click();
    await pick(input(page, "Owner “Sy Lee”"), "cy", `Cy Lee (#${ids[3]})`);
    await button(page, "Import 3 rows").click();
    await see(page, "Created 3 items, and did not read line 1 as a row");

    await page.goto(new URL(`/admin/items?filter={"q":"Pen"}&sort=price&order=DESC`, page.url()).href);
    await button(page, "Columns").click();
    for (const name of ["Last changed", "Model"]) await page.getByRole("checkbox", { name }).click();
    await page.keyboard.press("Escape");
    await button(page, "Export").click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("menuitem", { name: "CSV" }).click(),
    ]);
    const file = readFileSync(await download.path());
    expect(file.toString().replace(/^\d+,/gm, "")).toBe(
      `\uFEFFId,Name,Price,Quantity,Owner\r\nPen,3.00,1,Cy Lee\r\nPen,2.00,1,Bo Lee (#${ids[2]})\r\nPen,1.00,1,Ada Lee\r\n`,
    );
    const before = await api("GET", "items?q=Pen");
    await link(page, "Import").click();
    await choose(page, file);
    await button(page, "Import 3 rows").click();
    await see(page, "Updated 3 items");
    expect(await api("GET", "items?q=Pen")).toEqual(before);
  });

  test("a row of the file can be picked over a stored namesake", async () => {
    const { id } = await api("POST", "workers", { email: "a@x.org" });
    const page = await open("/admin/workers/import");
    await choose(page, `id,email,boss._title\n${id},old@x.org,\n,a@x.org,\n,b@x.org,a@x.org`);
    await input(page, "boss._title “a@x.org”").click();
    await page.getByRole("option", { name: "a@x.org (line 3 of this file)" }).click();
    await button(page, "Import 3 rows").click();
    await see(page, "Created 2 workers");
    const [, boss, worker] = (await api("GET", "workers?sort=id")).data;
    expect(worker.bossId).toBe(boss.id);
  });

  test("where the response is lost, the server is asked, and a request that never arrived can be sent again", async () => {
    expectRefusals("ERR_FAILED");
    const page = await open("/admin/persons/import");
    await choose(page, "name,surname\nAl,Once");
    await page.route("**/import", () => {}, { times: 1 });
    await button(page, "Import 1 row").click();
    await button(page, "Stop waiting").click();
    await see(page, "Nothing was imported from “a.csv”.");
    await loseResponse(page);
    await button(page, "Import 1 row").click();
    await see(page, "Created 1 person");
    await heading(page, "Persons");
    expect(await count("persons?q=Once")).toBe(1);
  });

  test("an import that ends after its page was left says so, and leaves the user where they are", async () => {
    const page = await open("/admin/persons/import");
    await choose(page, "name,surname\nAl,Behind");
    const held = new Promise<Route>((resolve) => void page.route("**/import", resolve, { times: 1 }));
    await button(page, "Import 1 row").click();
    const route = await held;
    await link(page, "Books").click();
    await heading(page, "Books");
    await route.continue();
    await see(page, "Created 1 person");
    expect([new URL(page.url()).pathname, await count("persons?q=Behind")]).toEqual(["/admin/books", 1]);
  });

  test("an import in doubt says so, and holds back the next, also in a new tab", async () => {
    expectRefusals("ERR_FAILED");
    const file = "name,surname\nAl,Doubt\nBo,Doubt";
    const page = await open("/admin/persons/import");
    await choose(page, file);
    await loseResponse(page);
    await page.route("**/settle", cutOff);
    await button(page, "Import 2 rows").click();
    await see(page, "“a.csv” may have been imported");
    expect(await page.getByText("Ready to").count()).toBe(0);
    await Promise.all([page.waitForEvent("requestfailed"), button(page, "Import 2 rows").click()]);

    const next = await page.context().newPage();
    await next.goto(page.url());
    await page.close();
    await see(next, "“a.csv” may have been imported");
    await choose(next, file);
    await button(next, "Import 2 rows").click();
    await see(next, "went through: it created 2 persons.");
    await button(next, "Import 2 rows anyway").waitFor();
    expect(await count("persons?q=Doubt")).toBe(2);
  });
});
