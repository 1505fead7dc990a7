import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, File, HasMany, ManyToMany, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { upload, useFolder } from "../files/app.js";
import { PDF } from "../files/samples.js";
import { resource } from "../migrations/support.js";
import { type Api, type Client, startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { otherSchemas, ownSchemaOf } from "./support.js";

const open = { history: true, access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } };
const LONG = "ledger_".padEnd(62, "x");

function appWith(sales: string, own?: string) {
  const fields = () => ({ name: Text({ unique: true, search: true }), scan: File({ optional: true }) });
  const Client = resource("Client", { ...fields(), buyers: HasMany(() => Buyer, "client") }, { ...open, schema: own });
  const Buyer: any = resource(
    "Buyer",
    {
      ...fields(),
      client: BelongsTo(() => Client, { onDelete: "cascade" }),
      friends: ManyToMany(() => Client, { onDelete: "clear" }),
    },
    { ...open, schema: sales, table: "client" },
  );
  const ledgers = ["A", "B"].map((end) =>
    resource(`Ledger${end}`, {}, { ...open, schema: sales, table: LONG + end, plural: `ledgers${end}` }),
  );
  return defineApp({ resources: [Client, Buyer, ...ledgers, User, Role], accounts: { resource: User } });
}

describeOn(TARGETS, "serving tables of one name in two schemas", (target) => {
  const { sales, drop } = otherSchemas(target, "sales");
  afterAll(drop);
  const env = target.driver === "embedded" ? {} : useFolder();
  const first = useApi(target, appWith(sales), env);
  let api: Api;
  let admin: Client;
  let scan: string;
  let position: string;

  // The class of the connection's own schema comes to name it only after its first record.
  beforeAll(async () => {
    position = (await first.admin.get("/api/changes")).body.next;
    scan = await upload(first.admin, "clients.scan", "own.pdf", PDF);
    await first.admin.post("/api/clients", { name: "Own", scan });
    await first.stop();
    api = await startApi(first.database, appWith(sales, ownSchemaOf(target, first.database.url)), env);
    first.stop = api.stop;
    admin = await api.signIn("admin");
  });
  const namesIn = async (path: string) =>
    (await admin.get(`/api/${path}/1/history`)).body.data.map(({ changes }: any) => changes.name?.to);

  test("reads and writes go to the right table, through relations and on both APIs", async () => {
    const buyer = {
      name: "Other",
      clientId: 1,
      friendIds: [1],
      scan: await upload(admin, "buyers.scan", "b.pdf", PDF),
    };
    expect((await admin.post("/api/buyers", buyer)).body).toMatchObject({ id: 1, name: "Other" });
    expect((await admin.post("/api/buyers", buyer)).body).toMatchObject({
      status: 409,
      errors: { name: expect.any(String) },
    });
    expect((await admin.get("/api/buyers?q=oth&filter[client][name]=Own&include=friends")).body.data).toMatchObject([
      { friends: [{ name: "Own" }] },
    ]);
    expect(await admin.graphql('mutation { updateClient(id: 1, data: { name: "Ours" }) { buyers { name } } }')).toEqual(
      {
        data: { updateClient: { buyers: [{ name: "Other" }] } },
      },
    );
  });

  test("each has its own history, changes and files, those from before the class named its schema included", async () => {
    expect([await namesIn("clients"), await namesIn("buyers")]).toEqual([["Ours", "Own"], ["Other"]]);
    const { data } = (await admin.get(`/api/changes?after=${position}`)).body;
    expect(data.map((change: any) => change.resource)).toEqual(["clients", "buyers", "clients"]);
    // The file's first holder is on record already.
    for (const value of [null, scan]) expect((await admin.patch("/api/clients/1", { scan: value })).status).toBe(200);
    for (const path of ["clients", "buyers"])
      expect((await admin.get((await admin.get(`/api/${path}/1`)).body.scan)).status).toBe(200);
  });

  test("a delete cascades across schemas, loses nothing undeclared, and is restored", async () => {
    expect((await admin.get("/api/-/dry-run/delete/clients?id=1")).body).toMatchObject({
      sideEffects: [{ resource: "buyers", count: 1, restorable: true }],
      undeclared: { columns: false, foreignKeys: false },
    });
    await admin.delete("/api/clients/1");
    expect((await admin.get("/api/buyers")).body.data).toEqual([]);
    await admin.post("/api/clients/1/restore");
    expect((await admin.get("/api/buyers/1?fields=name,friendIds")).body).toMatchObject({
      name: "Other",
      friendIds: [1],
    });
  });

  test("names that with their schema are too long for the log stay apart", async () => {
    for (const path of ["ledgers-a", "ledgers-b"]) await admin.post(`/api/${path}`, {});
    expect((await admin.get("/api/ledgers-b/1/history")).body.data).toMatchObject([{ resource: "ledgers-b" }]);
  });
});
