// Totals with the other features: tenants, previews, rules, hooks, resolvers, live events, webhooks and files.
import { beforeAll, expect, test } from "@jest/globals";
import {
  BelongsTo,
  Count,
  Decimal,
  defineApp,
  Formula,
  HasMany,
  Id,
  Integer,
  LongText,
  ManyToMany,
  Max,
  Password,
  type RequestContext,
  Resource,
  rows,
  signedIn,
  Sum,
  Text,
  Username,
} from "haricot";
import { Auth } from "haricot/graphql";
import { Ctx, Query, Resolver } from "type-graphql";
import { send } from "../exchange/support.js";
import { changes, useInstance } from "../live/support.js";
import { type Client, PASSWORD, useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { useEndpoints } from "../webhooks/app.js";
import { useReceiver } from "../webhooks/receiver.js";

const OPEN = { read: signedIn, write: signedIn, delete: signedIn };
const ENV = { WEBHOOK_ALLOWED_HOSTS: "127.0.0.1" };
const seenByHook: unknown[] = [];

@Resource({ access: { read: signedIn } })
class Company {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access: { read: "ADMIN" } })
class Role {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
}

@Resource({ table: "account", access: { read: "ADMIN" } })
class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @ManyToMany(() => Role) roles?: Role[];
  @BelongsTo(() => Company, { optional: true }) company?: Company;
}

// All tenants share the products, and each has its own sales.
@Resource({ tenant: false, access: { read: signedIn } })
class Product {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Sale, "product") sales?: Sale[];
  @HasMany(() => Review, "product") reviews?: Review[];
  @Sum("sales", "qty") sold!: number;
  @Max("reviews", "stars") best!: number | null;
  @Sum("reviews", "fee") fees!: string;
}

@Resource({ access: OPEN })
class Sale {
  @Id() id!: number;
  @Integer() qty!: number;
  @BelongsTo(() => Product) product?: Product;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
}

@Resource({ tenant: false, access: { read: "ADMIN" }, preview: { fields: ["stars"], to: signedIn } })
class Review {
  @Id() id!: number;
  @Integer() stars!: number;
  @Decimal() fee!: string;
  @BelongsTo(() => Product) product?: Product;
  @Formula(Decimal(), "fee * 2") double!: string;
}

const small = ["ADMIN", rows<Basket>(signedIn, { total: { lt: "100" } })];

@Resource({
  tenant: false,
  access: { ...OPEN, read: small, update: small, restore: signedIn },
  hooks: {
    async afterWrite({ record }, { records }) {
      if (record?.name !== "hooked") return;
      seenByHook.push((await records.get(Basket, record.id))?.total, JSON.stringify(record).includes("total"));
      try {
        seenByHook.push(record.total);
      } catch (error) {
        seenByHook.push((error as Error).message);
      }
    },
  },
})
class Basket {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
  @LongText({ optional: true }) notes?: string;
  @HasMany(() => Entry, "basket") entries?: Entry[];
  @Sum("entries", "price") total!: string;
  @Count("entries") entriesCount!: number;
  @Formula(Integer(), "char_length(notes)") wordiness!: number | null;
}

@Resource({ tenant: false, key: ["basket", "position"], access: OPEN })
class Entry {
  id!: string;
  @BelongsTo(() => Basket, { onDelete: "cascade" }) basket?: Basket;
  @Integer() position!: number;
  @Decimal() price!: string;
}

@Resolver()
class Shop {
  @Auth(signedIn)
  @Query(() => [Product])
  async copies(@Ctx() { records }: RequestContext) {
    return (await records.asSystem().list(Product)).data.map((product) => Object.assign({}, product));
  }
}

const app = defineApp({
  resources: [Company, Role, User, Product, Sale, Review, Basket, Entry],
  roles: { USER: [] },
  accounts: { resource: User, tenant: "company" },
  resolvers: () => [Shop],
  webhooks: true,
});

const entries = (...prices: string[]) => prices.map((price, position) => ({ price, position }));

