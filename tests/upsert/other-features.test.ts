// Upsert with tenants, accounts, lock versions and the database's time zone.
import { beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, LockVersion, Resource, signedIn, Text, Timestamp } from "haricot";
import { PASSWORD, useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { addCompany, Company, DECLARATION, type Tenant } from "../tenants/app.js";

const access = { read: signedIn, write: signedIn };

@Resource({ access })
class Article {
  @Id() id!: number;
  @Text({ max: 20, unique: "tenant" }) sku!: string;
  @Text({ max: 20, unique: true, optional: true }) ean?: string;
  @Timestamp({ unique: true, optional: true }) madeAt?: Date;
  @Integer({ default: 0 }) qty!: number;
  @LockVersion() revision!: number;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
}

const app = defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Article] });

describeOnInRelease(TARGETS, "upsert among other features", (target) => {
  const api = useApi(target, app, { DB_TIME_ZONE: "Europe/Berlin" });
  let north: Tenant, south: Tenant;
  const send = (caller: Tenant["staff"], by: string, data: object) => caller.post(`/api/articles?upsert=${by}`, data);
  beforeAll(async () => {
    [north, south] = [await addCompany(api, "north"), await addCompany(api, "south")];
  });

  test("each tenant finds its own record, and who sees all says whose", async () => {
    const own = await send(north.staff, "sku", { sku: "a" });
    const other = await send(south.staff, "sku,company", { sku: "a" });
    expect([own.status, other.status]).toEqual([201, 201]);
    expect((await send(api.admin, "sku", { sku: "a", companyId: south.id })).body.id).toBe(other.body.id);
    expect((await api.records.inTenant(north.id).upsert(Article, "sku", { sku: "a" })).id).toBe(own.body.id);
    expect((await send(south.staff, "sku", { sku: "a", companyId: north.id })).status).toBe(403);
  });

  test("a key that all tenants share takes no record from another", async () => {
    const { id } = (await send(north.staff, "ean", { sku: "b", ean: "1" })).body;
    expect((await send(south.staff, "ean", { sku: "b", ean: "1" })).status).toBe(409);
    const { status, body } = await send(api.admin, "ean,company", { ean: "1", companyId: south.id });
    expect([status, body.detail]).toEqual([400, expect.stringContaining("is no unique key")]);
    expect((await api.records.get(Article, id))?.companyId).toBe(north.id);
  });

  test("an account is written under the administrators' guard", async () => {
    const { admin, staff } = north;
    const upsert = (data: object) => admin.post("/api/users?upsert=username", data);
    expect((await upsert({ username: "NORTH-STAFF", password: `${PASSWORD}!` })).body.id).toBe(staff.user.id);
    expect((await staff.get("/api/auth/me")).status).toBe(401);
    north.staff = await api.signIn("north-staff", `${PASSWORD}!`);
    for (const username of ["admin", "south-staff"])
      expect((await upsert({ username, password: `${PASSWORD}!` })).status).toBe(409);
  });

  test("a lock version must be the record's, and one that finds no record creates none", async () => {
    const statusOf = async (revision: unknown) => (await send(north.staff, "sku", { sku: "c", revision })).status;
    const statuses = [
      await statusOf(3),
      await statusOf("x"),
      await statusOf(null),
      await statusOf(3),
      await statusOf(0),
    ];
    expect(statuses).toEqual([412, 422, 201, 412, 200]);
  });

  test("a time is found in any offset", async () => {
    const { body } = await send(north.staff, "madeAt", { sku: "d", madeAt: "2026-07-01T10:00:00Z" });
    expect((await send(north.staff, "madeAt", { madeAt: "2026-07-01T12:00:00+02:00" })).body.id).toBe(body.id);
  });

  test("of several that write the same at once, each gets the record as written", async () => {
    const alone = async (data: object) => (await send(north.staff, "sku", data)).body.qty;
    const inBatch = async (data: object) => {
      const operations = [{ op: "create", resource: "articles", upsert: ["sku"], data }];
      return (await north.staff.post("/api/batch", { operations })).body.results[0].qty;
    };
    for (let qty = 1; qty <= 6; qty++) {
      const answers = [alone, inBatch, alone, inBatch].map((write) => write({ sku: "e", qty }));
      expect(await Promise.all(answers)).toEqual([qty, qty, qty, qty]);
    }
  });
});
