// What is decided before anything is sent, and so needs no database.
import fc from "fast-check";
import { mysql } from "../../engine/db/dialects/mysql.js";
import { postgres } from "../../engine/db/dialects/postgres.js";
import { Records, sql } from "../../engine/index.js";

const DIALECTS = { postgres, mysql };
const template = (...strings: string[]): any =>
  Object.assign(strings, { raw: strings.map((text) => text.replaceAll("\\", "\\\\")) });

function clientOn(dialect: keyof typeof DIALECTS, { inTransaction = false, system = true } = {}) {
  const sent: string[] = [];
  const db = {
    dialect: DIALECTS[dialect],
    runPlain: async ({ text }) => (sent.push(text), { columns: [], rows: [], affected: 0 }),
    define: async (text) => void sent.push(text),
  };
  const transaction = inTransaction ? { open: true, beforeCommit: [] } : undefined;
  return { sent, records: new Records({ engine: {}, db, caller: { system }, transaction } as any) };
}

describe.each(["postgres", "mysql"] as const)("records.sql on %s", (dialect) => {
  const { records, sent } = clientOn(dialect);
  beforeEach(() => void sent.splice(0));
  const circular: any = {};
  circular.self = circular;

  test("is for the system alone", async () => {
    const other = clientOn(dialect, { system: false });
    await expect(other.records.sql`select 1`).rejects.toThrow("asSystem()");
    await other.records.asSystem().sql`select 1`;
    expect(other.sent).toEqual(["select 1"]);
  });

  test.each<[string, () => Promise<unknown>]>([
    ["as a tagged template", () => records.sql("select 1" as any)],
    ["as a tagged template", () => records.sql(JSON.parse('["select 1"]'))],
    ["as a tagged template", () => records.sql`select ${sql("1" as any)}`],
    ["Value 2 is undefined", () => records.sql`select ${1}, ${sql`${undefined as any}`}`],
    ["Value 1 is undefined", () => records.sql`select 1 in ${[1, undefined]}`],
    ["Value 1 is NaN", () => records.sql`select ${Number.NaN}`],
    ["Value 1 is an invalid Date", () => records.sql`select ${new Date("x")}`],
    ["Value 1 is of type Set", () => records.sql`select ${new Set()}`],
    ["Value 1 is of type function", () => records.sql`select ${() => 1}`],
    ["Value 1 is a promise", () => records.sql`select ${Promise.resolve(1)}`],
    ["holds itself", () => records.sql`select ${circular}`],
    ["Use sql.join", () => records.sql`select 1 in ${[sql`1`]}`],
    ["Value 1 is an empty list", () => records.sql`insert into t values ${[]}`],
    ["surrogate", () => records.sql`select ${"\ud800"}`],
    ["Value 1 stands inside quotes", () => records.sql`select '%${"x"}%'`],
    ["Value 1 stands inside quotes", () => records.sql`select "${sql`x`}"`],
    ["Value 1 stands inside a comment", () => records.sql`select 1 -- ${"x"}`],
    ["Value 1 stands inside a comment", () => records.sql`select 1 --${"x"}`],
    ["Value 2 stands inside a comment", () => records.sql`select ${1} /* ${"x"} */`],
    ["Value 1 stands next to another", () => records.sql`select 1 where 'ab' in (${"a"}\n${"b"})`],
    ["Value 1 stands next to another", () => records.sql`select 'a' /**/ ${"b"}`],
    ["Run a statement with records.sql", async () => sql`delete from t`],
    ["ends inside quotes", () => records.sql`select ${sql`'`} ${"x"} ${sql`'`}`],
    ["drops the backslash of \\d", () => records.sql(Object.assign(["select 'd'"], { raw: ["select '\\d'"] }))],
    ["names that are not empty", () => records.sql`select ${sql.identifier(undefined as any)}`],
    ["a fragment as the separator", () => records.sql`select ${sql.join([1, 2], " or " as any)}`],
    ["no statement", () => records.sql`-- nothing`],
    ["one statement", () => records.sql`update t set a = 1; commit`],
    ["no placeholders", () => records.sql(template(dialect === "mysql" ? "select ?" : "select $1"))],
  ])("refuses with %j", async (message, call) => {
    await expect(call()).rejects.toThrow(message);
    expect(sent).toEqual([]);
  });

  test("a value is refused or stays one literal, whatever stands around it", async () => {
    const text = fc.string({
      unit: fc.constantFrom(...Array.from("'\"`\\$-/*#\n eEa:"), "$$", "/*", "*/", "--"),
      maxLength: 8,
    });
    await fc.assert(
      fc.asyncProperty(text, text, async (before, after) => {
        sent.splice(0);
        await records
          .sql(template(`select ${before}`, after), "'; drop")
          .catch((error) => expect(error.name).toBe("TypeError"));
        if (sent.length === 0) return;
        // Read again as the statement's own text, it has no semicolon outside quotes.
        await records.sql(template(sent[0]));
        expect(sent[1]).toContain("'''; drop'");
      }),
      { numRuns: 500, seed: 1 },
    );
  });
});

