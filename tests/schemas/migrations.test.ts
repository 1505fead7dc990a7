import { afterEach, expect, test } from "@jest/globals";
import { BelongsTo, Id, ManyToMany, Text } from "haricot";
import { defineApp } from "../../engine/app.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import { misfitsOfModel } from "../../engine/db/migrations/fit.js";
import { tableComment } from "../../engine/db/migrations/ownership.js";
import { tableName } from "../../engine/model/table-ref.js";
import { readForeignTables } from "../../engine/zone/read-tables.js";
import { descriptionsOf, resource, useDatabase } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { otherSchemas, ownSchemaOf } from "./support.js";

describeOn(TARGETS, "migrating several schemas", (target) => {
  const at = useDatabase(target);
  const { sales, archive, drop } = otherSchemas(target, "sales", "archive");
  const isMysql = target.dialect === "mysql";
  afterEach(() => (isMysql ? drop() : at.sql(`drop schema if exists ${sales}, ${archive} cascade`)));
  const own = () => ownSchemaOf(target, at.database.url);
  const tables = async () =>
    (await readCatalog(at.db, [sales, archive])).tables.filter(({ name }) => !name.startsWith("haricot_"));
  const names = async () => (await tables()).map(tableName).toSorted();
  const jarIn = (schema?: string, more = {}, name = "Jar") =>
    resource(name, { name: Text({ unique: true }) }, { schema, ...more });

  test("a missing schema is made, and keys, indexes and join tables reach across", async () => {
    const Jar = jarIn();
    const members = (index: boolean) => ({
      name: Text({ index }),
      jar: BelongsTo(() => Jar),
      spares: ManyToMany(() => Jar),
      samples: ManyToMany(() => Jar, { schema: null }),
    });
    const salesJar = (index: boolean) => resource("SalesJar", members(index), { schema: sales, table: "jar" });
    expect(descriptionsOf(await at.settle([Jar, salesJar(true)], { mode: "start" }))).toContain(
      `Create schema ${sales}`,
    );
    expect(await names()).toEqual(["jar", "sales_jar_sample", `${sales}.jar`, `${sales}.sales_jar_spare`].toSorted());
    const made = (await tables()).find(({ name, schema }) => name === "jar" && schema === sales)!;
    expect(made.foreignKeys.map(({ table }) => table)).toEqual([{ name: "jar" }]);

    const later = [Jar, salesJar(false)];
    expect(descriptionsOf(await at.settle(later))).toEqual([expect.stringMatching(/^Drop index jar_name_hx/)]);
    const misfits = () => misfitsOfModel(at.db, defineApp({ resources: later }).model, []);
    expect(await misfits()).toEqual([]);
    await at.sql(`alter table ${sales}.jar drop column name`);
    expect(await misfits()).toEqual([{ kind: "missing", reason: expect.stringContaining(`${sales}.jar.name`) }]);
  });

  test("a table that is made there draws on its own sequence, is indexed while in use, and counts as Haricot's", async () => {
    const version = (unique: boolean) => [
      resource("Jar", { id: Id({ sequence: "jar_ids" }), name: Text({ unique, index: !unique }) }, { schema: sales }),
    ];
    const first = version(false);
    await at.settle(first);
    expect(await at.records(first).create(first[0], { name: "first" })).toMatchObject({ id: 1 });
    const many = Array.from({ length: 1_000 }, (_, n) => `(${n + 2}, '${n}')`);
    await at.sql(`insert into ${sales}.jar (id, name) values ${many.join()}`);
    await at.settle(version(true));
    expect((await tables())[0].indexes).toMatchObject([{ columns: ["name"], unique: true }]);
    expect(await readForeignTables(at.db, [{ schema: sales, name: "jar" }])).toEqual([]);
  });

  test("naming the connection's own schema changes nothing, and cannot declare a table twice", async () => {
    const { fingerprint } = await at.settle([jarIn()]);
    expect(await at.start([jarIn(own())])).toMatchObject({ fingerprint, changes: [], warnings: [] });
    await at.refuses([jarIn(), jarIn(own(), { table: "jar" }, "Pot")], "Pot and Jar both have the table jar");
  });

  test("renamedFrom moves a table with its rows and join table, and going back undoes that", async () => {
    const Lid = resource("Lid");
    const version = (name: string, options = {}) => [
      resource(name, { name: Text({ unique: true }), lids: ManyToMany(() => Lid) }, options),
      Lid,
    ];
    const first = version("Jar");
    await at.settle(first);
    await at.sql("insert into jar (name) values ('honey')");
    const second = version("Jar", { schema: sales, renamedFrom: "Jar" });
    await at.settle(second, { mode: "start" });
    expect(await names()).toEqual(["lid", `${sales}.jar`, `${sales}.jar_lid`].toSorted());
    await at.settle(version("Pot", { schema: archive, renamedFrom: `${sales}.jar` }));
    expect(await names()).toEqual(["lid", `${archive}.pot`, `${archive}.pot_lid`].toSorted());

    await at.refuses(first, `The table jar is now called ${archive}.pot`, { mode: "start" });
    await at.settle(first);
    expect(await names()).toEqual(["jar", "jar_lid", "lid"]);
    expect(await at.rows("jar", "name")).toEqual([["honey"]]);
  });

  test("a table is still known once no class names its schema, and another application's is left alone", async () => {
    await at.settle([jarIn(sales)]);
    // As an application that lives in that schema marks a table, and as one that lives in a third does.
    for (const [name, schema] of [["box"], ["tin", sales]] as [string, string?][]) {
      const comment = `'${tableComment({ name, schema })}'`;
      const table = `${sales}.${name}`;
      await at.sql(
        `create table ${table} (id int primary key)`,
        `create index ${name}_id_hx00000000 on ${table} (id)`,
        isMysql ? `alter table ${table} comment ${comment}` : `comment on table ${table} is ${comment}`,
      );
    }
    const rest = [resource("Box", {}, { schema: sales, existing: true })];
    expect(await at.migrate([jarIn(sales), ...rest])).toMatchObject({ changes: [] });
    const { warnings } = await at.start([resource("Lid")]);
    expect(warnings).toEqual([expect.stringContaining(`declare renamedFrom: "${sales}.jar"`)]);
    expect(descriptionsOf(await at.settle([resource("Lid")], { allowDataLoss: true }))).toEqual([
      `Drop table ${sales}.jar`,
    ]);
  });

  test("an existing table's schema is never made, and a namesake does not stand in for the table", async () => {
    await at.sql("create table jar (id int primary key, name varchar(255))");
    await at.refuses([jarIn(sales, { existing: true })], `- ${sales}.jar, for Jar`);
    expect((await readCatalog(at.db, [sales])).schemas).toEqual([]);
  });
});
