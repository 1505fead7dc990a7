import { beforeAll, beforeEach, expect, test } from "@jest/globals";
import fc from "fast-check";
import { partsOf, writtenOut } from "../../engine/db/drivers/data-api/long-statements/parts.js";
import { join, parametersOf, raw, type Sql, sql, Untyped } from "../../engine/db/sql.js";
import { DATA_API_TARGETS, useStandIn } from "../support/data-api/fixture.js";
import { describeOn } from "../support/databases.js";
import { LEVEL } from "../support/level.js";

const ODD = ["'", "''", '"', "\\", "\\'", "$$", ":a", "?", ";", "--", "/*", "\n", " ", "é", "😀"];
const long = (statement: Sql): Sql => sql`${statement}${raw(" ".repeat(65_536))}`;

test.each([0, 1, 2, 3])("a statement is cut between characters, with %i bytes before the first", (bytes) => {
  const text = "x".repeat(bytes) + "😀".repeat(750_001);
  const parts = partsOf(text).map((part) => Buffer.from(parametersOf(part)[0] as string, "base64").toString());
  expect([parts.length, parts.join("") === text]).toEqual([2, true]);
});

describeOn(DATA_API_TARGETS, "statements that one request cannot carry", (target) => {
  const fixture = useStandIn(target);
  const isPostgres = target.dialect === "postgres";
  const add = (name: string) => sql`insert into word (name) values (${name})`;
  const names = async () => (await fixture.db.query(sql`select name from word order by id`)).flat();

  beforeAll(() => {
    // Not the connection's collation, as on many an existing table.
    const collation = isPostgres ? "" : "collate utf8mb4_unicode_ci";
    return fixture.db.define(`create table word (id serial primary key, name varchar(100) ${collation} unique)`);
  });
  beforeEach(() => fixture.db.execute(sql`delete from word`));

  test("any text stays text", async () => {
    const texts = fc.sample(fc.option(fc.string({ unit: fc.constantFrom(...ODD), maxLength: 8 })), {
      seed: 20_260_301,
      numRuns: 500,
    });
    texts.push("", "null", "2026-01-01", "{}", "007");
    const columns = texts.map(
      (text, n) => sql`${text !== null && n % 2 ? new Untyped(text) : text} as ${raw(`c${n}`)}`,
    );
    expect(await fixture.db.query(long(sql`select ${join(columns)}`))).toEqual([texts]);
  });

  test("values are cast and compared as in a short statement", async () => {
    const { dialect } = fixture.db;
    await fixture.db.execute(add("é😀"));
    const number = dialect.bind("9007199254740993", { kind: "bigint" });
    const select = sql`select ${number} + 2 as c0 from word where name in (${"x"}, ${"é😀"})`;
    expect(await fixture.db.query(long(select))).toEqual([["9007199254740995"]]);
  });

  if (isPostgres) {
    test("a list is parsed once, not for each row, in a statement of either length", async () => {
      const select = sql`select id from word where ${fixture.db.dialect.among("lower(name)", ["a", "b"], { kind: "text" })}`;
      const plan = await fixture.db.query(sql`explain ${select}`);
      expect(plan.join()).toContain("InitPlan");
      expect(writtenOut(select, () => "LIST")).toContain("(select cast(LIST as text[]))");
    });
  }

  test("a write gives its count and its key", async () => {
    const { rows, insertId } = await fixture.db.execute(
      long(sql`${add("a")}${raw(isPostgres ? " returning id" : "")}`),
    );
    expect(await fixture.db.query(sql`select id from word`)).toEqual([[rows[0]?.[0] ?? insertId]]);
    await fixture.db.execute(add("b"));
    expect((await fixture.db.execute(long(sql`delete from word`))).affected).toBe(2);
  });

  test("statements with different columns can follow one another", async () => {
    const rows = await fixture.db.transaction((db) =>
      Promise.all([db.query(long(sql`select 'a' as c0`)), db.query(long(sql`select 'b' as c0, 'c' as c1`))]),
    );
    expect(rows).toEqual([[["a"]], [["b", "c"]]]);
  });

  test("one that has failed leaves nothing prepared for long", async () => {
    const twice = long(sql`insert into word (name) values ('a'), ('a')`);
    for (let n = 0; n < 2; n++) await expect(fixture.db.execute(twice)).rejects.toMatchObject({ kind: "unique" });
    const sent = (pattern: RegExp) => fixture.standIn.calls.flatMap(({ sql = "" }) => pattern.exec(sql)?.[1] ?? []);
    if (!isPostgres) return expect(sent(/^deallocate .* (\w+)$/)).toEqual(sent(/^execute .* (\w+)$/));

    // The stand-in wipes a connection that it is given back, so the leftover is made here.
    const left = await fixture.db.transaction(async (db) => {
      await db.execute(raw(`prepare ${sent(/^execute .* (\w+)$/)[0]} as select 1`));
      await db.execute(long(add("b")));
      return db.query(sql`select name as c0 from pg_prepared_statements`);
    });
    expect(left).toEqual([]);
  });

  test("a failure keeps its kind, and undoes the transaction", async () => {
    const work = fixture.db.transaction(async (db) => {
      await db.execute(long(add("a")));
      await db.execute(long(add("a")));
    });
    await expect(work).rejects.toMatchObject({ kind: "unique" });
    expect([await names(), fixture.standIn.openTransactions]).toEqual([[], 0]);
  });

  if (!isPostgres && LEVEL === "release") {
    test("a value may be nearly as large as max_allowed_packet, and a larger one is refused", async () => {
      const { db } = fixture;
      const packet = Number((await db.query(sql`select cast(@@max_allowed_packet as char) as c0`))[0]![0]);
      const lengthOf = (bytes: number) => db.query(sql`select char_length(${"é".repeat(bytes / 2)}) as c0`);
      expect(await lengthOf(packet - 1024)).toEqual([[String(packet / 2 - 512)]]);
      await expect(lengthOf(packet + 1024)).rejects.toThrow(/max_allowed_packet/);
    }, 120_000);
  }

  test("a write whose answer is lost is undone, and not sent again", async () => {
    fixture.standIn.dropConnection({ when: "after", sql: /^execute/ });
    await expect(fixture.db.execute(long(add("a")))).rejects.toMatchObject({ kind: "unavailable" });
    expect(await names()).toEqual([]);
  });

  test("its result may be too large as well, and the next long statement runs on the same connection", async () => {
    const [[large]] = await fixture.db.transaction(async (db) => {
      const rows = await db.query(long(sql`select repeat(${"é"}, 40000) as c0`));
      await db.execute(long(add("after")));
      return rows;
    });
    expect([large === "é".repeat(40_000), await names()]).toEqual([true, ["after"]]);
  });
});
