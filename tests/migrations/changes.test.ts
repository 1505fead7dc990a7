import { randomUUID } from "node:crypto";
import { expect, test } from "@jest/globals";
import { BelongsTo, BigInteger, Bool, CreatedAt, DateOnly, Decimal, Enum, Id, Integer } from "haricot";
import { Json, LongText, ManyToMany, Text, Timestamp, Uuid } from "haricot";
import { IDEMPOTENCY_TABLE } from "../../engine/records/tables.js";
import sample from "../../schema/index.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { everyType } from "../support/every-type.js";
import { OVER_TCP, resource, useDatabase } from "./support.js";

describeOn(TARGETS, "safe changes", (target) => {
  const at = useDatabase(target);

  test.each([
    ["the sample", sample],
    ["every type", everyType],
  ])("%s is created, and a second run changes nothing", async (_, app) => {
    expect(await at.start(app)).toMatchObject({ outcome: "applied", warnings: [] });
    const before = await at.snapshot();
    expect(before.tables.map(({ name }) => name)).toEqual(
      expect.arrayContaining(app.model.resources.map(({ table }) => table.name)),
    );
    expect(await at.migrate(app)).toMatchObject({ outcome: "upToDate", changes: [], warnings: [] });
    expect(await at.snapshot()).toEqual(before);
  });

  test("tables, columns, indexes and wider types apply at start, and keep the rows", async () => {
    await at.start([resource("Jar", { name: Text({ max: 5 }), size: Integer(), cost: Decimal(), note: Text() })]);
    await at.sql("insert into jar (name, size, cost, note) values ('é😀', 7, 19.90, 'a')");
    const Lid = resource("Lid", {}, { table: "order" });
    const Jar = resource("Jar", {
      id: Id({ type: "bigint" }),
      name: Text({ max: 50, unique: true, ignoreCase: true }),
      size: BigInteger({ index: true }),
      cost: Decimal({ precision: 20, scale: 4 }),
      note: LongText({ optional: true }),
      lid: BelongsTo(() => Lid, { optional: true }),
    });
    await at.settle([Jar, Lid], { mode: "start", systemTables: [IDEMPOTENCY_TABLE] });

    const records = at.records([Jar, Lid]);
    expect(await records.get(Jar, 1)).toMatchObject({ name: "é😀", size: "7", cost: "19.9000", note: "a" });
    const wide = { name: "x".repeat(50), size: "9007199254740993", cost: "1234567890123456.0001", note: null };
    expect(await records.create<any>(Jar, wide)).toMatchObject({ id: "2", ...wide });
    await expect(at.sql("update jar set name = 'É😀' where id = 2")).rejects.toMatchObject({ kind: "unique" });
    await expect(at.sql("update jar set lid_id = 9")).rejects.toMatchObject({ kind: "foreignKey" });
    const key = target.dialect === "postgres" ? ",id" : "";
    expect((await at.table("jar")).indexes.map(({ columns }) => columns.join()).toSorted()).toEqual([
      `lid_id${key}`,
      "name",
      `size${key}`,
    ]);
  });

  test("a new required column on a filled table needs a default, and says so", async () => {
    await at.start([resource("Jar")]);
    await at.sql("insert into jar values (1), (2)");
    await at.refuses(
      [resource("Jar", { colour: Text() }), resource("Lid")],
      "Jar.colour (jar.colour) is new and required, but jar has rows. Give it a default, or make it optional.",
    );

    const awkward = "it's \\ 100% :a ? $1 é😀";
    const defaults = { a: awkward, b: awkward, c: false, d: 0, e: "0.00", f: "2026-03-01", g: "B", h: { k: awkward } };
    const Jar = resource("Jar", {
      a: Text({ default: defaults.a }),
      b: LongText({ default: defaults.b }),
      c: Bool({ default: defaults.c }),
      d: Integer({ default: defaults.d }),
      e: Decimal({ default: defaults.e }),
      f: DateOnly({ default: defaults.f }),
      g: Enum(["A", "B"], { default: "B" }),
      h: Json({ default: defaults.h }),
      due: Timestamp({ default: new Date("2026-03-01T09:30:00.123Z") }),
      token: Uuid({ default: randomUUID, unique: true }),
      made: CreatedAt(),
    });
    await at.settle([Jar], { mode: "start" });
    const { data } = await at.records([Jar]).list<any>(Jar);
    expect(data[0]).toMatchObject({ ...defaults, due: new Date("2026-03-01T09:30:00.123Z") });
    expect(data[0].token).not.toBe(data[1].token);
    expect(data[0].made.getUTCFullYear()).toBeGreaterThan(2000);
    expect((await at.table("jar")).columns.filter(({ nullable }) => nullable)).toEqual([]);
  });

  test("renamedFrom keeps the data of a column, a relation, a table and its join table", async () => {
    const Tag = resource("Tag");
    const tags = ManyToMany(() => Tag);
    await at.start([Tag, resource("Jar", { name: Text({ unique: true }), tag: BelongsTo(() => Tag), tags })]);
    await at.sql(
      "insert into tag values (1)",
      "insert into jar values (1, 'a', 1)",
      "insert into jar_tag values (1, 1)",
    );
    const members = {
      fullTitle: Text({ unique: true, max: 300, renamedFrom: "name" }),
      mainTag: BelongsTo(() => Tag, { renamedFrom: "tag" }),
      tags,
    };
    const Pot = resource("Pot", members, { renamedFrom: "Jar" });
    const { changes } = await at.settle([Tag, Pot], { mode: "start" });
    expect(changes.filter(({ losesData }) => losesData)).toEqual([]);
    expect(await at.records([Tag, Pot]).get(Pot, 1)).toMatchObject({ fullTitle: "a", mainTagId: 1, tagIds: [1] });
    expect(await at.table("jar")).toBeUndefined();
  });

  test("a plan is the SQL of the run, changes nothing, and the run is recorded", async () => {
    const schema = [resource("Jar", { name: Text({ index: true }) })];
    const plan = await at.migrate(schema, { plan: true });
    expect(await at.tables()).toEqual([]);
    expect((await at.migrate(schema)).changes).toEqual(plan.changes);
    const history = await at.rows("haricot_migration", "id", "format_version", "description", "statements");
    expect(history.filter((row) => row[3] !== null).map((row) => row.slice(1))).toEqual(
      plan.changes.slice(1).map(({ description, statements }) => ["1", description, statements.join(";\n")]),
    );
  });
});

