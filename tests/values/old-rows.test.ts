// Rows that another application wrote: they break the classes' rules, or hold what JSON has no form for.
import { beforeAll, expect, test } from "@jest/globals";
import * as haricot from "haricot";
import { send } from "../exchange/support.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const { anyone, BelongsTo, Computed, DateOnly, Decimal, Email, Enum, Float, HasMany, Id, Integer, Json } = haricot;
const { LongText, Resource, Text, Timestamp, UpdatedAt, Uuid } = haricot;
const access = { read: anyone, write: anyone, delete: anyone };

@Resource({ access })
class Crate {
  @Id({ assigned: true }) id!: number;
  @HasMany(() => Relic, "crate") relics?: Relic[];
}

@Resource({ access, validate: ({ qty }: Relic) => (qty === 500 ? "Too many for one crate." : undefined) })
class Relic {
  @Id({ assigned: true }) id!: number;
  @Text({ max: 4 }) name!: string;
  @LongText({ optional: true }) body?: string;
  @Email({ optional: true }) mail?: string;
  @Uuid({ optional: true }) token?: string;
  @Enum(["open", "sold"], { optional: true }) state?: string;
  @Integer({ optional: true, max: 10 }) qty?: number;
  @Float({ optional: true }) weight?: number;
  @Decimal({ optional: true }) price?: string;
  @DateOnly({ optional: true }) day?: string;
  @Timestamp({ index: true }) at!: Date;
  @Json({ optional: true }) extra?: any;
  @BelongsTo(() => Crate, { optional: true }) crate?: Crate;
  @Computed(Integer(), { from: ["at"] }) get year() {
    return this.at?.getUTCFullYear();
  }
}

@Resource({ access })
class Safe {
  @Id({ assigned: true }) id!: number;
  @Text({ max: 4, access: { read: "ADMIN" } }) code!: string;
  @Json({ optional: true }) extra?: any;
  @UpdatedAt() updatedAt!: Date;
}

@Resource({ access })
class Tick {
  @Id({ assigned: true }) id!: number;
  @Timestamp({ index: true }) at!: Date;
}

const app = haricot.defineApp({ resources: [Crate, Relic, Safe, Tick] });
const TOKEN = "123E4567-E89B-42D3-A456-426614174000";
const BIG = "912345678901234567891";
const COLUMNS = "name, body, mail, token, state, qty, weight, price, day, at, extra".split(", ");
const WRITABLE = [...COLUMNS, "crateId"];
const PLAIN = "'2024-03-01 09:30:00.123456'";
const SHARED = `(1, 'too long', concat('x', chr(13), chr(10), 'y'), ' no mail ', '${TOKEN}', 'OPEN', 500, 1234567.89, 1.234, null, ${PLAIN}, '{"ref": ${BIG},  "price": 1.10}', 1),
  (2, null, '', null, 'no uuid', 'lost', 3000000000, 0.1, 1.5, null, ${PLAIN}, 'null', 1),
  (3, '', null, null, null, '', null, null, null, null, ${PLAIN}, '${BIG}', 404)`;
const ODD = {
  postgres: [
    ["'NaN', 'NaN', 'infinity', 'infinity'", ["NaN", "NaN", "infinity", "infinity"]],
    ["'-Infinity', 'Infinity', '-infinity', '-infinity'", ["-Infinity", "Infinity", "-infinity", "-infinity"]],
    ["1, 1, '0044-03-15 BC', '0044-03-15 10:00:00.5 BC'", [1, "1.00", "-000043-03-15", "-000043-03-15T10:00:00.500Z"]],
    ["1, 1, '5874897-12-31', '294276-01-01 10:00'", [1, "1.00", "+5874897-12-31", "+294276-01-01T10:00:00.000Z"]],
  ],
  mysql: [
    ["1, 1, '0000-00-00', '0000-00-00 00:00:00'", [1, "1.00", "0000-00-00", "0000-00-00T00:00:00.000Z"]],
    ["1, 1, '2024-00-00', '2024-03-00 10:00:00'", [1, "1.00", "2024-00-00", "2024-03-00T10:00:00.000Z"]],
  ],
} as const;

