import { expect, test } from "@jest/globals";
import {
  ApiError,
  BelongsTo,
  BigInteger,
  Computed,
  Decimal,
  defineApp,
  HasMany,
  Id,
  Integer,
  Json,
  LongText,
  ManyToMany,
  nobody,
  Resource,
  rows,
  Text,
} from "../../engine/index.js";
import { LIMITS } from "../../engine/model/limits.js";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { jobRows, runJobs } from "../support/jobs.js";
import { TRANSPORTS } from "../support/transports.js";
import { ADMINS, HOOKS, Item, Role, useEndpoints, User, WITH_ACCOUNTS } from "./app.js";
import { useReceiver } from "./receiver.js";

@Resource({ access: ADMINS })
class Order {
  @Id() id!: number;
  @Text() title!: string;
  @Decimal({ optional: true, precision: 30 }) total?: string;
  @BigInteger({ optional: true }) serial?: string;
  @Json({ optional: true }) extra?: any;
  @LongText({ optional: true }) notes?: string;
  @Text({ optional: true, secret: true }) pin?: string;
  @Text({ optional: true, access: { read: nobody } }) margin?: string;
  @HasMany(() => Line, "order") lines?: Line[];
  @Computed(Text({ optional: true }), { from: ["margin"] }) get marginHint() {
    return this.margin;
  }
  @Computed(Text(), { from: ["title"] }) get shout() {
    if (this.title === "unspeakable") throw new Error("No.");
    return this.title.toUpperCase();
  }
}

@Resource({ access: ADMINS, key: ["order", "position"] })
class Line {
  id!: string;
  @BelongsTo(() => Order, { onDelete: "cascade" }) order?: Order;
  @Integer() position!: number;
}

@Resource({ access: ADMINS, history: false })
class Note {
  @Id() id!: number;
  @BelongsTo(() => Order, { optional: true, onDelete: "clear" }) order?: Order;
  @ManyToMany(() => Item, { onDelete: "clear" }) items?: Item[];
}

@Resource({
  access: { ...ADMINS, read: rows("USER", { shown: { eq: 1 } } as any) },
  hooks: {
    async afterWrite({ record }, { records }) {
      if (!record) return;
      record.data.spoilt = true;
      await records.create(Item, { name: "by a hook" });
      if (record.data.refused) throw new ApiError("CONFLICT", "No.");
    },
  },
})
class Memo {
  @Id() id!: number;
  @Integer() shown!: number;
  @Json() data!: any;
}

@Resource({ access: { ...ADMINS, read: rows("USER", ({ id }) => ({ ownerId: { eq: id } }) as any) } })
class Diary {
  @Id() id!: number;
  @Integer() ownerId!: number;
}

const app = defineApp({ resources: [Order, Line, Note, Item, Memo, Diary, User, Role], ...WITH_ACCOUNTS });
const ENV = { WEBHOOK_ALLOWED_HOSTS: "127.0.0.1" };
const CSV = { "content-type": "text/csv" };

