import { expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, HasMany, Id, ManyToMany, Resource, Text } from "haricot";
import { paths } from "../../admin/model/paths.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { startApi } from "../support/api.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import type { Target } from "../support/databases.js";
import { BROWSER_TARGET, button, eventually, heading, input, link, pick, see, useBrowser } from "./browser.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access, title: "name" })
class Code {
  @Id({ type: "text" }) id!: string;
  @Text({ search: true }) name!: string;
  @HasMany(() => Parcel, "code") parcels?: Parcel[];
}

@Resource({ access })
class Parcel {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Code, { optional: true }) code?: Code;
  @ManyToMany(() => Code) extras?: Code[];
}

const app = defineApp({
  resources: [Code, Parcel, User, Role],
  accounts: { resource: User },
  routes: [{ method: "GET", path: "/codes/report", access: anyone, handle: () => ({}) }],
});

const IDS = [
  "groups",
  "export",
  "report",
  "create",
  "show",
  "-",
  "~groups",
  "A/7 #2",
  "50%",
  "a%2Fb",
  "..",
  " a\\;+? ",
  "李",
];

/** No API makes such a record. */
const withEmptyId: Target = {
  ...BROWSER_TARGET,
  async create() {
    const database = await BROWSER_TARGET.create();
    const { run, stop } = await startApi(database, app);
    await run("insert into code (id, name) values ('', 'Unnamed')").finally(stop);
    return database;
  },
};

describeInBrowserInRelease("the panel, with ids that a path cannot hold as they are", () => {
  const { open, api, address } = useBrowser(app, {}, undefined, withEmptyId);

  test("opens, reloads, edits, links to and deletes each", async () => {
    for (const id of IDS) await api("POST", "codes", { id, name: "Unnamed" });
    const page = await open("/admin/codes");
    for (const [at, id] of [...IDS, ""].entries()) {
      const name = `Code ${at}.`;
      const stored = async () => (await api("GET", `codes?filter[id]=${encodeURIComponent(id)}`)).data;
      await page.goto(address(`/admin${paths.edit("codes", id)}`));
      await input(page, "Name").fill(name);
      await button(page, "Save").click();
      await eventually(async () => expect(await stored()).toEqual([{ id, name }]));

      await page.goto(address("/admin/parcels/create"));
      await input(page, "Name").fill(`Parcel ${at}`);
      await pick(input(page, "Code"), name, name);
      await pick(input(page, "Extras"), name, name);
      await button(page, "Create").click();
      await heading(page, `Parcel ${at}`);
      const [parcel] = (await api("GET", "parcels?sort=-id&limit=1&fields=codeId,extraIds")).data;
      expect(parcel).toMatchObject({ codeId: id, extraIds: [id] });

      await link(page, name).first().click();
      await heading(page, name);
      await page.reload();
      await see(page.getByRole("region", { name: "Parcels" }), `Parcel ${at}`);
      await page.getByRole("tab", { name: "History" }).click();
      await see(page, "Unnamed");

      await api("DELETE", `parcels/${parcel.id}`);
      await page.goBack();
      await button(page, "Delete").click();
      await button(page.getByRole("dialog"), "Delete").click();
      await eventually(async () => expect(await stored()).toEqual([]));
    }
  }, 300_000);
});
