import { expect, test } from "@jest/globals";
import { BelongsTo, ManyToMany, Text } from "haricot";
import { describeOn, TARGETS } from "../support/databases.js";
import { descriptionsOf, resource, useDatabase } from "./support.js";

describeOn(TARGETS, "classes that are declared as existing", (target) => {
  const at = useDatabase(target);
  const existing = { existing: true };
  const JARS = "create table jar (id int primary key, name varchar(255))";
  const LIDS = "create table lid (id int primary key, jar_id int)";
  const Jar = resource("Jar", { name: Text() }, existing);
  const lidWith = (members: Record<string, PropertyDecorator>) => resource("Lid", members, existing);

  test("the wrong database is named as the cause, and gets no table at all", async () => {
    const cause = target.driver === "embedded" ? "This is the embedded database" : "not the database that was adopted";
    for (const options of [{ mode: "start" }, { mode: "migrate" }, { plan: true }] as const)
      expect(await at.refuses([Jar, resource("Note")], cause, options)).toContain("- jar, for Jar");
    expect(await at.tables()).toEqual([]);
  });

  test("a table, view or join table that has gone stops the run, unless its relation is new", async () => {
    await at.sql(JARS, LIDS);
    await at.settle([Jar]);
    await at.refuses([Jar, resource("Box", {}, { ...existing, view: true })], "- box, for Box", { mode: "start" });
    await at.refuses([Jar, lidWith({ jars: ManyToMany(() => Jar) })], "- lid_jar, for Lid.jars");
    const report = await at.settle([Jar, lidWith({ jars: ManyToMany(() => Jar, { existing: false }) })]);
    expect(descriptionsOf(report)).toContain("Create table lid_jar");
  });

  test("a foreign key gets an index only when the class asks for one", async () => {
    await at.sql(JARS, LIDS);
    const onLids = async (index: boolean) =>
      descriptionsOf(await at.settle([Jar, lidWith({ jar: BelongsTo(() => Jar, { index }) })])).filter((text) =>
        text.includes("lid"),
      );
    expect(await onLids(false)).toEqual([]);
    expect(await onLids(true)).toEqual(["Add an index on lid.jar_id"]);
  });
});