describeOn(TARGETS, "events", (target) => {
  const receiver = useReceiver();
  const api = useApi(target, app, ENV);
  const listen = useEndpoints(api, receiver);
  const create = async (path: string, data: object) => {
    const { status, body, text } = await api.admin.post(`/api/${path}?fields=id`, data);
    if (status !== 201) throw new Error(text);
    return body.id;
  };
  /** The bodies that have been queued since the last call. */
  async function queued(): Promise<any[]> {
    const found = await api.run("select body from haricot_webhook_delivery order by id");
    await api.run("delete from haricot_webhook_delivery");
    return (found as string[][]).map(([body]) => JSON.parse(body!));
  }
  const types = async () => (await queued()).map(({ type }) => type);

  test.each(TRANSPORTS)("$api: a create, an update and a delete arrive in order, each as it was", async ({ via }) => {
    await listen(["items.*"]);
    const items = via(api.admin, { type: "Item", plural: "items" });
    const id = Number((await items.create({ name: "first" })).data.id);
    await items.update(id, { name: "second" });
    await items.update(id, { name: "second" });
    await items.delete(id);
    await runJobs(api);
    const timestamp = expect.stringMatching(/^\d{4}-.*Z$/);
    expect(receiver.received.map(({ body }) => body)).toEqual([
      { type: "items.create", timestamp, data: { id, name: "first" } },
      { type: "items.update", timestamp, data: { id, name: "second" }, previous: { name: "first" } },
      { type: "items.delete", timestamp, data: { id, name: "second" } },
    ]);
  });

  test("children, cascades, cleared links and a restore, with a composite key and without history", async () => {
    await listen(["*"]);
    const order = await create("orders", { title: "a", lines: [{ position: 1 }] });
    const [, line] = await queued();
    expect(line).toMatchObject({ type: "lines.create", data: { orderId: order, position: 1 } });
    expect((await api.admin.get(`/api/lines/${line.data.id}`)).body).toEqual(line.data);

    const item = await create("items", { name: "linked" });
    const note = await create("notes", { orderId: order, itemIds: [item] });
    expect(await types()).toEqual(["items.create", "notes.create"]);
    await api.admin.delete(`/api/items/${item}`);
    await api.admin.delete(`/api/orders/${order}`);
    expect(await queued()).toMatchObject([
      { type: "notes.update", data: { id: note, itemIds: [] }, previous: { itemIds: [item] } },
      { type: "items.delete" },
      { type: "notes.update", data: { orderId: null }, previous: { orderId: order } },
      { type: "lines.delete", data: line.data },
      { type: "orders.delete", data: { title: "a" } },
    ]);
    await api.admin.post(`/api/orders/${order}/restore`);
    expect(await queued()).toMatchObject([
      { type: "orders.create", restored: true },
      { type: "lines.create", restored: true },
    ]);
  });

  test("a batch and custom code are heard; a rollback, a dry run and a hook's meddling are not", async () => {
    await listen(["*.create"]);
    const operations = ["a", "b"].map((name) => ({ op: "create", resource: "items", data: { name } }));
    await api.admin.post("/api/batch", { operations });
    await api.records.create(Item, { name: "c" });
    expect((await queued()).map(({ data }) => data.name)).toEqual(["a", "b", "c"]);
    await create("memos", { shown: 1, data: {} });
    const [memo, byHook] = await queued();
    expect([memo.data.data, byHook.data.name]).toEqual([{}, "by a hook"]);

    await api.run("delete from haricot_job");
    expect((await api.admin.post("/api/memos", { shown: 1, data: { refused: true } })).status).toBe(409);
    const file = `name\n${"tried\n".repeat(520)}`;
    expect((await api.admin.post("/api/items/import?dryRun=true", file, CSV)).status).toBe(200);
    expect([await queued(), await jobRows(api)]).toEqual([[], []]);
  });

  test("an import is queued in pieces as it goes, under one job", async () => {
    const endpoint = await listen(["items.create"]);
    const file = `name\n${Array.from({ length: 1_001 }, (_, row) => `row ${row}\n`).join("")}`;
    const sent = await api.statementsOf(() => api.admin.post("/api/items/import", file, CSV));
    const firstQueued = sent.findIndex((text) => text.includes("insert into haricot_webhook_delivery"));
    expect(firstQueued).toBeLessThan(sent.findLastIndex((text) => /insert into .item./.test(text)));
    expect((await endpoint.read()).counts.pending).toBe(1_001);
    expect(await jobRows(api)).toMatchObject([{ name: "haricot.webhook", payload: `{"webhook":"${endpoint.id}"}` }]);
    expect(sent.length).toBeLessThan(35);
  });

  test("a write takes few statements more, and fewer when nobody listens", async () => {
    const count = async () => {
      await create("items", { name: "warm" });
      const sent = await api.statementsOf(() => create("items", { name: "counted" }));
      return { all: sent.length, own: sent.filter((text) => /haricot_(webhook|job)/.test(text)).length };
    };
    await listen(["orders.*", "*.delete"]);
    expect(await count()).toEqual({ all: target.dialect === "postgres" ? 1 : 5, own: 1 });
    await listen(["items.create"]);
    await listen(["*"]);
    expect(await count()).toEqual({ all: 7, own: 3 });
  });

  test("numbers keep their digits, and no secret or unreadable field leaves", async () => {
    await listen(["orders.*", "users.*"]);
    const numbers = '"total":"1234567890123456789012.10","serial":"9007199254740993","extra":{"n":9123456789012345679}';
    const { body: order } = await api.admin.post(
      "/api/orders",
      `{"title":"a",${numbers},"pin":"hush","margin":"hush"}`,
    );
    await api.admin.patch(`/api/orders/${order.id}`, { pin: "hush 2", margin: "hush 2" });
    await api.admin.patch(`/api/orders/${order.id}`, { title: "b", margin: "hush 3" });
    const user = await create("users", { username: "ada", password: PASSWORD });
    await api.admin.patch(`/api/users/${user}`, { password: PASSWORD });
    await runJobs(api);
    const sent = (type: string) => receiver.received.filter(({ body }) => body.type === type);
    expect(receiver.received).toHaveLength(3);
    expect(sent("orders.create")[0]!.text).toContain(
      `"data":{"id":${order.id},"title":"a",${numbers},"notes":null,"shout":"A"}`,
    );
    expect(sent("orders.update")[0]!.body.previous).toEqual({ title: "a", shout: "A" });
    expect(sent("users.create")[0]!.body.data).toEqual({ id: user, username: "ada", roleIds: [] });
    expect(JSON.stringify(receiver.received)).not.toContain("hush");
  });

  test("only the records that any administrator may read are sent", async () => {
    const refused = await api.admin.post(HOOKS, { url: receiver.url, events: ["diaries.create"] });
    expect(refused.body.errors.events).toMatch(/Add "ADMIN" to its read rule/);
    await listen(["*"]);
    await api.records.create(Diary, { ownerId: api.admin.user.id });
    await api.records.create(Memo, { shown: 0, data: {} });
    expect(await types()).toEqual(["items.create"]);
  });

  test("a field that is too large, or that cannot be computed, is left out by name", async () => {
    await listen(["orders.*"]);
    const id = await create("orders", { title: "a", notes: "é".repeat(LIMITS.webhookBodyBytes / 2 - 500) });
    await api.admin.patch(`/api/orders/${id}?fields=id`, { notes: "n".repeat(2_000), title: "b" });
    await create("orders", { title: "unspeakable" });
    const [fits, large, failing] = await queued();
    expect([fits.omitted, fits.data.notes.length]).toEqual([undefined, LIMITS.webhookBodyBytes / 2 - 500]);
    expect([large.omitted, large.data.notes, large.previous]).toEqual([
      ["notes"],
      undefined,
      { title: "a", shout: "A" },
    ]);
    expect([failing.omitted, failing.data.title]).toEqual([["shout"], "unspeakable"]);
  });

  test("a filter is tested against the record as written, or as it was deleted", async () => {
    const large = await listen(["orders.*"], { filter: { total: { gte: 100 }, not: { title: { contains: "TEST" } } } });
    const related = await listen(["lines.*"], { filter: { order: { title: "kept" } } });
    const withLines = await listen(["orders.delete"], { filter: { lines: { position: 1 } } });
    const lines = [{ position: 1 }];
    const [small, tried] = [
      await create("orders", { title: "kept", total: "99.99", lines }),
      await create("orders", { title: "a test", total: "500", lines }),
    ];
    await api.admin.patch(`/api/orders/${small}`, { total: "100" });
    for (const id of [small, tried]) await api.admin.delete(`/api/orders/${id}`);
    expect((await large.deliveries()).map(({ type, recordId }) => `${type} ${recordId}`)).toEqual([
      `orders.update ${small}`,
      `orders.delete ${small}`,
    ]);
    expect((await related.deliveries()).map(({ type }) => type)).toEqual(["lines.create", "lines.delete"]);
    expect(await withLines.deliveries()).toHaveLength(2);
    for (const filter of [{ pin: "1" }, { margin: "1" }, { total: { gte: "many" } }, { name: "x" }, []]) {
      const { status, body } = await api.admin.patch(large.path, { filter });
      expect([status, Object.keys(body.errors)]).toEqual([422, ["filter"]]);
    }
  });

  test("what a deploy has removed breaks no write, and loses no event", async () => {
    const endpoint = await listen(["items.create"], { filter: { name: "a" } });
    // As an earlier version, which had that field and that resource, would have saved it.
    const filter = `filter_json = '{"colour":"red"}'`;
    await api.run(`update haricot_webhook set ${filter}, events = '["items.create","parcels.*"]'`);
    await api.run(`update haricot_webhook_subscription set ${filter}`);
    await create("items", { name: "a" });
    await runJobs(api);
    await api.admin.post(`${endpoint.path}/replay`, { from: "2020-01-01T00:00:00Z" });
    expect(await endpoint.read()).toMatchObject({
      problems: [expect.stringContaining('no event "parcels.*"'), expect.stringContaining('no field "colour"')],
      counts: { pending: 0, withheld: 1 },
    });
    expect(api.logged.join()).toContain("withheld");
    expect((await api.admin.patch(endpoint.path, { description: "outdated" })).status).toBe(200);
    expect(receiver.received).toEqual([]);
    await api.admin.post(`${endpoint.path}/replay`, { state: "withheld" });
    await runJobs(api);
    expect(receiver.received).toHaveLength(1);
  });

  if (target.name === "embedded") return;

  test("another instance's next write is heard, and so is a transaction that was open already", async () => {
    const other = await startApi(api.database, app, ENV);
    try {
      await other.records.create(Item, { name: "before" });
      await listen(["items.create"]);
      await other.records.create(Item, { name: "after" });
      expect((await queued()).map(({ data }) => data.name)).toEqual(["after"]);

      let made: Promise<unknown> | undefined;
      await other.records.transaction(async (records) => {
        await records.create(Order, { title: "open" });
        await (made ??= listen(["orders.create"]));
      });
      expect((await queued()).map(({ data }) => data.title)).toEqual(["open"]);
    } finally {
      await other.stop();
    }
  });
});
