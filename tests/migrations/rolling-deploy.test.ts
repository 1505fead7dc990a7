import { expect, jest, test } from "@jest/globals";
import { BelongsTo, CreatedAt, defineApp, Integer, ManyToMany, Text } from "haricot";
import { fingerprintOf } from "../../engine/db/migrations/fingerprint.js";
import { wantedTables } from "../../engine/db/migrations/wanted-tables.js";
import { CHANGE_TABLE } from "../../engine/records/tables.js";
import { HOLDER_TABLE } from "../../engine/files/tables.js";
import type { TableSpec } from "../../engine/db/tables.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { descriptionsOf, intercepted, OVER_TCP, resource, useDatabase } from "./support.js";

const person = (members: Record<string, PropertyDecorator>) => [resource("Person", members)];
const phone = Text({ optional: true });
const V1 = person({ email: Text(), phone });
const UNIQUE = person({ email: Text({ unique: true }), phone, note: Text({ optional: true, index: true }) });
const V2 = person({ email: Text({ unique: true }), mobile: Text({ optional: true, renamedFrom: "phone" }) });
const ADD_ANN = "insert into person (id, email, phone) values (1, 'ann', '555')";
const REPEAT_ANN = "insert into person (id, email) values (2, 'ann')";

const fingerprint = (resources: any[]) => fingerprintOf(wantedTables(defineApp({ resources }).model));

test("a schema has the fingerprint that release 0.1.0 stored for it", () => {
  expect(fingerprint(V1)).toBe("236ff13e14eb41e9ee90abd1b47627f6e332b4721b306763fad401a99913ffc0");
});

describeOn(TARGETS, "an old instance that starts on a newer schema", (target) => {
  const at = useDatabase(target);

  test("serves it while it fits, stops once it does not, and goes back only by migrate", async () => {
    await at.start(V1);
    await at.sql(ADD_ANN);
    await at.start(UNIQUE);
    const before = await at.snapshot();
    expect(await at.start(V1)).toMatchObject({
      outcome: "superseded",
      warnings: [expect.stringContaining("still fits the tables")],
    });
    expect(await at.snapshot()).toEqual(before);

    await at.migrate(V2, { allowDataLoss: true });
    const message = await at.refuses(V1, "The column person.phone is now called mobile.", { mode: "start" });
    expect(message).toContain("haricot migrate");
    expect(await at.start(V2)).toMatchObject({ outcome: "upToDate", warnings: [] });

    await at.settle(V1);
    await at.sql(REPEAT_ANN);
    expect((await at.rows("person", "id", "phone"))[0]).toEqual(["1", "555"]);
    expect(await at.start(V1)).toMatchObject({ outcome: "upToDate", warnings: [] });
  });
});

