// Every browser test runs behind AWS's limits on a request's size. These come up against them.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, LongText, Resource, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { addFilter, button, eventually, input, link, see, useBrowser } from "./browser.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access, title: "name" })
class Depot {
  @Id({ type: "text", assigned: true }) id!: string;
  @Text() name!: string;
}

@Resource({ access, title: "name" })
class Parcel {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @LongText({ optional: true }) note?: string;
  @BelongsTo(() => Depot, { optional: true }) depot?: Depot;
}

class Survey {
  @Id() id!: number;
  @Text() name!: string;
}
for (let n = 0; n < 140; n++)
  Integer({ optional: true, readOnly: true })(Survey.prototype, `answer${n}`.padEnd(58, "x"));
Resource({ access })(Survey);

const app = defineApp({ resources: [Depot, Parcel, Survey, User, Role], accounts: { resource: User } });
// In a URL, each of these characters takes nine bytes.
const NOTE = "倉".repeat(1_100);
// The ids are in another order than the names.
const DEPOTS = Array.from({ length: 30 }, (_, n) => ({ id: `${"倉".repeat(40)}${(n * 7) % 30}`, name: `D${n + 10}` }));
const filterOf = (filter: object) => `filter=${encodeURIComponent(JSON.stringify(filter))}`;

describeInBrowserInRelease("the panel, with more to say than a URL holds", () => {
  const { open, api, address, token } = useBrowser(app);
  beforeAll(async () => {
    const create = (resource: string, data: object) => ({ op: "create", resource, data });
    const operations = DEPOTS.flatMap((depot, n) => [
      create("depots", depot),
      create("parcels", { name: `P${n + 1}`, depotId: depot.id, note: n < 28 ? NOTE : null }),
    ]);
    await api("POST", "batch", { operations });
  });

  test("the front door refuses what AWS refuses", async () => {
    const statusOf = async (path: string, init?: RequestInit) => (await fetch(address(path), init)).status;
    expect([
      await statusOf(`/admin/parcels?${"a".repeat(8_000)}`),
      await statusOf(`/admin/parcels?${"a".repeat(8_200)}`),
      await statusOf(`/api/health?${"&".repeat(6_000)}`, { headers: { cookie: `a=${"a".repeat(4_000)}` } }),
      await statusOf("/api/health", { method: "QUERY" }),
    ]).toEqual([200, 414, 431, 403]);
  });

  test("a long filter is paged, reloaded, undone and saved as a view", async () => {
    const page = await open("/admin/parcels");
    await addFilter(page, "Note", "is", (value) => value.fill(NOTE));
    await see(page, "1–25 of 28");
    await button(page, "Go to next page").click();
    await see(page, "P28");
    await page.reload();
    await see(page, "26–28 of 28");
    await page.goBack();
    await see(page, "1–25 of 28");

    await button(page, "Views").click();
    await input(page, "Name this view").fill("Noted");
    await button(page, "Save the view").click();
    await page.goBack();
    await see(page, "1–25 of 30");
    expect(page.url()).toBe(address("/admin/parcels"));
    await button(page, "Views").click();
    // As "Open in a new tab" would.
    const shared = await open((await link(page, "Noted").getAttribute("href"))!);
    await see(shared, "1–25 of 28");
  });

  test("a long filter is exported, and copied as a call", async () => {
    const page = await open(`/admin/parcels#?${filterOf({ note: { eq: NOTE } })}`);
    await button(page, "Export").click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("menuitem", { name: "JSON", exact: true }).click(),
    ]);
    expect(JSON.parse(readFileSync(await download.path(), "utf8"))).toHaveLength(28);

    await button(page, "API").click();
    const call = await page.getByRole("region", { name: /^List/ }).locator("pre").innerText();
    const env = { PATH: process.env.PATH, TOKEN: token() };
    expect(JSON.parse((await promisify(execFile)("sh", ["-c", call], { env })).stdout).data).toHaveLength(25);
  });

  test("a link from an earlier release opens, beside large cookies", async () => {
    const page = await open("/api/health");
    const cookies = ["a", "b"].map((name) => ({ name, value: "x".repeat(2_800), url: address("/") }));
    await page.context().addCookies(cookies);
    await page.goto(address(`/admin/parcels?${filterOf({ name: { in: ["P3", "x".repeat(3_800)] } })}`));
    await see(page, /^1 parcel$/);
    await see(page, "P3");
  });

  test("long ids are named in a filter, and their groups are counted", async () => {
    const filter = filterOf({ depotId: { in: DEPOTS.map(({ id }) => id) } });
    const page = await open(`/admin/parcels#?${filter}&group=depotId`);
    await see(page, /^Depot is any of D10, D11, /);
    await eventually(async () => expect(await page.getByRole("row", { name: /^D\d+.*1 parcel/ }).count()).toBe(25));
  });

  test("a record with very many fields is saved", async () => {
    const { id } = await api("POST", "surveys", { name: "Old" });
    const page = await open(`/admin/surveys/${id}/edit`);
    await input(page, "Name").fill("New");
    await button(page, "Save").click();
    await eventually(async () => expect((await api("GET", `surveys/${id}`)).name).toBe("New"));
  });

  test("an import takes long column names and corrections", async () => {
    const page = await open("/admin/parcels/import");
    const buffer = Buffer.from(`Name,Note,${NOTE}\n,Short,x\n`);
    await page.locator("input[type=file]").setInputFiles({ name: '倉 "1".csv', mimeType: "text/csv", buffer });
    await input(page, `Field for ${NOTE}`).selectOption("");
    await input(page, "Name on line 2").fill("倉".repeat(200));
    await page.keyboard.press("Enter");
    await button(page, "Import 1 row").click();
    await see(page, "Created 1 parcel");
    expect((await api("GET", "parcels?sort=-id&limit=1")).data).toMatchObject([
      { name: "倉".repeat(200), note: "Short" },
    ]);
  });
});