describeOn(OVER_TCP, "keys, rules and hints", (target) => {
  const at = useDatabase(target);

  test("a wider key takes the columns that point to it along", async () => {
    const schema = (id: PropertyDecorator) => {
      const Lid = resource("Lid", { id });
      return [Lid, resource("Jar", { lid: BelongsTo(() => Lid), spares: ManyToMany(() => Lid) })];
    };
    await at.start(schema(Id()));
    await at.sql("insert into lid values (1)", "insert into jar values (1, 1)", "insert into jar_spare values (1, 1)");
    await at.settle(schema(Id({ type: "bigint" })), { mode: "start" });
    await at.sql("insert into lid values (5000000000)", "insert into jar values (2, 5000000000)");
    await at.sql("insert into jar_spare values (2, 5000000000)");
    await expect(at.sql("delete from lid where id = 1")).rejects.toMatchObject({ kind: "foreignKey" });
  });

  test("a rule that the rows break is refused, with every reason at once", async () => {
    await at.start([resource("Jar", { name: Text(), size: Integer({ optional: true }), lidId: Integer() })]);
    await at.sql("insert into jar values (1, 'Same', null, 4), (2, 'same', 1, 4)");
    const Lid = resource("Lid");
    const stricter = (size: PropertyDecorator) => [
      Lid,
      resource("Jar", { name: Text({ unique: true, ignoreCase: true }), size, lid: BelongsTo(() => Lid) }),
    ];
    const message = await at.refuses(stricter(Integer()), "Jar.size (jar.size) is required, but is null in 1 row");
    expect(message).toMatch(/Jar.name is unique, but jar has duplicates, such as "same"/i);
    expect(message).toContain('points to lid, which has no record for 2 rows, such as "4"');
  });

  test("defaults, optionality, unique keys and delete rules follow the class", async () => {
    const Lid = resource("Lid");
    const lid = (onDelete: "refuse" | "cascade") => BelongsTo(() => Lid, { onDelete, unique: onDelete === "refuse" });
    await at.start([
      Lid,
      resource("Jar", { name: Text({ unique: true }), size: Integer({ optional: true }), lid: lid("refuse") }),
    ]);
    await at.sql("insert into lid values (1)", "insert into jar values (1, 'a', null, 1)");
    await at.settle([
      Lid,
      resource("Jar", { name: Text({ optional: true }), size: Integer({ default: 3 }), lid: lid("cascade") }),
    ]);
    await at.sql("insert into jar (id, name, lid_id) values (2, 'a', 1), (3, null, 1)");
    expect((await at.rows("jar", "size")).flat()).toEqual(["3", "3", "3"]);
    await at.sql("delete from lid");
    expect(await at.rows("jar", "id")).toEqual([]);
  });

  test("a rename with no hint drops nothing, and the hint can still come later", async () => {
    await at.start([resource("Jar", { name: Text() })]);
    await at.sql("insert into jar (name) values ('a')");
    await at.refuses([resource("Jar", { title: Text() })], 'declare renamedFrom: "name"');
    const { warnings } = await at.start([resource("Jar", { title: Text({ optional: true }) })]);
    expect(warnings).toEqual([expect.stringContaining("Its data is kept")]);
    await at.settle([resource("Jar", { title: Text({ renamedFrom: "name" }) })]);
    expect(await at.rows("jar", "title")).toEqual([["a"]]);
  });
});