describeOn(OVER_TCP, "versions of a schema", (target) => {
  const at = useDatabase(target);
  const start = { mode: "start" } as const;

  test("a version that was gone back from does not return at a restart, but does by migrate", async () => {
    const unique = person({ email: Text({ unique: true }), phone });
    await at.start(V1);
    await at.start(unique);
    await at.migrate(V1);
    const message = await at.refuses(unique, "The unique key on person.email is missing.", start);
    expect(message).toContain("taken the database back");
    await at.settle(unique);
    expect((await at.start(V1)).outcome).toBe("superseded");
    expect((await at.start(unique)).outcome).toBe("upToDate");
  });

  test.each([
    ["a new required column", { email: Text(), phone, made: CreatedAt() }, "person.made needs a value"],
    ["another type", { email: Integer(), phone }, "person.email has a type that cannot hold"],
    [
      "a name that has gone to another column",
      { email: Text(), mobile: Text({ optional: true, renamedFrom: "phone" }), phone },
      "person.phone is now called mobile",
    ],
  ])("old code stops at %s", async (_, members, reason) => {
    await at.start(V1);
    await at.start(person(members));
    await at.refuses(V1, reason, start);
  });

  test("going back can keep what the newer version has added", async () => {
    await at.start(V1);
    await at.sql(ADD_ANN);
    await at.start([...person({ email: Text(), phone, made: CreatedAt() }), resource("Pet")]);
    await at.refuses(V1, "--allow-data-loss");
    await at.settle(V1, { keepUndeclared: true });
    await at.sql(REPEAT_ANN);
    expect((await at.rows("person", "id", "made")).map(([, made]) => made !== null)).toEqual([true, false]);
    expect(await at.table("pet")).toBeDefined();
    expect((await at.start(V1)).outcome).toBe("upToDate");
  });

  test("going back undoes renames of tables, join tables and chains of columns, and files and history follow", async () => {
    const own = { systemTables: [HOLDER_TABLE, CHANGE_TABLE] };
    const Tag = resource("Tag");
    const links = { tag: BelongsTo(() => Tag), tags: ManyToMany(() => Tag) };
    const old = [Tag, resource("Jar", { a: Text(), b: Text(), ...links })];
    const shifted = { b: Text({ renamedFrom: "a" }), c: Text({ renamedFrom: "b" }), ...links };
    await at.start(old, own);
    await at.sql(
      "insert into tag values (1)",
      "insert into jar values (1, 'A', 'B', 1)",
      "insert into jar_tag values (1, 1)",
    );
    await at.start([Tag, resource("Pot", shifted, { renamedFrom: "Jar" })], own);
    expect(await at.rows("pot", "b", "c")).toEqual([["A", "B"]]);
    await at.start([Tag, resource("Urn", { b: Text(), c: Text(), ...links }, { renamedFrom: "Pot" })], own);
    await at.sql(
      "insert into haricot_file_holder values ('ofA', 'urn', 'b', '1'), ('ofB', 'urn', 'c', '1')",
      "insert into haricot_change (table_name, record_id, action, changed_at) values ('urn', '1', 'update', 1)",
    );

    await at.settle(old, own);
    expect(await at.records(old).get(old[1], 1)).toMatchObject({ a: "A", b: "B", tagId: 1, tagIds: [1] });
    expect(await at.rows("haricot_file_holder", "file_id", "table_name", "column_name")).toEqual([
      ["ofA", "jar", "a"],
      ["ofB", "jar", "b"],
    ]);
    expect(await at.rows("haricot_change", "table_name")).toEqual([["jar"]]);
  });

  test("old code that this database never met stops at a rename", async () => {
    await at.start(V2);
    await at.refuses(V1, 'declare renamedFrom: "mobile"', start);
  });

  test("a newer version gives up a unique key at its start, and the older one does not put it back", async () => {
    await at.start(V2);
    expect((await at.start(person({ email: Text(), mobile: phone }))).warnings).toEqual([]);
    expect((await at.start(V2)).outcome).toBe("superseded");
    await at.sql("insert into person (id, email) values (1, 'ann')", REPEAT_ANN);
    expect(await at.rows("person", "email")).toEqual([["ann"], ["ann"]]);
  });

  test("a column under a former name is not empty because its values equal the new field's default", async () => {
    const withCode = (members: object) => person({ email: Text(), ...members });
    await at.start(withCode({ old: Text({ optional: true }) }));
    await at.sql("insert into person (id, email, old) values (1, 'ann', 'yes'), (2, 'bob', null)");
    await at.start(withCode({ fresh: Text({ default: "yes" }) }));
    await at.sql("update person set fresh = 'no' where id = 1");
    await at.refuses(withCode({ fresh: Text({ default: "yes", renamedFrom: "old" }) }), "holds data too");
  });

  test("under haricot dev, an edit that is undone takes its migration back", async () => {
    const dev = { followsEdits: true };
    await at.start(V1, dev);
    await at.sql(ADD_ANN);
    await at.start(V2, dev);
    expect(await at.start(V1, dev)).toMatchObject({ outcome: "applied", warnings: [] });
    await at.sql(REPEAT_ANN, "delete from person where id = 2");
    await at.start(V2, dev);
    expect(await at.rows("person", "mobile")).toEqual([["555"]]);
  });

  test("Haricot's own tables go by release, and the application's by version", async () => {
    const ownWith = (...columns: TableSpec["columns"]) => ({
      systemTables: [{ name: "haricot_own", columns, primaryKey: ["id"], indexes: [] }],
    });
    const id = { name: "id", type: { kind: "integer" }, nullable: false } as const;
    const earlier = ownWith(id, { ...id, name: "size" });
    const later = ownWith(id, { ...id, name: "size", nullable: true });
    await at.start(V1, earlier);
    await at.start(UNIQUE, earlier);

    const afterwards = jest.fn<(schema: object) => Promise<void>>();
    const upgraded = await at.start(V1, { ...later, afterwards });
    expect([upgraded.outcome, ...descriptionsOf(upgraded)]).toEqual(["superseded", "Make haricot_own.size optional"]);
    expect(afterwards).toHaveBeenCalledWith({ inForce: false });
    expect(await at.start(UNIQUE, earlier)).toMatchObject({ outcome: "upToDate", warnings: [] });
  });

  /** As a restart of V1 on release 0.1.0 leaves it. */
  async function damage() {
    await at.start(V1);
    await at.sql(ADD_ANN);
    await at.start(V2);
    const [key] = (await at.table("person")).indexes;
    const isMysql = target.dialect === "mysql";
    await at.sql(
      `drop index "${key.name}"${isMysql ? " on person" : ""}`,
      `alter table person add column phone varchar(255)${isMysql ? " comment 'Made by Haricot'" : ""}`,
      ...(isMysql ? [] : ["comment on column person.phone is 'Made by Haricot'"]),
      `insert into haricot_migration (format_version, fingerprint, description, applied_at)
        values (1, '${fingerprint(V1)}', 'Put this schema in force', now())`,
    );
  }

  test("where release 0.1.0 has put the old schema back, the newer one says what is true, and mends it", async () => {
    await damage();
    await at.sql(REPEAT_ANN);
    await at.refuses(V2, 'has duplicates, such as "ann"', start);
    await at.sql("delete from person where id = 2");
    expect((await at.start(V2)).warnings).toEqual([
      expect.stringContaining("person.phone has the former name of mobile, and is empty."),
    ]);
    await expect(at.sql(REPEAT_ANN)).rejects.toMatchObject({ kind: "unique" });
    await at.refuses(V1, "person.phone is now called mobile", start);

    await at.sql("update person set phone = '777'");
    await at.refuses(V2, "holds data too");
    await at.sql("update person set phone = null");
    expect(descriptionsOf(await at.settle(V2))).toEqual(["Drop the empty column person.phone"]);
    expect(await at.rows("person", "mobile")).toEqual([["555"]]);
  });

  test("an empty column that the old version fills at the last moment is not dropped", async () => {
    await damage();
    let filled = false;
    const racing = intercepted(
      at.db,
      () => {},
      async (select) => {
        if (filled || !/phone. is not null/.test(select)) return;
        filled = true;
        await at.sql("update person set phone = '777'");
      },
    );
    await expect(at.migrate(V2, {}, racing)).rejects.toThrow("Something has written to it since the plan was made");
    expect(await at.rows("person", "mobile", "phone")).toEqual([["555", "777"]]);
  });

  test("there, too, the old version changes nothing at start, and gets its data back by migrate", async () => {
    await damage();
    expect((await at.start(V1)).changes).toEqual([]);
    await at.settle(V1);
    expect(await at.rows("person", "phone")).toEqual([["555"]]);
    expect((await at.start(V1)).outcome).toBe("upToDate");
  });

  test("a schema that has given a renamed column's name to a new one is not misled by its own rename", async () => {
    const reusing = person({ email: Text(), mobile: Text({ optional: true, renamedFrom: "phone" }), phone });
    await at.start(V1);
    await at.sql(ADD_ANN);
    await at.start(reusing);
    await at.start(person({ email: Text(), cell: Text({ optional: true, renamedFrom: "mobile" }), phone }));
    await at.settle(reusing);
    expect(await at.rows("person", "mobile", "phone")).toEqual([["555", null]]);
  });
});
