import { beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import type { Executor, Row } from "../../engine/db/database.js";
import { PIECE_BYTES, PIECES_PER_CALL } from "../../engine/db/drivers/data-api/large-results/pieces.js";
import { join, raw, sql } from "../../engine/db/sql.js";
import { DATA_API_TARGETS, useStandIn } from "../support/data-api/fixture.js";
import { describeOnOneDriver } from "../support/databases.js";

const ODD = [
  "'",
  '"',
  "\\",
  "\n",
  "\r\n",
  "\t",
  " ",
  ";",
  "-",
  ":a",
  "3:",
  "\u0001",
  "é",
  "e\u0301",
  "\ufeff",
  "\u2028",
  "語",
  "😀",
];
const shortText = fc.oneof(
  fc.string({ unit: fc.constantFrom(...ODD), maxLength: 6 }),
  fc.string({ unit: "binary", maxLength: 6 }).map((text) => text.replaceAll("\0", "")),
  fc.constantFrom("", "null", "{}", '["a"]', "007"),
);
const longText = fc.tuple(shortText, fc.integer({ min: 1, max: 12_000 })).map(([text, times]) => text.repeat(times));
const cell = fc.option(fc.oneof({ arbitrary: shortText, weight: 3 }, longText), { freq: 4 });

/** A failing `toEqual` would print megabytes. */
function expectRows(actual: readonly Row[], expected: readonly Row[]): void {
  expect(actual.length).toBe(expected.length);
  expect(actual.findIndex((row, index) => JSON.stringify(row) !== JSON.stringify(expected[index]))).toBe(-1);
}

describeOnOneDriver(DATA_API_TARGETS, "results past the Data API's limits", (target) => {
  const { dialect } = target;
  const fixture = useStandIn(target);
  const text = dialect === "postgres" ? "text" : "longtext character set utf8mb4";
  const asText = (expression: string) => raw(fixture.db.dialect.read(expression, { kind: "text" }));
  const page = sql`select a as c0, b as c1 from note where coalesce(a, '') <> ${"no such text"} order by place limit 1000`;

  /** Stores the rows in an order other than the one that they are read in. */
  async function store(rows: readonly Row[], db: Executor = fixture.db): Promise<void> {
    await db.execute(sql`delete from note`);
    const values = rows.map(([a, b], place) => sql`(${raw(String(place))}, ${a}, ${b})`).reverse();
    for (let from = 0; from < values.length; from += 100) {
      await db.execute(sql`insert into note (place, a, b) values ${join(values.slice(from, from + 100))}`);
    }
    fixture.standIn.calls.length = 0;
  }
  const filled = (letter: string): Row[] => Array.from({ length: 10 }, (_, n) => [String(n), letter.repeat(80_000)]);

  beforeAll(() => fixture.db.define(`create table note (place integer, a ${text}, b ${text})`));

  test("a result that fits takes one call", async () => {
    await store([["x".repeat(60_000), null]]);
    expectRows(await fixture.db.query(page), [["x".repeat(60_000), null]]);
    expect(fixture.standIn.calls).toHaveLength(1);
  });

  test("any rows come back whole and in order, in a transaction or not", async () => {
    const rowLists = fc.array(fc.tuple(cell, cell), { maxLength: 40, size: "max" });
    await fc.assert(
      fc.asyncProperty(rowLists, fc.nat(), fc.boolean(), async (rows: Row[], at, inTransaction) => {
        const expected = rows.toSpliced(at % (rows.length + 1), 0, [null, "é😀".repeat(11_000 + (at % 200_000))]);
        const storeAndRead = (db: Executor) => store(expected, db).then(() => db.query(page));
        expectRows(await (inTransaction ? fixture.db.transaction(storeAndRead) : storeAndRead(fixture.db)), expected);
        expect(fixture.standIn.calls.length).toBeGreaterThan(2);
        expect(fixture.standIn.openTransactions).toBe(0);
      }),
      { seed: 20_260_301, numRuns: 5, endOnFailure: true },
    );
  });

  test("1,000 rows of uneven sizes keep their order", async () => {
    const rows = Array.from({ length: 1_000 }, (_, n) => [
      String(n),
      '"\u0001'.repeat(n % 3 ? n % 7 : (n * 37) % 4_000),
    ]);
    await store(rows);
    expectRows(await fixture.db.query(page), rows);
  });

  test("20,000 small rows", async () => {
    const digits = `(${Array.from({ length: 10 }, (_, n) => `select ${n} as d`).join(" union all ")})`;
    const tables = raw(["a", "b", "c", "d", "e"].map((name) => `${digits} as ${name}`).join(", "));
    const number = "a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d";
    const rows = await fixture.db.query(
      sql`select ${asText(number)} as c0, ${"padding".repeat(5)} as c1 from ${tables} order by ${raw(number)} desc limit 20000`,
    );
    expectRows(
      rows,
      Array.from({ length: 20_000 }, (_, n) => [String(99_999 - n), "padding".repeat(5)]),
    );
    expect(fixture.standIn.calls.length).toBeGreaterThan(2);
    expect(fixture.standIn.calls.length).toBeLessThanOrEqual(10);
  });

  test.each([-1, 0, 1])("a row that ends %i bytes from the end of a call", async (distance) => {
    // The row travels as `LENGTH:TEXT-;`.
    const rows = [["x".repeat(PIECE_BYTES * PIECES_PER_CALL - 9 + distance), null]];
    await store(rows);
    expectRows(await fixture.db.query(page), rows);
  });

  test("10 MB, more than MySQL holds at a time", async () => {
    await store(Array.from({ length: 50 }, (_, n) => [`${n}é`.padStart(3, "0"), null]));
    const rows = await fixture.db.query(sql`select repeat(a, 50001) as c0 from note order by place limit 1000`);
    expectRows(
      rows,
      Array.from({ length: 50 }, (_, n) => [`${n}é`.padStart(3, "0").repeat(50_001)]),
    );
  });

  test("columns may have any names, and the statement a WITH and a closing comment", async () => {
    await store([["x".repeat(70_000), "b"]]);
    const [two, one, odd] = ["2", "1", 'selected `"n'].map((name) => raw(fixture.db.dialect.quote(name)));
    const rows = await fixture.db.query(
      sql`with kept as (select a, b from note) select a as ${two}, b as ${one}, b as ${odd}, b as n, b as encoded, b as selected from kept -- all`,
    );
    expectRows(rows, [["x".repeat(70_000), "b", "b", "b", "b", "b"]]);
  });

  test("a rival's write between two calls is not mixed in", async () => {
    await store(filled("a"));
    const rival = () => fixture.open().execute(sql`update note set b = replace(b, 'a', 'b')`);
    fixture.standIn.interleave(rival, { when: "after", sql: /^fetch|to_base64/ });
    expectRows(await fixture.db.query(page), filled("a"));
    expectRows(await fixture.db.query(page), filled("b"));
  });

  test("in a transaction, queued statements wait for all the pieces, and the transaction commits", async () => {
    await store(filled("a"));
    const [before, , after] = await fixture.db.transaction((db) =>
      Promise.all([db.query(page), db.execute(sql`update note set b = replace(b, 'a', 'b')`), db.query(page)]),
    );
    expectRows(before, filled("a"));
    expectRows(after, filled("b"));
    expect(await fixture.db.query(sql`select distinct left(b, 1) as c0 from note`)).toEqual([["b"]]);
  });

  test("in a transaction, a read of any shape gives what it gives outside one", async () => {
    const names = ["c0", "`from`", "n", "bytes", "fits", "verdict", "`a, b`", "`limit`"].map((name) =>
      dialect === "postgres" ? name.replaceAll("`", '"') : name,
    );
    const column = fc.constantFrom("a", "note.b", "concat(a, ', from (', b)", "null", "(select max(a) from note)");
    const shapes = fc.record({
      columns: fc.oneof(fc.array(column, { minLength: 1, maxLength: names.length }), fc.constant(["note.*"])),
      start: fc.constantFrom("", "\n ", "with kept as (select a, b from note) ", "/* select a, b from */ "),
      below: fc.constantFrom(0, 1, 7, 1000),
      order: fc.constantFrom("place", "place desc", "mod(place, 3), place desc"),
      limit: fc.constantFrom("", " limit 5", " limit 5 offset 2"),
      end: fc.constantFrom("", " for update", ` ${fixture.db.dialect.lockForShare}`, " -- limit 1"),
      large: fc.boolean(),
    });
    await store(Array.from({ length: 12 }, (_, n) => [String((n * 7) % 12), n % 4 ? `é'"\\${n}` : null]));
    await fc.assert(
      fc.asyncProperty(shapes, async ({ columns, start, below, order, limit, end, large }) => {
        const list = columns.map((text, n) => (text.endsWith("*") ? text : `${text} as ${names[n]}`)).join(", ");
        const select = (more: string) =>
          sql`${raw(`${start}select ${list}${more}`)} from note where place < ${raw(String(below))} and a <> ${"?"}
            ${raw(`order by ${order}${limit}${end}`)}`;
        const expected = await fixture.db.query(select(""));
        const rows = await fixture.db.transaction((db) =>
          db.query(select(large ? ", repeat('x', 65000) as padding" : "")),
        );
        expect(large ? rows.map((row) => row.slice(0, -1)) : rows).toEqual(expected);
      }),
      { seed: 20_261_225, numRuns: 60, endOnFailure: true },
    );
  });

  test("in a transaction, a row of many long TEXT columns arrives", async () => {
    const names = ["a", "b", "c", "d", "e"];
    await fixture.db.define(`create table wide (${names.map((name) => `${name} text`).join(", ")})`);
    await fixture.db.execute(raw(`insert into wide values (${names.map(() => "repeat('x', 60000)").join(", ")})`));
    const rows = await fixture.db.transaction((db) => db.query(raw(`select ${names.join(", ")} from wide`)));
    expectRows(rows, [names.map(() => "x".repeat(60_000))]);
  });

  test("in a transaction, a result that fits takes one call, and locks its rows", async () => {
    await store(filled("a").map(([a]) => [a, null]));
    const locking = sql`select a as c0 from note order by place for update`;
    await fixture.db.transaction(async (db) => {
      expect(await db.query(locking)).toHaveLength(10);
      expect(fixture.standIn.calls).toHaveLength(2);
      await expect(fixture.db.query(sql`${locking} nowait`)).rejects.toThrow(/lock/i);
    });
  });

  test.each([
    ["nulls", "null", 1, 70_000],
    ["empty texts", "''", 40, 2_000],
    ["control characters", `repeat(${dialect === "postgres" ? "chr(1)" : "char(1 using utf8mb4)"}, 100)`, 1, 2_000],
  ])("in a transaction, %s count as the answer's JSON spells them", async (_, value, width, length) => {
    const digits = `(${Array.from({ length: 10 }, (_, n) => `select ${n} as d`).join(" union all ")})`;
    const tables = ["a", "b", "c", "d", "e"].map((name) => `${digits} as ${name}`).join(", ");
    const list = Array.from({ length: width }, (_, n) => `${value} as c${n}`).join(", ");
    const select = raw(`select ${list} from ${tables} limit ${length}`);
    expect((await fixture.db.transaction((db) => db.query(select))).length).toBe(length);
  });

  test.each([
    ["BadRequestException", "Database returned more than the allowed response size limit"],
    ["DatabaseErrorException", "Packet for query is too large (70,000 > 65,536).; SQLState: S1000"],
  ] as const)("%s is taken for a size limit where its message says so", async (name, message) => {
    await store([["a", "b"]]);
    fixture.standIn.fail(name, { message });
    expect(await fixture.db.query(page)).toEqual([["a", "b"]]);
  });

  test("a connection lost between the pieces loses no rows", async () => {
    await store(filled("a"));
    fixture.standIn.dropConnection({ when: "after", sql: /^fetch|to_base64/ });
    await expect(fixture.db.query(page)).rejects.toMatchObject({ kind: "unavailable" });
    expect(fixture.standIn.openTransactions).toBe(0);
  });

  test("a result that differs on every run is read once or refused, never mixed", async () => {
    await store(filled("a"));
    const random = raw(dialect === "postgres" ? "cast(random() as text)" : "uuid()");
    const reading = fixture.db.query(sql`select ${random} as c0, b as c1 from note`);
    if (dialect === "postgres") expect(await reading).toHaveLength(10);
    else await expect(reading).rejects.toMatchObject({ kind: "unavailable", details: { retryAfter: 1 } });
  });
});