describeOnInRelease(TARGETS, "totals among other features", (target) => {
  const api = useApi(target, app, ENV);
  const endpointFor = useEndpoints(api, useReceiver());
  const users: Client[] = [];
  let companies: Company[];

  beforeAll(async () => {
    const { records } = api;
    companies = await records.createMany(Company, [{ name: "North" }, { name: "South" }]);
    const sales = companies.map(({ id }, place) => ({ companyId: id, qty: 10 ** (place + 1) }));
    await records.create(Product, { name: "Lamp", sales, reviews: [{ stars: 4, fee: "1" }] });
    for (const { id, name } of companies) {
      await records.create(User, { username: name, password: PASSWORD, companyId: id });
      users.push(await api.signIn(name));
    }
  });

  test("a shared record's total is each tenant's own, also when custom code has read it as the system", async () => {
    const sold = [];
    for (const client of [api.admin, ...users]) {
      sold.push((await client.get("/api/products/1")).body.sold);
      sold.push((await client.graphql("{ copies { sold } }")).data.copies[0].sold);
      sold.push((await client.get("/api/products?filter[sold]=110")).body.data.length);
    }
    expect(sold).toEqual([110, 110, 1, 10, 10, 0, 100, 100, 0]);
    expect((await api.records.inTenant(companies[0]!.id).get(Product, 1))?.sold).toBe(10);
    expect((await api.records.get(Product, 1))?.sold).toBe(110);
  });

  test("a preview gives totals of its own fields alone, and no formula", async () => {
    const { body } = await users[0]!.get("/api/products/1?include=reviews");
    expect([body.best, body.fees, body.reviews]).toEqual([4, undefined, [{ id: 1, stars: 4 }]]);
  });

  test("a row rule can test a total, and a delete does not open the record's history", async () => {
    const [user] = users as [Client];
    const [low, high] = await api.records.createMany(Basket, [
      { name: "low", entries: entries("99") },
      { name: "high", entries: entries("99", "1") },
    ]);
    expect((await user.get("/api/baskets?fields=name")).body.data).toEqual([{ id: low!.id, name: "low" }]);
    expect((await user.patch(`/api/baskets/${low!.id}`, { notes: "x" })).body).toMatchObject({
      total: "99.00",
      wordiness: 1,
    });
    expect((await user.patch(`/api/baskets/${high!.id}`, { notes: "x" })).status).toBe(404);
    await api.records.delete(Basket, high!.id);
    expect((await user.get(`/api/baskets/${high!.id}/history`)).status).toBe(404);
    expect((await user.post(`/api/baskets/${high!.id}/restore`)).status).toBe(404);
    expect((await api.admin.post(`/api/baskets/${high!.id}/restore`)).body).toMatchObject({ total: "100.00" });
  });

  test("a hook is told to read a total, and then gets it with the children", async () => {
    await api.admin.post("/api/baskets", { name: "hooked", entries: entries("1", "2") });
    expect(seenByHook.splice(0)).toEqual([
      "3.00",
      false,
      expect.stringContaining("read it with records.get(Basket, id)"),
    ]);
  });

  test("a webhook filters by a total, with the children of the same request", async () => {
    const endpoint = await endpointFor(["baskets.create", "baskets.delete"], { filter: { total: { gt: "10" } } });
    for (const price of ["10", "11"]) {
      const { body } = await api.admin.post("/api/baskets", { name: price, entries: entries(price) });
      await api.admin.delete(`/api/baskets/${body.id}`);
    }
    expect((await endpoint.deliveries()).map(({ type }) => type)).toEqual(["baskets.create", "baskets.delete"]);
  });

  test("are exported, and ignored in an import, an upsert and a batch", async () => {
    const { id } = await api.records.create(Basket, { name: "file", entries: entries("1.25", "2") });
    const { text } = await api.admin.get("/api/baskets/export?format=csv&sort=-total&filter[total]=3.25");
    expect(text.trim().split("\r\n")).toEqual(["id,name,notes,total,entriesCount,wordiness", `${id},file,,3.25,2,`]);
    const imported = await send(api.admin, "baskets", text.replace("file,,3.25", "filed,,9"));
    expect(imported.body).toMatchObject({ updated: 1 });
    const data = { name: "filed", total: "7", entriesCount: 7 };
    expect((await api.admin.post("/api/baskets?upsert=name", data)).body).toMatchObject({ id, total: "3.25" });
    const batch = await api.admin.post("/api/batch", { operations: [{ op: "update", resource: "baskets", id, data }] });
    expect(JSON.stringify(batch.body)).toContain('"total":"3.25"');
  });
});

describeOnInRelease(TARGETS, "totals in live events", (target) => {
  const live = useInstance(target, app);

  test("a formula filters by the record as it was", async () => {
    const wordy = (await live.admin.connect()).subscribe(
      changes("basket", "action record { wordiness total }", "{ wordiness: { gt: 3 } }"),
    );
    const { id } = await live.records.create(Basket, { name: "live", notes: "four", entries: entries("5") });
    await live.records.update(Basket, id, { name: "second", notes: "two" });
    await live.admin.send("PATCH", `/api/baskets/${id}`, { name: "third", notes: "again" });
    expect(await wordy.take(3)).toEqual([
      { action: "create", record: { wordiness: 4, total: "5.00" } },
      { action: "delete", record: null },
      { action: "update", record: { wordiness: 5, total: "5.00" } },
    ]);
  });

  test("subscribers with the same roles and selection each get their own total", async () => {
    const { records } = live;
    const companies = await records.createMany(Company, [{ name: "North" }, { name: "South" }]);
    const { id } = await records.create(Product, {
      name: "Lamp",
      sales: companies.map((company, place) => ({ companyId: company.id, qty: place + 1 })),
    });
    const subscriptions = [];
    for (const company of companies) {
      await records.create(User, { username: company.name, password: PASSWORD, companyId: company.id });
      const socket = await (await live.signIn(company.name)).connect();
      subscriptions.push(socket.subscribe(changes("product", "record { sold }", "{ sold: { lt: 3 } }")));
    }
    await records.update(Product, id, { name: "Lantern" });
    expect(await Promise.all(subscriptions.map(({ take }) => take()))).toEqual([
      [{ record: { sold: 1 } }],
      [{ record: { sold: 2 } }],
    ]);
  });
});
