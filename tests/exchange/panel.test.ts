import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { button, expectAccessible, expectError, heading, input, link, see, useBrowser } from "../admin/browser.js";
import { startBucket } from "../files/bucket-stand-in.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { app } from "./app.js";

const STOCK = `Stock list\n\nName;Model;Cost;Quantity;Shelf\nLamp;L-1;1,250;3;A\nDesk;D-2;80;many;B\n;;;9;C\n`;
const choose = (page: Page, name: string, text: string) =>
  page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

describeInBrowser("import and export in the panel", () => {
  const env = {};
  let bucket: Awaited<ReturnType<typeof startBucket>>;
  beforeAll(async () => void Object.assign(env, (bucket = await startBucket()).env));
  afterAll(() => bucket.stop());
  const { open, api, expectRefusals } = useBrowser(app, env);

  test("a dropped file is mapped, corrected and imported, and the filtered list is exported", async () => {
    const page = await open("/admin/items");
    await link(page, "Import").click();
    const dataTransfer = await page.evaluateHandle(`(() => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([${JSON.stringify(STOCK)}], "stock.csv"));
      return dropped;
    })()`);
    await see(page, "Drop a file here");
    await page.getByText("Drop a file here").dispatchEvent("drop", { dataTransfer });
    await expectError(input(page, "Field for Cost"), "Is no field.");
    expect(await input(page, "Field for Quantity").inputValue()).toBe("qty");
    await input(page, "Field for Cost").selectOption("price");
    await input(page, "Field for Shelf").selectOption("");

    await expectError(input(page, "Cost on line 4"), "Choose the decimal mark above.");
    await expectError(input(page, "Quantity on line 5"), "Must be a whole number.");
    expect(await button(page, "Import").isDisabled()).toBe(true);
    await expectAccessible(page);
    await input(page, "Quantity on line 5").fill("12");
    await page.keyboard.press("Enter");
    await button(page, "Leave out line 6").click();
    await input(page, "Decimal mark").selectOption("comma");
    await see(page, "Ready to create 2 items.");
    expect((await api("GET", "items")).data).toEqual([]);

    await button(page, "Import 2 rows").click();
    await see(page, "Created 2 items");
    await see(page, "D-2");
    const filter = encodeURIComponent('{"q":"-"}');
    await api("POST", "items", { name: "Unmatched", model: "U", price: "5", qty: 1 });
    await page.goto(new URL(`/admin/items?filter=${filter}&sort=price&order=DESC`, page.url()).href);
    await button(page, "Export").click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("menuitem", { name: "CSV" }).click(),
    ]);
    expect(download.suggestedFilename()).toBe("items.csv");
    expect(readFileSync(await download.path(), "utf8")).toMatch(
      /^\uFEFFId,Name,Model,Price,Quantity,Last changed,Owner\r\n\d+,Desk,D-2,80\.00,12,.*\r\n\d+,Lamp,L-1,1\.25,3,.*\r\n$/,
    );
  });

  test("a large file goes to the bucket once, and its import shows progress", async () => {
    expectRefusals(400);
    const page = await open("/admin/books/import", { viewport: { width: 390, height: 700 }, colorScheme: "dark" });
    await choose(page, "empty.csv", "\n");
    await see(page, "The file is empty.");
    await button(page, "Choose another file").click();

    const uploads: string[] = [];
    page.on("request", (request) => request.method() === "PUT" && uploads.push(request.url()));
    await choose(page, "books.csv", `name,price,description\n${`Tome,1,${"x".repeat(400_000)}\n`.repeat(8)}`);
    await see(page, "Ready to create 8 books.");
    // So few rows are done before the first question, so this stands for an earlier answer.
    await page.route("**/status?*", (route) => route.fulfill({ json: { state: "running", done: 2, total: 8 } }));
    await button(page, "Import 8 rows").click();
    await see(page, "Importing: 2 of 8 rows");
    expect(await page.getByRole("progressbar", { name: "Importing" }).getAttribute("aria-valuenow")).toBe("25");
    await page.unrouteAll();
    await heading(page, "Books");
    await see(page, "Tome");
    expect([uploads.length, (await api("GET", "books?count=true&fields=name")).total]).toEqual([1, 8]);
  });
});
