// Searching without accents in databases that Haricot did not set up, and by index.
import { randomBytes } from "node:crypto";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { strippedColumn } from "../../engine/db/dialects/postgres-search-index.js";
import { shortHash } from "../../engine/db/migrations/names.js";
import { raw, type Sql, sql, sqlText } from "../../engine/db/sql.js";
import { defineApp, Text } from "../../engine/index.js";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { anySearch, APART, isFoundIn, SAME } from "../api/search-texts.js";
import { describeOn, describeOnInRelease, TARGETS, targetsNamed } from "../support/databases.js";
import { administer, serverUrl } from "../support/servers.js";
import { connect, type Connection, descriptionsOf, resource, useDatabase } from "./support.js";

const guest = (options = {}, max = 255) =>
  resource("Guest", { name: Text({ search: true, max }) }, { searchIndex: true, ...options });

/** With the plan of the statement that ran, where only an index on the name is cheap. */
async function searchByIndex(db: Connection, target: any, q: string) {
  let plan = "";
  const query = (statement: Sql) =>
    db.db.transaction(async (transaction) => {
      await transaction.execute(raw("set local enable_seqscan = off"));
      await transaction.execute(raw("set local enable_indexscan = off"));
      plan = (await transaction.query(sql`explain (analyze, timing off) ${statement}`)).join("\n");
      return transaction.query(statement);
    });
  const runtime = createRuntime({ ...db.parts, app: defineApp({ resources: [target] }), db: { ...db.db, query } });
  const { data } = await new Records(systemContext(runtime)).list<any>(target, { q, limit: 1000 });
  const [, candidates] = /Bitmap Index Scan on guest_name_hq.*actual rows=(\d+)/.exec(plan) ?? [];
  return { names: data.map(({ name }) => name), candidates: Number(candidates) };
}

const FILLER = "insert into guest (name) select 'No. ' || n from generate_series(1, 1500) n";
const insert = (db: Connection, names: readonly string[]) =>
  db.db.execute(
    sql`insert into guest (name) select jsonb_array_elements_text(cast(${JSON.stringify(names)} as jsonb))`,
  );
const ADDED = "Add a search index without accents on guest.name";

test("the indexed expression is the one that databases have; another needs another name for its index", () => {
  expect(shortHash(strippedColumn(sqlText`name`))).toBe("79e45c3d");
});

