// What every driver promises, whatever lies behind it.
import { afterAll, beforeAll, beforeEach, expect, test } from "@jest/globals";
import type { Database, Executor } from "../../engine/db/database.js";
import { join, raw, sql, Untyped } from "../../engine/db/sql.js";
import { describeOnEachDriver, TARGETS, type TestDatabase } from "../support/databases.js";
import { open, SELECT_ONE } from "./connect.js";

describeOnEachDriver(TARGETS, "the driver contract", (target) => {
  const isPostgres = target.dialect === "postgres";
  const logged: string[] = [];
  let database: TestDatabase;
  let db: Database;

  const int = (value: number) => db.dialect.bind(String(value), { kind: "integer" });
  const text = (column: string) => raw(db.dialect.read(column, { kind: "text" }));
  const insert = (on: Executor, id: number, body: string | null = "") =>
    on.execute(sql`insert into note (id, body) values (${int(id)}, ${body})`);
  const ids = async (on: Executor = db) =>
    (await on.query(sql`select ${text("id")} as n from note order by id`)).map(([id]) => Number(id));

  beforeAll(async () => {
    database = await target.create();
    db = await open({ ...database.env, DB_LOG_SQL: "true" }, logged);
    await db.define(`create table note (
      id integer primary key, body text, needed integer not null default 0 check (needed >= 0),
      short varchar(3), parent integer, seen ${isPostgres ? "timestamptz" : "datetime(3)"},
      foreign key (parent) references note (id))`);
  });
  beforeEach(async () => {
    await db.execute(sql`delete from note`);
  });
  afterAll(async () => {
    await db.close();
    await database.drop();
  });

  test("text comes back as it went in, whatever it looks like", async () => {
    const bodies = ["", " ", "null", "007", "2026-01-01", "{}", "é𝄞漢", "'\"\\", "? $1 :p1", "\r\n\t", "\uFEFFa", null];
    for (const [id, body] of bodies.entries()) await insert(db, id, body);
    expect(await db.query(sql`select body from note order by id`)).toEqual(bodies.map((body) => [body]));
  });

  test("big numbers keep their digits", async () => {
    const big = db.dialect.bind("9007199254740993", { kind: "bigint" });
    const rows = await db.query(sql`select ${text("n")} as digits from (select ${big} as n) given`);
    expect(rows).toEqual([["9007199254740993"]]);
  });

  test("a value with no type takes the column's", async () => {
    await db.execute(sql`insert into note (id, seen) values (1, ${new Untyped("2026-03-01 09:30:00.125")})`);
    const [[seen]] = (await db.query(sql`select ${text("seen")} as seen from note`)) as [[string]];
    expect(seen).toMatch(/^2026-03-01 09:30:00\.125(\+00)?$/);
  });

  test("a write counts the rows that it matched, changed or not", async () => {
    expect((await insert(db, 1)).affected).toBe(1);
    await insert(db, 2);
    expect((await db.execute(sql`update note set body = ${""}`)).affected).toBe(2);
    expect((await db.execute(sql`delete from note where id = 3`)).affected).toBe(0);
  });

  test("an insert tells its generated key", async () => {
    await db.define(`create table keyed (id ${isPostgres ? "serial" : "integer auto_increment"} primary key, a text)`);
    const { rows, insertId } = await db.execute(
      sql`insert into keyed (a) values (${"a"}) ${raw(isPostgres ? "returning cast(id as text)" : "")}`,
    );
    expect(db.dialect.supportsReturning ? rows[0]?.[0] : insertId).toBe("1");
  });

  test.each([
    ["unique", "insert into note (id) values (1)"],
    ["foreignKey", "insert into note (id, parent) values (2, 9)"],
    ["notNull", "insert into note (id, needed) values (2, null)"],
    ["check", "insert into note (id, needed) values (2, -1)"],
    ["badValue", "insert into note (id, short) values (2, 'long')"],
    ["badValue", "insert into note (id) values (3000000000)"],
    ["missingTable", "delete from absent"],
    ["other", "delete note where"],
  ])("fails as %s on: %s", async (kind, statement) => {
    await insert(db, 1);
    await expect(db.execute(raw(statement))).rejects.toMatchObject({ name: "DatabaseError", kind });
    expect(await ids()).toEqual([1]);
  });

  test("a transaction sees its own writes, and commits them", async () => {
    const seen = await db.transaction(async (tx) => {
      await Promise.all([insert(tx, 1), insert(tx, 2), insert(tx, 3)]);
      return ids(tx);
    });
    expect(seen).toEqual([1, 2, 3]);
    expect(await ids()).toEqual([1, 2, 3]);
  });

  test("a transaction that throws leaves nothing, and nothing was seen of it", async () => {
    let outside: Promise<number[]> | undefined;
    const work = db.transaction(async (tx) => {
      await insert(tx, 1);
      outside = ids();
      await ids(tx);
      throw new Error("changed my mind");
    });
    await expect(work).rejects.toThrow("changed my mind");
    expect([await outside, await ids()]).toEqual([[], []]);
  });

  test("a failed statement fails its transaction, even when the failure is caught", async () => {
    const work = db.transaction(async (tx) => {
      await insert(tx, 1);
      await insert(tx, 1).catch(() => undefined);
    });
    await expect(work).rejects.toMatchObject({ kind: "unique" });
    expect(await ids()).toEqual([]);
  });

  test("a transaction that has ended takes no more statements", async () => {
    const ended = await db.transaction(async (tx) => tx);
    await expect(insert(ended, 1)).rejects.toThrow(/ended/);
    expect(await ids()).toEqual([]);
  });

  test("more transactions than connections all finish, and lose no update", async () => {
    await insert(db, 1);
    const add = () => db.transaction((tx) => tx.execute(sql`update note set needed = needed + 1`));
    await Promise.all(Array.from({ length: 15 }, add));
    expect(await db.query(sql`select ${text("needed")} as n from note`)).toEqual([["15"]]);
  });

  test("a long statement with many parameters runs", async () => {
    const rows = Array.from({ length: 900 }, (_, id) => sql`(${int(id)}, ${`'${id}\\?`})`);
    expect((await db.execute(sql`insert into note (id, body) values ${join(rows)}`)).affected).toBe(900);
    expect(await db.query(sql`select body from note where id = 899`)).toEqual([["'899\\?"]]);
  });

  test("a statement still runs after its table has changed", async () => {
    const all = sql`select * from grown`;
    await db.define("create table grown (a text)");
    await db.execute(sql`insert into grown values (${"a"})`);
    await db.query(all);
    await db.define("alter table grown add column b text");
    expect(await db.query(all)).toEqual([["a", null]]);
  });

  test("the SQL log has statements and timings, and no values, not even of a failure", async () => {
    logged.length = 0;
    await db.transaction((tx) => insert(tx, 7_654_321, "Zq9"));
    await expect(insert(db, 7_654_321, "Zq9")).rejects.toMatchObject({ kind: "unique" });
    const statement = { sql: expect.stringMatching(/^insert into note .*(\?|\$2)\)$/), ms: expect.any(Number) };
    expect(logged.map((line) => JSON.parse(line))).toMatchObject([
      { ...statement, transaction: expect.any(Number) },
      { sql: "-- whole transaction" },
      { ...statement, failed: "unique" },
    ]);
    expect(logged.join()).not.toMatch(/Zq9|7654321/);
  });

  test("closing may be repeated and keeps the data; a pool first lets its transactions finish", async () => {
    const work = db.transaction(async (tx) => {
      await tx.query(SELECT_ONE);
      await insert(tx, 1);
    });
    if (target.driver === "data-api") await work;
    await Promise.all([work, db.close(), db.close()]);
    await expect(ids()).rejects.toMatchObject({ kind: "unavailable" });
    db = await open(database.env);
    expect(await ids()).toEqual([1]);
  });
});
