import { describe, expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, HasMany, Id, Text } from "haricot";
import { sourceChooser } from "../../cli/adopt/id-source.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import { resource, useDatabase } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { counter, drawBlock, fromCounter, fromSequence, HAS_SEQUENCES, SEQUENCE, sequence } from "./hibernate.js";
import { column, importCsv, useOldTables } from "./support.js";

const options = { existing: true, history: true, access: { read: anyone, write: anyone, delete: anyone } };
const named = (name: string, id: Parameters<typeof Id>[0], more = {}, own = {}) =>
  resource(name, { id: Id(id), name: Text(), ...more }, { ...options, ...own });

let inHook = async (): Promise<unknown> => undefined;
const Crate: any = named("Crate", { counter: "hibernate_sequence" }, { bottles: HasMany(() => Bottle, "crate") });
const Bottle = named("Bottle", { [SEQUENCE]: "bottle_seq" }, { crate: BelongsTo(() => Crate, { optional: true }) });
const Riddle: any = named(
  "Riddle",
  { unknownSource: true },
  { parent: BelongsTo(() => Riddle, { optional: true, onDelete: "cascade" }) },
);
const where = { sequence_name: "cork" };
const resources = [
  Crate,
  Bottle,
  named("Cork", { counter: { table: "hibernate_sequences", where, allocationSize: 50 } }),
  named("Slow", { counter: "hibernate_sequence" }, {}, { hooks: { afterWrite: () => inHook() } }),
  Riddle,
  named("Lost", { counter: "lost_seq" }),
  named("Late", { [SEQUENCE]: "late_seq" }),
];

const schemaOf = (dialect: string) => [
  ...sequence("bottle_seq", 1, `increment by 50 ${dialect === "mysql" ? "nocache" : ""}`),
  ...sequence("late_seq", 3),
  "create table hibernate_sequence (next_val bigint)",
  // Hibernate 5 inserts the row once for each entity.
  "insert into hibernate_sequence values (1), (1)",
  "create table hibernate_sequences (sequence_name varchar(255) primary key, next_val bigint)",
  "insert into hibernate_sequences values ('other', 7), ('cork', 0)",
  "create table bottle (id bigint primary key, name varchar(255), crate_id bigint)",
  "create table riddle (id bigint primary key, name varchar(255), parent_id bigint)",
  ...["crate", "cork", "slow", "lost", "late"].map(
    (name) => `create table ${name} (id bigint primary key, name varchar(255))`,
  ),
  "insert into late values (9, 'a')",
  "insert into riddle values (1, 'a', null), (2, 'b', 1)",
];