describeOn(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "the index without accents",
  (target) => {
    const db = useDatabase(target);
    const indexNames = async () => (await db.table("guest")).indexes.map(({ name }) => name).toSorted();

    test("joins an earlier release's index, and narrows each search without losing a row", async () => {
      const indexed = guest();
      const { fingerprint } = await db.start([indexed]);
      const [added, earlier] = await indexNames();
      await db.sql(`drop index ${added}`, FILLER);
      const searches = fc.sample(anySearch, { seed: 18, numRuns: 25 });
      const names = [...SAME.flat(), ...APART.flat(), ...searches.flatMap(({ texts }) => texts)];
      await insert(db, names);
      expect((await searchByIndex(db, indexed, "jose muller")).names).toEqual(SAME[0]);

      const report = await db.settle([indexed], { mode: "start" });
      expect([descriptionsOf(report), report.fingerprint]).toEqual([[ADDED], fingerprint]);
      expect(report.changes[0].statements).toEqual([expect.stringContaining("concurrently"), 'analyze "guest"']);
      expect(await indexNames()).toEqual([added, earlier]);
      // Earlier releases drop an index that they have no use for, if its name ends so.
      expect(added).not.toMatch(/_h[suxf][\da-f]{8}$/);

      for (const spellings of SAME) {
        const found = await searchByIndex(db, indexed, spellings[0]);
        expect([spellings[0], found.names, found.candidates < 20]).toEqual([
          spellings[0],
          names.filter((one) => isFoundIn(one, spellings[0])),
          true,
        ]);
      }
      for (const q of [...APART.map(([first]) => first), ...searches.map(({ word }) => word)])
        expect([q, (await searchByIndex(db, indexed, q)).names]).toEqual([q, names.filter((one) => isFoundIn(one, q))]);
    });

    test("is built again after a change of type, while writes go on", async () => {
      await db.start([guest({}, 40)]);
      await db.sql(FILLER);
      const { changes } = await db.settle([guest({}, 80)]);
      expect(changes.map(({ statements }) => statements[0].split(" ", 3).join(" "))).toEqual([
        expect.stringMatching(/^drop index "guest_name_hq/),
        'alter table "guest"',
        "create index concurrently",
      ]);
    });
  },
);

describeOnInRelease(targetsNamed("postgres"), "q on a PostgreSQL database", () => {
  const LATIN = ["José Müller", "JOSE MULLER", "Straße", "O'Brien", "Jos Muller"];

  test.each([
    ["UTF8", [...LATIN, "ЖУКОВ"]],
    ["SQL_ASCII", [...LATIN, "ЖУКОВ"]],
    ["LATIN1", LATIN],
    ["WIN1251", ["JOSE MULLER", "O’Brien", "ЖУКОВ"]],
    ["EUC_JP", ["José Müller", "ЖУКОВ", "がっこう"]],
  ])("in %s with the C locale finds the same, with and without an index", async (encoding, names) => {
    const name = `haricot_test_${randomBytes(6).toString("hex")}`;
    await administer("postgres", `create database ${name} template template0 encoding '${encoding}' locale 'C'`);
    const db = await connect({ env: { DATABASE_URL: serverUrl("postgres", name) }, drop: async () => {} });
    try {
      const [plain, indexed] = [guest({ searchIndex: false }), guest()];
      await db.start([indexed]);
      await db.sql(FILLER);
      for (const one of names) await db.records([plain]).create(plain, { name: one });
      for (const q of ["jose", "MÜLLER", "strasse", "oʼbrien", "жуков", "がっこ", "😀"]) {
        const expected = [q, names.filter((one) => isFoundIn(one, q))];
        expect([q, (await searchByIndex(db, plain, q)).names]).toEqual(expected);
        expect([q, (await searchByIndex(db, indexed, q)).names]).toEqual(expected);
      }
      expect((await searchByIndex(db, indexed, "müller")).candidates).toBeLessThan(10);
    } finally {
      await db.close();
      await administer("postgres", `drop database ${name} with (force)`);
    }
  });
});

describeOn(targetsNamed("postgres"), "an account that does not own the table", (target) => {
  const db = useDatabase(target);

  test("can migrate and search, and is told what the owner should run", async () => {
    const role = `haricot_test_${randomBytes(6).toString("hex")}`;
    await db.sql(
      "create extension pg_trgm",
      "create table guest (id serial primary key, name varchar(255) not null)",
      "create index on guest using gin (name gin_trgm_ops)",
      "insert into guest (name) values ('José')",
      `create role ${role} login password '${role}'`,
      `grant all on schema public to ${role}`,
      `grant select on guest to ${role}`,
    );
    const url = Object.assign(new URL(db.database.url!), { username: role, password: role });
    const limited = await connect({ env: { DATABASE_URL: url.href }, drop: async () => {} });
    try {
      const indexed = guest({ existing: true });
      const [warning] = (await limited.settle([indexed])).warnings;
      expect((await searchByIndex(limited, indexed, "jose")).names).toEqual(["José"]);
      await db.db.define(warning.split("Have the owner run: ")[1].split(";")[0]);
      expect((await limited.settle([indexed])).warnings).toEqual([]);
      expect(await searchByIndex(limited, indexed, "jose")).toEqual({ names: ["José"], candidates: 1 });
    } finally {
      await limited.close();
      await db.sql(`drop owned by ${role}`, `drop role ${role}`);
    }
  });
});

describeOn(TARGETS, "q on another application's table", (target) => {
  const db = useDatabase(target);
  const TYPES =
    target.dialect === "postgres"
      ? ['varchar(40) collate "POSIX"', "char(40)", "text collate ucs_basic"]
      : [
          "varchar(40) charset latin1",
          "char(40) charset utf8mb3 collate utf8mb3_turkish_ci",
          "text charset utf16 collate utf16_bin",
        ];

  test("finds the same in columns of any character set and collation", async () => {
    await db.sql(
      `create table guest (id integer primary key, ${TYPES.map((type, at) => `c${at} ${type}`).join(", ")})`,
      "insert into guest values (1, 'JOSÉ', 'IŞIK', 'Müller'), (2, 'Jos', null, 'Müller'), (3, null, null, null)",
    );
    const fields = Object.fromEntries(TYPES.map((_, at) => [`c${at}`, Text({ search: true, optional: true })]));
    const existing = resource("Guest", fields, { existing: true });
    const found = async (q: string) =>
      (await db.records([existing]).list<any>(existing, { q })).data.map(({ id }) => id);
    expect([
      await found("jose isik MULLER"),
      await found("muller"),
      await found("joseisik"),
      await found("李😀"),
    ]).toEqual([[1], [1, 2], [], []]);
  });
});
