import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { type Adoption, planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, type Client, startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { legacySchema } from "./legacy-schema.js";
import { createProject, type Project } from "../migrations/project.js";

const VIP = "123e4567-e89b-42d3-a456-426614174000";

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "an adopted database",
  (target) => {
    let old: Connection;
    let project: Project;
    let before: readonly LiveTable[];
    let adoption: Adoption;
    let app: App;
    let api: Api;
    let admin: Client;

    beforeAll(async () => {
      project = createProject();
      old = await connect(await target.create());
      await old.sql(...legacySchema(target.dialect));
      before = await old.tables();
      adoption = await planAdoption({ db: old.db, app: await project.load(), folder: project.folder });
      await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
      api = await startApi(old.database, app);
      admin = await api.signIn("admin");
    });
    afterAll(async () => {
      project?.remove();
      await api?.stop();
      await old?.close();
      await old?.database.drop();
    });

    test("needs no change to its tables, and no second adoption", async () => {
      const names = before.map(({ name }) => name);
      expect((await old.tables()).filter(({ name }) => names.includes(name))).toEqual(before);
      expect(await old.migrate(app, { plan: true })).toMatchObject({ changes: [], problems: [], losses: [] });
      expect((await planAdoption({ db: old.db, app, folder: project.folder })).files).toEqual([]);
    });

    test("every table and column is mapped", () => {
      expect(adoption.findings.filter(({ kind }) => kind === "unmapped")).toEqual([]);
      expect(adoption.tally.columns.mapped).toBe(before.flatMap(({ columns }) => columns).length);
    });

    test("a class declares no more than it needs", () => {
      expect(project.read("country.ts")).toBe(`import { HasMany, Id, Resource, Text } from "haricot";
import { Customer } from "./customer.js";

@Resource({
  table: "countries",
  existing: true,
  title: "name",
  access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" },
})
export class Country {
  @Id({ column: "code", type: "text", max: 2 }) id!: string;
  @Text({ unique: true, max: 60, search: true }) name!: string;
  @HasMany(() => Customer, "country") customers?: Customer[];
}
`);
    });

    test("old rows are read exactly, through both APIs", async () => {
      expect((await admin.get("/api/customers/1")).body).toEqual({
        id: 1,
        fullName: "Zoë Müller",
        email: "zoe@example.com",
        grosseCm: 171,
        field2ndLine: "",
        postCode: null,
        countryId: "DE",
        referredById: null,
        lockVersion: 0,
        active: true,
        photo: null,
        tagIds: [VIP],
        idolIds: [],
        followerIds: [2],
      });
      expect((await admin.get("/api/orders/1")).body).toEqual({
        id: "1",
        orderId: "A-1",
        billToId: 1,
        shipToId: 2,
        select: "on hold",
        total: "9999999999999999.9999",
        doubled: "19999999999999999.9998",
        weight: 1.1,
        placed: "2020-02-29T23:30:00.000Z",
        due: "2030-01-31",
        notes: "one\ntwo",
        extra: [1],
      });
      const query = `{
        country(id: "DE") { customers { tags { label } ordersByBillTo { shipTo { referredBy { fullName } } } } }
        customers(q: "MÜLL", sort: [{ field2ndLine: ASC }]) { totalCount }
        shipments { nodes { id } }
        itemRecord(id: "a/b 1") { itemRecordConstructor itemRecordNot }
        tables { nodes { field tableField } }
      }`;
      expect(await admin.graphql(query)).toEqual({
        data: {
          country: {
            customers: [
              { tags: [{ label: "vip" }], ordersByBillTo: [{ shipTo: { referredBy: { fullName: "Zoë Müller" } } }] },
            ],
          },
          customers: { totalCount: 1 },
          shipments: { nodes: [{ id: "9007199254740993" }] },
          itemRecord: { itemRecordConstructor: 1, itemRecordNot: 2 },
          tables: { nodes: [{ field: "山田", tableField: null }] },
        },
      });
    });

    test("only ADMIN gets in, nobody reads a password, and a view is read-only", async () => {
      const user = await api.addUser("clerk", "USER");
      for (const { className } of adoption.files) {
        const { path } = app.model.resources.find(({ name }) => name === className)!;
        const answers = await Promise.all([admin, user, api.guest].map((client) => client.get(`/api/${path}`)));
        expect([path, ...answers.map(({ status }) => status)]).toEqual([path, 200, 403, 401]);
      }
      expect((await admin.get("/api/customers?filter[password][startsWith]=old")).status).toBe(400);
      expect((await admin.get("/api/spendings/2")).body).toMatchObject({ id: 2, currency: "EUR", orders: "1" });
      for (const answer of [await admin.patch("/api/spendings/2", {}), await admin.delete("/api/spendings/2")]) {
        expect([403, 405]).toContain(answer.status);
      }
    });

    test("the old application and Haricot write the same tables", async () => {
      const tag = (await admin.post("/api/tags", { label: "new" })).body;
      const data = { fullName: "Léa", countryId: "FR", postCode: "75001", tagIds: [tag.id], idolIds: [1] };
      expect((await admin.post("/api/customers", data)).body).toMatchObject({ id: 3, active: true, ...data });
      const order = await admin.post("/api/orders", { billToId: 3, select: "it's done", extra: { a: 1 } });
      expect(order.body).toMatchObject({ id: "3", total: "1.5000", doubled: "3.0000", placed: expect.any(String) });
      expect((await old.rows("order", "order_no", "select")).at(-1)).toEqual(["3", "it's done"]);

      await old.sql(
        `insert into "Customer" ("FullName") values ('Bo')`,
        `insert into "Customer_Tags" ("A", "B") values (4, '${tag.id}')`,
        `update "order" set total = 7 where order_no = 3`,
      );
      expect((await admin.get(`/api/tags/${tag.id}`)).body.customerIds).toEqual([3, 4]);
      expect((await admin.patch("/api/orders/3", { total: "8" }, { "if-match": order.headers.etag })).status).toBe(412);
      const current = (await admin.get("/api/orders/3")).body;
      const put = await admin.send("PUT", "/api/orders/3", { ...current, weight: 0.1, extra: [2] });
      expect(put.body).toEqual({ ...current, weight: 0.1, extra: [2] });

      expect((await admin.get("/api/tags?sort=-label")).body.data).toMatchObject([{ label: "vip" }, { label: "new" }]);

      expect((await admin.delete("/api/countries/FR")).status).toBe(204);
      expect((await admin.get("/api/customers/3")).body.countryId).toBeNull();
      expect((await admin.delete("/api/customers/3")).status).toBe(204);
      expect((await old.rows("order", "order_no")).flat()).toEqual(["1", "2"]);
    });

    test("the tables' rules come back as clear refusals", async () => {
      const refusal = async (path: string, data: object) => {
        const { status, body } = await admin.post(`/api/${path}`, data);
        return [status, ...Object.keys(body.errors ?? {}).toSorted()];
      };
      expect(await refusal("customers", { grosseCm: 40_000 })).toEqual([422, "fullName", "grosseCm"]);
      expect(await refusal("customers", { fullName: "A", email: "zoe@example.com" })).toEqual([409, "email"]);
      expect(await refusal("orders", { billToId: 1, orderId: "A-1" })).toEqual([409, "billToId", "orderId"]);
      expect(await refusal("orders", { billToId: 99 })).toEqual([422, "billToId"]);
      expect(await refusal("file-records", { name: "b" })).toEqual([422, "opens"]);
      expect((await admin.patch("/api/file-records/1", { name: "b" })).status).toBe(200);
      expect((await admin.delete("/api/customers/2")).status).toBe(409);
    });

    test("a key that the database does not number comes from Hibernate's sequence, or from the client", async () => {
      const data = target.dialect === "postgres" ? {} : { id: "9007199254740995" };
      expect((await admin.post("/api/shipments", data)).body).toMatchObject({ id: "9007199254740995" });
    });
  },
);