describeOn(TARGETS, "new ids beside Hibernate", (target) => {
  const api = useOldTables(target, schemaOf(target.dialect), defineApp({ resources }));
  const SOURCES = [
    { table: "bottle", size: 50, draw: () => fromSequence(api.old, "bottle_seq") },
    { table: "crate", size: 200, draw: () => fromCounter(api.old, "hibernate_sequence", 200) },
    { table: "cork", size: 50, draw: () => fromCounter(api.old, "hibernate_sequences", 50, "cork") },
  ];

  describe.each(SOURCES)("of $table", ({ table, size, draw }) => {
    const path = `${table}s`;
    const ids = async () => (await column(api, "id", table)).map(Number);
    const create = (name: string) => ({ op: "create", resource: path, data: { name } });

    test("are in no block that it holds, under either optimizer", async () => {
      const writes = [
        () => api.guest.post(`/api/${path}`, { name: "a" }),
        () => api.guest.post("/api/batch", { operations: [create("b"), create("c"), create("d")] }),
        () => importCsv(api, path, "name\ne\nf\n"),
      ];
      const held: number[] = [];
      for (const optimizer of ["pooled", "pooled-lo"] as const) {
        const hibernate = async () => void held.push(...(await drawBlock(draw(), optimizer, size)));
        for (const write of writes) {
          await hibernate();
          expect((await write()).status).toBeLessThan(300);
        }
        await Promise.all([...writes, ...writes].flatMap((write) => [write(), hibernate()]));
      }
      const own = await ids();
      expect([own.length, own.filter((id) => held.includes(id))]).toEqual([36, []]);
    });

    test("an import may give ids that nobody has drawn, and no others", async () => {
      const held = await drawBlock(draw(), "pooled-lo", size);
      const inside = await importCsv(api, path, `id,name\n${held[1]},x\n`);
      expect([inside.status, inside.text]).toEqual([422, expect.stringContaining("may still give this id")]);

      const free = held.at(-1)! + 1;
      const file = `id,name\n${free},x\n,y\n${free + 777},z\n`;
      expect((await importCsv(api, path, file, "?dryRun=true")).body).toMatchObject({ created: 3 });
      expect((await importCsv(api, path, file)).body).toMatchObject({ created: 3 });
      expect((await drawBlock(draw(), "pooled", size))[0]).toBeGreaterThan(Math.max(...(await ids())));
    });
  });

  test("a parent and its children each draw from their own source, over GraphQL too", async () => {
    const mutation = `mutation { createCrate(data: { name: "p", bottles: [{ name: "1" }, { name: "2" }] }) { id bottles { id } } }`;
    const { createCrate } = (await api.guest.graphql(mutation)).data;
    expect(createCrate.bottles[1].id - createCrate.bottles[0].id).toBe(HAS_SEQUENCES ? 50 : 1);
    expect(await column(api, "crate_id", "bottle where crate_id is not null")).toEqual([
      createCrate.id,
      createCrate.id,
    ]);
    expect(await column(api, "next_val", "hibernate_sequences where sequence_name = 'other'")).toEqual(["7"]);
  });

  if (target.driver !== "embedded")
    test("an open transaction does not keep Hibernate from its counter", async () => {
      let drawn = 0;
      inHook = async () => (drawn = await fromCounter(api.old, "hibernate_sequence", 1)());
      const { body } = await api.guest.post("/api/slows", { name: "a" });
      expect(drawn).toBeGreaterThan(body.id);
    });

  test("an unknown source offers no create, and says why; a restore needs no new id", async () => {
    const { status, body } = await api.guest.post("/api/riddles", { id: 5, name: "a" });
    expect([status, body.detail]).toEqual([403, expect.stringContaining("Riddle has to say where its ids come from")]);
    const meta = (await api.guest.get("/api/meta")).body.resources.find(({ name }: any) => name === "Riddle");
    expect(meta).toMatchObject({ can: { create: false, update: true }, createObstacle: body.detail });
    expect((await importCsv(api, "riddles", "id,name\n5,a\n")).status).toBe(403);
    await api.guest.delete("/api/riddles/1");
    expect((await api.guest.post("/api/riddles/1/restore")).body).toMatchObject({ id: 1 });
    expect(await column(api, "name", "riddle order by id")).toEqual(["a", "b"]);
  });

  test("a start reports a source that is unknown, missing or behind", () => {
    expect(api.logged.filter((line) => /ids|unknownSource/.test(line))).toEqual([
      expect.stringContaining("Riddle offers no create"),
      expect.stringContaining("the counter lost_seq, which is missing"),
      expect.stringContaining("late_seq, which gives 3 next, but late has ids up to 9"),
    ]);
  });
});

describeOn(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "sequences in several schemas",
  (target) => {
    const inSales = [
      named("Deal", { sequence: "deal_seq" }, {}, { schema: "sales" }),
      named("Lead", { sequence: "public.deal_seq" }, {}, { schema: "sales" }),
      named("Offer", { sequence: "offer_seq" }, {}, { schema: "sales", existing: false }),
    ];
    const schema = [
      "create schema sales",
      "create sequence deal_seq start 10",
      "create sequence sales.deal_seq start 500",
      ...["deal", "lead"].map((name) => `create table sales.${name} (id bigint primary key, name varchar(255))`),
    ];
    const api = useOldTables(target, schema, defineApp({ resources: inSales }));

    test("a class draws from its own schema, unless it names another", async () => {
      const ids: number[] = [];
      for (const path of ["deals", "leads", "offers"])
        ids.push((await api.guest.post(`/api/${path}`, { name: "a" })).body.id);
      expect(ids).toEqual([500, 10, 1]);
      expect(await column(api, "last_value", "sales.offer_seq")).toEqual(["1"]);
    });

    test("adopt takes the one beside the table", async () => {
      const catalog = await readCatalog(api.old.db, ["sales"]);
      const deal = catalog.tables.find(({ name }) => name === "deal")!;
      const choose = await sourceChooser(api.old.db, catalog);
      expect((await choose(deal, deal.columns[0], {})).options).toEqual({ sequence: "deal_seq" });
    });
  },
);