describeOn(TARGETS, "old rows", (target) => {
  const api = useApi(target, app);
  const isPostgres = target.dialect === "postgres";
  const odd = ODD[target.dialect];
  const ids = [1, 2, 3, ...odd.map((_, at) => at + 4)];
  const texts = [...COLUMNS, "crate_id", "weight + 0e0"].map(
    (one, at) => `concat('', coalesce(concat(${one}), '-'), (${one}) is null) as c${at}`,
  );
  const stored = () => api.run(`select ${texts.join()} from relic order by id`);
  const logged = () => api.run("select concat(count(*)) as c0 from haricot_change");
  const put = (id: number, body: unknown) => api.guest.send("PUT", `/api/relics/${id}`, body);

  beforeAll(async () => {
    const [float, numeric, time] = isPostgres
      ? ["real", "numeric", target.name === "postgres" ? "timestamptz" : "timestamp"]
      : ["float", "decimal(12,3)", "datetime(6)"];
    await api.runtime.db.define("drop table relic");
    await api.runtime.db
      .define(`create table relic (id bigint primary key, name varchar(20), body text, mail varchar(254),
      token ${isPostgres ? "text" : "varchar(36)"}, state varchar(64), qty bigint, weight ${float}, price ${numeric}, day date,
      at ${time} not null, extra json, crate_id bigint)`);
    await api.run("insert into crate (id) values (1)");
    await api.run(`insert into relic values ${isPostgres ? SHARED : SHARED.replaceAll("chr(", "char(")}`);
    const rows = odd.map(([values], at) => `(${at + 4}, 'odd', 1, ${values})`);
    await api.run(`insert into relic (id, name, crate_id, weight, price, day, at) values ${rows.join()}`);
  });

  test("what has no JSON form is read as text, in both APIs", async () => {
    const rest = (await api.guest.get("/api/relics?filter[name]=odd")).body.data;
    const { data, errors } = await api.guest.graphql("{ relics { nodes { weight price day at state qty } } }");
    expect(errors).toBeUndefined();
    expect(data.relics.nodes[1]).toMatchObject({ state: "lost", qty: 3_000_000_000 });
    for (const records of [rest, data.relics.nodes.slice(3)])
      expect(records.map(({ weight, price, day, at }: any) => [weight, price, day, at])).toEqual(
        odd.map(([, read]) => read),
      );
  });

  test.each(["weight", "price", "day", "at"])("%s pages, groups and filters with such values", async (name) => {
    for (const sort of [name, `-${name}`, `name,${name}`]) {
      const seen: number[] = [];
      for (let after: string | null = ""; after !== null && seen.length < 20;) {
        const { body }: any = await api.guest.get(`/api/relics?sort=${sort}&limit=1${after && `&after=${after}`}`);
        seen.push(...body.data.map(({ id }: any) => id));
        after = body.next;
      }
      expect(seen.toSorted((a, b) => a - b)).toEqual(ids);
    }
    const { data } = (await api.guest.get(`/api/relics/groups?by=${name}&max=${name}&filter[name]=odd`)).body;
    for (const { key, max, count } of data) {
      expect([key[name], max[name]]).toEqual([expect.anything(), key[name]]);
      const found = await api.guest.get(
        `/api/relics?filter[name]=odd&filter[${name}]=${encodeURIComponent(key[name])}`,
      );
      expect(found.body.data).toHaveLength(count);
    }
    expect((await api.guest.get(`/api/relics?filter[name]=odd&filter[${name}][isNull]=true`)).body.data).toEqual([]);
  });

  test.each([
    ["at", 1, [1, 2, 3]],
    ["weight", 1, [1]],
    ["weight", 2, [2]],
  ])("a filter compares %s as record %d reads, though more is stored", async (name, id, same) => {
    const [value, special] = [(await read(id)).body[name], (await read(4)).body[name]];
    const found = async (comparison: object) => {
      const filter = { [name]: comparison, id: { in: same } };
      return (await api.guest.post("/api/-/query/relics", { filter })).body.data.map((one: any) => one.id);
    };
    for (const operator of ["eq", "lte", "gte"])
      expect([operator, await found({ [operator]: value })]).toEqual([operator, same]);
    for (const operator of ["ne", "lt", "gt"])
      expect([operator, await found({ [operator]: value })]).toEqual([operator, []]);
    expect([await found({ in: [value, special] }), await found({ nin: [value] })]).toEqual([same, []]);

    const [below, above] =
      name === "at"
        ? [-1, 1].map((ms) => new Date(Date.parse(value) + ms).toISOString())
        : [value * 0.999999, value * 1.000001];
    expect([await found({ gt: below, lt: above }), await found({ in: [below, above] })]).toEqual([same, []]);
    const both = await api.guest.post("/api/-/query/relics", { filter: { [name]: { in: [special, value] } } });
    expect(both.body.data.map((one: any) => one.id)).toEqual(expect.arrayContaining([...same, 4]));
  });

  test("an index on whole milliseconds gives a filter neither neighbour of its time", async () => {
    const ticks = Array.from({ length: 300 }, (_, id) => `(${id}, '2024-03-01 09:30:00.${700 + id}')`);
    await api.run(`insert into tick (id, at) values ${ticks.join()}`);
    const found = async (query: string) =>
      (await api.guest.get(`/api/ticks?sort=at&${query.replaceAll("=", "=2024-03-01T09:30:00.")}`)).body.data.map(
        ({ id }: any) => id,
      );
    const queries = ["filter[at][gt]=997Z", "filter[at][lte]=701Z", "filter[at]=800Z", "filter[at][in]=999Z"];
    expect(await Promise.all(queries.map(found))).toEqual([[298, 299], [0, 1], [100], [299]]);
  });

  const each = (write: (id: number) => Promise<unknown>) => async () => {
    for (const id of ids) await write(id);
  };
  const read = (id: number) => api.guest.get(`/api/relics/${id}`);
  const imported = (format: string) => async () => {
    const { bytes } = await api.guest.get(`/api/relics/export?format=${format}`);
    expect((await send(api.guest, `relics?format=${format}`, bytes)).body).toEqual({ created: 0, updated: ids.length });
  };
  test.each(
    Object.entries({
      "its own text": each(async (id) => expect((await put(id, (await read(id)).text)).body.errors).toBeUndefined()),
      "a client that rounds": each(async (id) =>
        expect((await put(id, (await read(id)).body)).body.errors).toBeUndefined(),
      ),
      GraphQL: each(async (id) => {
        const { data } = await api.guest.graphql(`{ relic(id: ${id}) { ${WRITABLE.join(" ")} } }`);
        const update = `mutation ($data: RelicUpdate!) { updateRelic(id: ${id}, data: $data) { id } }`;
        expect((await api.guest.graphql(update, { data: data.relic })).errors).toBeUndefined();
      }),
      "custom code": each(async (id) => api.records.update<any>(Relic, id, (await api.records.get(Relic, id))!)),
      async "a form"() {
        const { name, mail, token, state, qty, price } = (await read(1)).body;
        const form = new URLSearchParams({ name, mail, token, state, qty, price, body: "x\ny" }).toString();
        const headers = { "content-type": "application/x-www-form-urlencoded" };
        expect((await api.guest.patch("/api/relics/1", form.replace("%0A", "%0D%0A"), headers)).status).toBe(200);
        expect((await api.guest.patch("/api/relics/2", "body=&name=", headers)).status).toBe(200);
      },
      async "a batch"() {
        const { data } = (await api.guest.get("/api/relics")).body;
        const operations = data.map((one: any) => ({ op: "update", resource: "relics", id: one.id, data: one }));
        expect((await api.guest.post("/api/batch", { operations })).status).toBe(200);
      },
      async children() {
        const { text } = await api.guest.get("/api/crates/1?include=relics");
        expect((await api.guest.patch("/api/crates/1", text)).status).toBe(200);
      },
      ...Object.fromEntries(
        ["csv", "tsv", "xlsx", "json"].map((format) => [`an import of ${format}`, imported(format)]),
      ),
    }),
  )("written back by %s, nothing changes", async (_way, writeBack) => {
    const before = [await stored(), await logged()];
    const statements = await api.statementsOf(writeBack);
    expect(statements.filter((text) => /^update .relic/.test(text))).toEqual([]);
    expect([await stored(), await logged()]).toEqual(before);
  });

  test("another field can change beside them, and the same values are refused as new ones", async () => {
    const before = await stored();
    for (const id of ids.slice(1)) {
      const { body } = await read(id);
      expect((await put(id, { ...body, body: "edited" })).body).toEqual({ ...body, body: "edited" });
      await put(id, body);
    }
    expect(await stored()).toEqual(before);
    const { day, at } = (await read(4)).body;
    const { body } = await put(2, { name: "too long", state: "lost", qty: 11, day, at, nothing: 1 });
    expect(Object.keys(body.errors)).toEqual(["name", "qty", "day", "at", "nothing"]);
    const update = "mutation ($state: RelicStateChoice) { updateRelic(id: 2, data: { state: $state }) { state } }";
    expect((await api.guest.graphql(update, { state: "lost" })).data).toEqual({ updateRelic: { state: "lost" } });
    expect((await api.guest.graphql(update, { state: "gone" })).errors[0].extensions.code).toBe("VALIDATION_FAILED");
  });

  test("a restore and a revert bring back what was stored", async () => {
    await api.run("update relic set qty = 5, crate_id = 1, token = null");
    const before = await stored();
    for (const id of ids) {
      await api.guest.delete(`/api/relics/${id}`);
      expect((await api.guest.post(`/api/relics/${id}/restore`)).body).toMatchObject({ id });
    }
    expect(await stored()).toEqual(before);
    await api.run("update relic set name = 'ok', mail = null, token = null, state = null, price = 1 where id < 4");
    const valid = await stored();
    for (const id of ids) {
      await put(id, { at: "2020-01-01T00:00:00Z", day: "2020-01-01", weight: 2, price: "2", extra: [] });
      const [{ id: change }] = (await api.guest.get(`/api/relics/${id}/history`)).body.data;
      expect((await api.guest.post(`/api/relics/${id}/revert`, { change, before: true })).body).toMatchObject({ id });
    }
    const withoutJson = (rows: any) => rows.map((row: string[]) => row.toSpliced(COLUMNS.indexOf("extra"), 1));
    expect(withoutJson(await stored())).toEqual(withoutJson(valid));
    expect((await read(1)).body.extra).toEqual({ ref: Number(BIG), price: 1.1 });
  });

  test("a write tells nothing of a field that its caller cannot read", async () => {
    await api.run("insert into safe (id, code, updated_at) values (1, '', '2020-01-01'), (2, 'abc', '2020-01-01')");
    const guess = async (id: number, code: string) => (await api.guest.patch(`/api/safes/${id}`, { code })).body;
    expect(await guess(1, "")).toEqual(await guess(2, ""));
    expect((await guess(2, "abc")).updatedAt).not.toMatch(/^2020/);
  });

  test("numbers inside JSON keep their digits", async () => {
    const extra = `{"a":[${BIG},1.10],"b":9007199254740994}`;
    const holds = async (answer: Promise<{ text: string }>, wanted = extra) =>
      expect((await answer).text).toContain(wanted);
    const created = api.guest.post("/api/safes", `{"id":3,"code":"a","extra":${extra}}`);
    const isMysql8 = !/MariaDB|PostgreSQL/.test(JSON.stringify(await api.run("select version() as c0")));
    if (isMysql8) return holds(created, "Send that one as a string");
    await holds(created);
    await holds(api.guest.post("/graphql", { query: "{ safe(id: 3) { extra } }" }));
    await holds(api.guest.get("/api/safes/3/history"));
    await holds(api.guest.get("/api/safes/export?format=json"));
    await holds(api.guest.get("/api/safes/export?format=csv"), `[${BIG},1.10]`);
    const literal = `mutation { createSafe(data: { id: 4, code: "a", extra: { a: [${BIG}, 1.10], b: 9007199254740994 } }) { extra } }`;
    await holds(api.guest.post("/graphql", { query: literal }));
    const query = JSON.stringify("mutation ($data: SafeUpdate!) { updateSafe(id: 4, data: $data) { extra } }");
    await holds(api.guest.post("/graphql", `{"query":${query},"variables":{"data":{"extra":1.10}}}`), '"extra":1.10');
    await send(api.guest, "safes?format=json", `[{"id":4,"extra":${extra}}]`);
    await holds(api.guest.get("/api/safes/4"));

    // A client that rounds, and custom code, change one member and leave the others whole.
    const { body } = await api.guest.get("/api/safes/3");
    await holds(api.guest.patch("/api/safes/3", { extra: { ...body.extra, c: 1 } }), extra.replace("}", ',"c":1}'));
    const own = (await api.records.get(Safe, 3))!.extra;
    expect(own.a).toEqual([Number(BIG), 1.1]);
    await api.records.update(Safe, 3, { extra: { ...own, c: 2 } });
    await holds(api.guest.get("/api/safes/3"), extra.replace("}", ',"c":2}'));
    const next = extra.replace("891", "892");
    await holds(api.guest.patch("/api/safes/3", `{"extra":${next}}`), next);
  });
});
