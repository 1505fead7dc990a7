// Plans at a million rows are read by bench/plans.mjs. These are the ones that a small table shows too.
import { expect, test } from "@jest/globals";
import { raw, type Sql, sql } from "../../engine/db/sql.js";
import { defineApp, Integer, Resource, Text } from "../../engine/index.js";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { describeOn } from "../support/databases.js";
import { OVER_TCP, resource, useDatabase } from "./support.js";

const ROWS = 20_000;

describeOn(OVER_TCP, "a declared index", (target) => {
  const db = useDatabase(target);
  const isPostgres = target.dialect === "postgres";
  const NUMBERS = isPostgres
    ? `generate_series(1, ${ROWS}) seq`
    : `json_table(concat('[0', repeat(',0', ${ROWS - 1}), ']'), '$[*]' columns (seq for ordinality)) numbers`;

  /** The most rows that any step of the statement's plan reads. */
  async function rowsRead(statement: Sql): Promise<number> {
    const isMariadb = String(await db.db.query(sql`select version()`)).includes("MariaDB");
    const explain = isPostgres
      ? "explain (analyze, format json)"
      : isMariadb
        ? "analyze format=json"
        : "explain analyze";
    const plan = String(await db.db.query(sql`${raw(explain)} ${statement}`));
    const counts = [
      ...plan.matchAll(/(?:"(?:Actual Rows|Rows Removed by Filter|r_rows)": |actual time=\S+ rows=)(\d+)/g),
    ];
    expect(counts).not.toEqual([]);
    return Math.max(...counts.map(([, count]) => Number(count)));
  }

  /** `idsOf` checks that its list reads few rows. */
  function watching(type: any) {
    let last: Sql;
    const watched = { ...db.db, query: (statement: Sql) => db.db.query((last = statement)) };
    const app = defineApp({ resources: [type] });
    const records = new Records(systemContext(createRuntime({ ...db.parts, app, db: watched })));
    async function idsOf(request: object) {
      const { data } = await records.list<any>(type, { limit: 2, ...request });
      expect(await rowsRead(last)).toBeLessThan(100);
      return data.map(({ id }) => id);
    }
    return { records, idsOf };
  }

  test("finds a page among thousands of ties, and a value in any letter case, without reading the rest", async () => {
    const members = { grade: Integer({ index: true }), code: Text({ max: 20, unique: true, ignoreCase: true }) };
    const jar = resource("Jar", members, { history: false });
    await db.settle([jar]);
    await db.sql(
      `insert into jar (id, grade, code) select seq, seq % 2, concat('Code', seq) from ${NUMBERS}`,
      isPostgres ? "analyze jar" : "analyze table jar",
    );
    const { records, idsOf } = watching(jar);
    const halfway = async (sort: string[]) => (await records.list(jar, { sort, offset: ROWS / 4, limit: 1 })).next;

    expect(await idsOf({ sort: ["grade"] })).toEqual([2, 4]);
    expect(await idsOf({ sort: ["grade"], after: await halfway(["grade"]) })).toEqual([10_004, 10_006]);
    expect(await idsOf({ sort: ["-grade"], after: await halfway(["-grade"]) })).toEqual([9_997, 9_995]);
    expect(await idsOf({ filter: { code: { in: ["cODE19000", "code7"] } } })).toEqual([7, 19_000]);
  });

  test("on a composite key finds a record and a page, also where a part is padded text", async () => {
    @Resource({ key: ["depot", "place"], existing: true, history: false })
    class Bin {
      id!: string;
      @Text() depot!: string;
      @Integer() place!: number;
    }
    await db.sql(
      "create table bin (depot char(8), place int, primary key (depot, place))",
      `insert into bin select concat('d', seq % 2), seq from ${NUMBERS}`,
      isPostgres ? "analyze bin" : "analyze table bin",
    );
    const { records, idsOf } = watching(Bin);
    expect(await idsOf({ filter: { id: { in: ["d1~7", "d0~19000"] } } })).toEqual(["d0~19000", "d1~7"]);
    const halfway = async (sort: string[]) => (await records.list(Bin, { sort, offset: ROWS / 4, limit: 1 })).next;
    expect(await idsOf({ after: await halfway([]) })).toEqual(["d0~10004", "d0~10006"]);
    expect(await idsOf({ sort: ["-id"], after: await halfway(["-id"]) })).toEqual(["d1~9997", "d1~9995"]);
  });

  if (!isPostgres) {
    test("on another application's column that minds letter case does not change what ignoreCase finds", async () => {
      await db.sql(
        "create table jar (id int primary key, code varchar(20) collate utf8mb4_bin unique)",
        "insert into jar values (1, 'Oak'), (2, 'Elm')",
      );
      const jar = resource("Jar", { code: Text({ max: 20, ignoreCase: true }) });
      expect((await db.records([jar]).list(jar, { filter: { code: { eq: "oAK" } } })).data).toMatchObject([{ id: 1 }]);
    });
  }
});