test.each<[keyof typeof DIALECTS, string, boolean, string | undefined]>([
  ["postgres", "/* x */ BEGIN", false, "records.transaction"],
  ["postgres", "end", true, "records.transaction"],
  ["postgres", "rollback to savepoint a", true, "records.transaction"],
  ["postgres", "set search_path = other", true, "set local"],
  ["postgres", "set local work_mem = '1GB'", false, "inside records.transaction"],
  ["postgres", "set local work_mem = '1GB'", true, undefined],
  ["postgres", "set constraints all deferred", true, undefined],
  ["postgres", "set local time zone 'Asia/Tokyo'", true, "rely on this setting"],
  ["postgres", "select set_config('app.user', 'a', false)", true, "true as its last argument"],
  ["postgres", "select set_config('app.user', lower('a'), true)", true, undefined],
  ["postgres", "select set_config('TimeZone', 'Asia/Tokyo', true)", true, "rely on this setting"],
  ["postgres", "select pg_advisory_lock(1)", true, "pg_advisory_xact_lock"],
  ["postgres", "select pg_advisory_xact_lock(1)", true, undefined],
  ["postgres", "create temp table t (a int)", true, "on commit drop"],
  ["postgres", "create temp table t (a int) on commit drop", true, undefined],
  ["postgres", "select 1 into temp t", false, "on commit drop"],
  ["postgres", "copy t from stdin", false, "cannot stream"],
  ["postgres", "deallocate all", false, "prepared statement"],
  ["postgres", "select $$ ${x}", false, "ends inside quotes"],
  ["postgres", "create function f(int) returns int begin atomic select $1; end", false, undefined],
  ["mysql", "start transaction", false, "records.transaction"],
  ["mysql", "set autocommit = 0", false, "SET_VAR"],
  ["mysql", "set local autocommit = 0", false, "SET_VAR"],
  ["mysql", "/*!commit*/", true, "without the comment"],
  ["mysql", "use other", false, "before the table's"],
  ["mysql", "lock tables t write", false, "for update"],
  ["mysql", "create temporary table t (a int)", false, "with clause"],
  ["mysql", "truncate t", true, "outside the transaction"],
  ["mysql", "analyze table t", true, "outside the transaction"],
  ["mysql", "call p()", true, "outside the transaction"],
  ["mysql", "(select 1) union (select 2);", true, undefined],
  ["mysql", "create table event (a int); drop table t", false, "one statement"],
])("on %s, %j (in a transaction: %s)", async (dialect, text, inTransaction, refusal) => {
  const { records, sent } = clientOn(dialect, { inTransaction });
  const running = records.sql(template(text));
  await (refusal ? expect(running).rejects.toThrow(refusal) : running);
  expect(sent).toHaveLength(refusal ? 0 : 1);
});
