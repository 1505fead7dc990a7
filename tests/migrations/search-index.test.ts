import { expect, test } from "@jest/globals";
import type { Sql } from "../../engine/db/sql.js";
import { raw, sql } from "../../engine/db/sql.js";
import { defineApp, Integer, LongText, Text } from "../../engine/index.js";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { OVER_TCP, resource, useDatabase } from "./support.js";

const INDEXED = { searchIndex: true, history: false };
const searched = (options = {}) => Text({ search: true, ...options });
const note = (options = INDEXED) =>
  resource("Note", { title: searched(), body: LongText({ search: true, optional: true }), code: Text() }, options);
const descriptionsOf = ({ changes }: { changes: readonly { description: string }[] }) =>
  changes.map(({ description }) => description.replace(/_h[sq]\w{8}/g, ""));

test("searchIndex needs a table, and a field to search", () => {
  const declare = (target: any) => () => defineApp({ resources: [target] }).model;
  expect(declare(resource("Tally", { count: Integer() }, INDEXED))).toThrow("no field with search: true");
  expect(declare(resource("Report", { name: searched() }, { ...INDEXED, view: true }))).toThrow("Remove searchIndex");
});

describeOn(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "a search index",
  (target) => {
    const db = useDatabase(target);

    test("is added to a table with rows, serves q and filters with the same results, and goes again", async () => {
      const plain = note({ ...INDEXED, searchIndex: false });
      await db.start([plain]);
      await db.sql(
        "insert into note (title, body, code) select md5(cast(n as text)), 'body ' || n, 'c' from generate_series(1, 5000) n",
        "insert into note (title, body, code) values ('Oak LAMP', null, 'c'), ('x', 'clamps, 100%_sure', 'c'), ('100 sure', null, 'lamp')",
      );
      const indexed = note();
      expect(descriptionsOf(await db.settle([indexed], { mode: "start" }))).toEqual([
        "Add the extension pg_trgm",
        "Add a search index on note.title",
        "Add a search index on note.body",
        "Add a search index without accents on note.title",
        "Add a search index without accents on note.body",
      ]);
      await db.sql("analyze note");

      let last: Sql;
      const watched = { ...db.db, query: (statement: Sql) => db.db.query((last = statement)) };
      const app = defineApp({ resources: [indexed] });
      const records = new Records(systemContext(createRuntime({ ...db.parts, app, db: watched })));
      for (const [request, titles] of [
        [{ q: "lamp" }, ["Oak LAMP", "x"]],
        [{ q: "100%_sure" }, ["x"]],
        [{ filter: { title: { startsWith: "oak l" } } }, ["Oak LAMP"]],
      ] as const) {
        expect((await records.list<any>(indexed, request)).data.map(({ title }) => title)).toEqual(titles);
        const plan = await db.db.transaction(async (transaction) => {
          // On so few rows a scan is about as cheap.
          await transaction.execute(raw("set local enable_seqscan = off"));
          return transaction.query(sql`explain ${last}`);
        });
        expect(plan.join("\n")).toMatch(/Bitmap Index Scan on note_title_h/);
      }

      expect(descriptionsOf(await db.settle([plain])).toSorted()).toEqual([
        "Drop index note_body",
        "Drop index note_body",
        "Drop index note_title",
        "Drop index note_title",
      ]);
    });
  },
);

describeOn(OVER_TCP, "search indexes", (target) => {
  const db = useDatabase(target);

  if (target.dialect === "mysql") {
    test("are left out with a warning, and search works", async () => {
      const indexed = note();
      const { warnings } = await db.settle([indexed]);
      expect(warnings).toEqual([expect.stringContaining("note gets no search index")]);
      await db.records([indexed]).create<any>(indexed, { title: "Clamps", code: "c" });
      expect((await db.records([indexed]).list(indexed, { q: "LAMP" })).data).toHaveLength(1);
    });
    return;
  }

  test("follow a rename, and the plain one a wider type, without being built again", async () => {
    await db.settle([resource("Jar", { name: searched() }, INDEXED)]);
    const title = LongText({ search: true, renamedFrom: "name" });
    const changes = descriptionsOf(await db.settle([resource("Pot", { title }, { ...INDEXED, renamedFrom: "Jar" })]));
    expect(changes.filter((text) => text.includes("index"))).toEqual([
      "Drop index jar_name",
      "Rename index jar_name to pot_title",
      "Add a search index without accents on pot.title",
    ]);
    const renamed = resource("Pot", { label: LongText({ search: true, renamedFrom: "title" }) }, INDEXED);
    expect(descriptionsOf(await db.settle([renamed])).filter((text) => text.includes("index"))).toEqual([
      "Rename index pot_title to pot_label",
      "Rename index pot_title to pot_label",
    ]);
  });

  test("go before their column takes another type", async () => {
    await db.settle([resource("Jar", { name: searched(), size: searched() }, INDEXED)]);
    await db.settle([resource("Jar", { name: searched(), size: Integer() }, INDEXED)], { allowDataLoss: true });
    expect((await db.table("jar")).indexes).toMatchObject([
      { name: expect.stringContaining("jar_name_hq") },
      { columns: ["name"], searches: true },
    ]);
  });

  test("on another application's table wait for migrate, and use the indexes and the extension that it has", async () => {
    await db.sql(
      "create schema tools",
      "create extension pg_trgm schema tools",
      "create table jar (id serial primary key, name varchar(255), maker text, code char(8))",
      "create index theirs on jar using gist (maker tools.gist_trgm_ops)",
      "create index partial on jar using gin (name tools.gin_trgm_ops) where id > 5",
    );
    const jar = resource("Jar", { name: searched(), maker: searched(), code: searched({ max: 8 }) }, INDEXED);
    expect((await db.start([jar])).warnings).toEqual([
      "jar.name has no search index yet. Run `haricot migrate`.",
      expect.stringContaining("jar.code is character(8), which can have no search index"),
      "jar.maker has no search index yet. Run `haricot migrate`.",
    ]);
    expect(descriptionsOf(await db.settle([jar]))).toEqual([
      "Add a search index on jar.name",
      "Add a search index without accents on jar.name",
      "Add a search index without accents on jar.maker",
    ]);
    await db.sql("drop table jar", "drop schema tools cascade");
  });
});
