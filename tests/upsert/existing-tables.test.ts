import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Integer, Resource, Text } from "haricot";
import { type Api, startApi } from "../support/api.js";
import { describeOnInRelease, TARGETS, type TestDatabase } from "../support/databases.js";

const access = { read: anyone, write: anyone };

/** The table has no key of any kind. */
@Resource({ access, keyless: true, key: ["code"] })
class Reading {
  id!: string;
  @Text({ max: 20 }) code!: string;
  @Integer() qty!: number;
}

/** Its collation ignores case and accents on MySQL. */
@Resource({ access, existing: true })
class Town {
  @Id({ assigned: true }) id!: number;
  @Text({ max: 20, unique: true }) name!: string;
  @Integer() qty!: number;
}

/** The same, but the table lacks the index, and its column ignores case on PostgreSQL too. */
@Resource({ access, existing: true, unique: [["region", "name"]] })
class Village {
  @Id({ assigned: true }) id!: number;
  @Integer() region!: number;
  @Text({ max: 20 }) name!: string;
  @Integer() qty!: number;
}

describeOnInRelease(TARGETS, "upsert on another application's tables", (target) => {
  let database: TestDatabase, api: Api, other: Api;
  const twenty = (send: (instance: Api, n: number) => Promise<{ status: number }>) =>
    Promise.all(Array.from({ length: 20 }, async (_, n) => (await send(n % 2 ? api : other, n)).status));
  beforeAll(async () => {
    database = await target.create();
    const empty = await startApi(database, defineApp({ resources: [] }));
    const collation = target.dialect === "mysql" ? "character set utf8mb4 collate utf8mb4_unicode_ci" : "";
    await empty.run("create table reading (code varchar(20) not null, qty integer not null)");
    await empty.run(
      `create table town (id integer primary key, name varchar(20) ${collation} not null unique, qty integer not null)`,
    );
    if (target.dialect === "postgres" && database.url)
      await empty.run("create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)");
    const loose = collation || (database.url ? "collate loose" : "");
    await empty.run(
      `create table village (id integer primary key, region integer not null, name varchar(20) ${loose} not null, qty integer not null)`,
    );
    await empty.stop();
    const app = defineApp({ resources: [Reading, Town, Village] });
    api = await startApi(database, app);
    other = database.url ? await startApi(database, app) : api;
  });
  afterAll(async () => {
    for (const one of new Set([api, other])) await one?.stop();
    await database?.drop();
  });

  test("with no index to settle a race, two instances still make one record", async () => {
    const statuses = await twenty(({ guest }, qty) => guest.post("/api/readings?upsert=code", { code: "a", qty }));
    expect(statuses.sort((a, b) => b - a)).toEqual([201, ...Array(19).fill(200)]);
    expect(await api.records.count(Reading)).toBe(1);
  });

  test("different new values do not get in each other's way", async () => {
    const statuses = await twenty(({ guest }, id) =>
      guest.post("/api/towns?upsert=name", { id, name: `T${id}`, qty: 1 }),
    );
    expect(statuses).toEqual(Array(20).fill(201));
  });

  test("values that two rows have name neither", async () => {
    await api.run("insert into reading values ('twice', 1), ('twice', 2)");
    const { status, body } = await api.guest.post("/api/readings?upsert=code", { code: "twice", qty: 3 });
    expect([status, body.detail]).toEqual([409, expect.stringContaining("More than one reading has this code")]);
  });

  test("values match as the column's collation has it", async () => {
    await api.run("insert into town values (100, 'Lübeck', 1)");
    const { status, body } = await api.guest.post("/api/towns?upsert=name", { id: 101, name: "LUBECK", qty: 2 });
    expect([status, body.name]).toEqual(target.dialect === "mysql" ? [200, "Lübeck"] : [201, "LUBECK"]);
  });

  test("also between the upserts of one batch, whether or not the record is there", async () => {
    await api.run("insert into village values (1, 1, 'Ulm', 0)");
    const names = ["ULM", "Köln", "ulm", "KOLN", "Ulm", "Koeln"];
    const operations = [...names, "ULM"].map((name, qty) => {
      const data = { id: 10 + qty, region: qty < names.length ? 1 : 2, name, qty };
      return { op: "create", resource: "villages", upsert: ["region", "name"], data };
    });
    const { results } = (await api.guest.post("/api/batch", { operations })).body;
    expect(results.map(({ id }: Village) => id)).toEqual(
      database.url ? [1, 11, 1, 11, 1, 15, 16] : [10, 11, 12, 13, 1, 15, 16],
    );
  });
});