describeOn(TARGETS, "the source that adopt chooses", (target) => {
  const old = useDatabase(target);
  const table = (name: string, ...ids: number[]) => [
    `create table ${name} (id bigint primary key)`,
    ...ids.map((id) => `insert into ${name} values (${id})`),
  ];
  const pooled = (name: string, start: number) => sequence(name, start, "increment by 50");
  const ROWS = [
    "create table hibernate_sequences (sequence_name varchar(255), next_val bigint)",
    "insert into hibernate_sequences values ('default', 90), ('pets', 7)",
  ];
  const row = (name: string) => ({ counter: { table: "hibernate_sequences", where: { sequence_name: name } } });
  const UNKNOWN = { unknownSource: true };

  test.each<[string, (string | string[])[], object]>([
    ["none at all", [table("pets", 7)], { assigned: true }],
    ["only other tables' own", [table("pets", 7), table("vet"), pooled("vet_seq", 99)], { assigned: true }],
    [
      "the entity's, beside a shared one",
      [table("pets", 7), pooled("pet_sequence", 51), pooled("hibernate_sequence", 99)],
      { [SEQUENCE]: "pet_sequence" },
    ],
    ["JHipster's", [table("pets"), pooled("sequence_generator", 1050)], { [SEQUENCE]: "sequence_generator" }],
    ["a counter", [table("pets", 7), counter("hibernate_sequence", 8)], { counter: "hibernate_sequence" }],
    ["the table's counter", [table("pets", 7), counter("pets_seq", 101)], { counter: "pets_seq" }],
    ["the table's row", [table("pets", 7), ROWS], row("pets")],
    [
      "a counter for a narrow key",
      ["create table pets (id int primary key)", counter("pets_seq", 1)],
      { counter: { table: "pets_seq", allocationSize: 50 } },
    ],
    ["one that is behind", [table("pets", 7), counter("hibernate_sequence", 7)], UNKNOWN],
    ["one of an unusual name", [table("pets", 7), pooled("numbers", 99)], UNKNOWN],
    ["two that fit", [table("pets", 7), pooled("pets_seq", 51), pooled("pets_id_seq", 101)], UNKNOWN],
    [
      "a shared one that the other tables have left",
      [table("pets"), table("vet", 1), pooled("vet_seq", 51), pooled("hibernate_sequence", 1)],
      UNKNOWN,
    ],
  ])("%s", async (_, statements, expected) => {
    await old.sql(...statements.flat());
    const catalog = await readCatalog(old.db);
    const pets = catalog.tables.find(({ name }) => name === "pets")!;
    const { options: chosen, guess } = await (await sourceChooser(old.db, catalog))(pets, pets.columns[0], {});
    const made = statements.flat().flatMap((text) => /^create (sequence \w+)/.exec(text)?.[1] ?? []);
    await old.sql(...made.map((one) => `drop ${one}`));
    expect(chosen).toEqual(expected);
    if (expected === UNKNOWN) expect(guess).toMatch(/replace `unknownSource: true` with .*`(sequence|counter): "\w+"`/);
  });

  test("none for a tool's table, which numbers its own rows", async () => {
    await old.sql(...table("flyway_schema_history", 1), ...counter("hibernate_sequence", 8));
    const catalog = await readCatalog(old.db);
    const tool = catalog.tables.find(({ name }) => name.startsWith("flyway"))!;
    expect(await (await sourceChooser(old.db, catalog))(tool, tool.columns[0], {})).toEqual({
      options: { assigned: true },
    });
  });
});
