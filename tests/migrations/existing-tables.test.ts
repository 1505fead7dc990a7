import { expect, test } from "@jest/globals";
import { Decimal, Integer, Text } from "haricot";
import { defineApp } from "../../engine/app.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import { planMigration } from "../../engine/db/migrations/planning/plan-migration.js";
import { wantedTables } from "../../engine/db/migrations/wanted-tables.js";
import { SAMPLE_WITHOUT_DATA as sample, startApi } from "../support/api.js";
import { describeOn, type Target, TARGETS } from "../support/databases.js";
import { OVER_TCP, resource, useDatabase } from "./support.js";

const SERVERS = TARGETS.filter(({ driver }) => driver !== "embedded");

function spellingOf({ dialect }: Target) {
  const isMysql = dialect === "mysql";
  const key = `id ${isMysql ? "bigint unsigned auto_increment" : "bigserial"} primary key`;
  const latin = isMysql ? "default charset = latin1" : "";
  return { isMysql, key, latin };
}

describeOn(SERVERS, "another application's tables", (target) => {
  const at = useDatabase(target);
  const { key, latin } = spellingOf(target);

  test("a person table with rows is served unchanged, and new tables take its key's type", async () => {
    await at.sql(
      `create table person (${key}, name varchar(255), surname varchar(45)) ${latin}`,
      "insert into person (name, surname) values ('Zoë', 'Müller'), ('Ada', null)",
    );
    const before = await at.table("person");
    const api = await startApi(at.database);
    try {
      const admin = await api.signIn("admin");
      expect((await admin.get("/api/persons")).body.data).toEqual([
        { id: 1, name: "Zoë", surname: "Müller" },
        { id: 2, name: "Ada", surname: null },
      ]);
      expect((await admin.patch("/api/persons/2", { name: "Adá" })).body).toMatchObject({ surname: null });
      expect((await admin.post("/api/persons", { name: "A", surname: "x".repeat(46) })).status).toBe(422);
      await admin.post("/api/items", { name: "Lamp", model: "L", price: "1", qty: 1, ownerId: 1 });
      expect(await admin.graphql(`{ persons(q: "MÜLL") { nodes { items { name } } } }`)).toEqual({
        data: { persons: { nodes: [{ items: [{ name: "Lamp" }] }] } },
      });
      expect(api.logged.join()).toContain("Person.surname (person.surname) needs varchar(120)");
    } finally {
      await api.stop();
    }
    expect(await at.table("person")).toEqual(before);
    expect((await at.table("item")).columns.at(-1)).toMatchObject({ sqlType: before.columns[0].sqlType });
    await expect(at.sql("delete from person where id = 1")).rejects.toMatchObject({ kind: "foreignKey" });
  });
});

describeOn(OVER_TCP, "migrating another application's tables", (target) => {
  const at = useDatabase(target);
  const { isMysql, key, latin } = spellingOf(target);

  test("Spring's account tables stop the start until migrate adds enabled, and the old inserts go on", async () => {
    const pointer = isMysql ? "bigint unsigned" : "bigint";
    await at.sql(
      `create table users (${key}, username varchar(120) not null unique, password varchar(60) not null) ${latin}`,
      `create table user_role (${key}, name varchar(120) unique)`,
      `create table user_role_list (id_user ${pointer} not null, id_role ${pointer} not null,
        foreign key (id_user) references users (id), foreign key (id_role) references user_role (id))`,
      "insert into users (username, password) values ('ada', 'old hash')",
      "insert into user_role (name) values ('ROLE_USER')",
      "insert into user_role_list values (1, 1)",
    );
    await at.refuses(sample, "Run `haricot migrate` to add it", { mode: "start" });
    const { changes } = await at.settle(sample);
    expect(changes.map(({ description }) => description).filter((text) => / users?[._]/.test(text))).toEqual([
      expect.stringMatching(/^Change users.password from .*\(60\) to varchar\(255\)$/),
      "Add column users.enabled",
    ]);
    await at.sql("insert into users (username, password) values ('bob', 'old hash')");

    const api = await startApi(at.database);
    try {
      expect(
        (await (await api.signIn("admin")).get("/api/users?fields=username,enabled,roleIds")).body.data,
      ).toMatchObject([
        { username: "ada", enabled: true, roleIds: [1] },
        { username: "bob", enabled: true, roleIds: [] },
        { username: "admin", enabled: true },
      ]);
    } finally {
      await api.stop();
    }
    expect((await at.rows("user_role", "name")).flat()).toContain("ROLE_ADMIN");
  });

  test("a column that a foreign key points to is not widened, on a server that ignores the case of table names", async () => {
    await at.sql(
      `create table jar (${key}, code varchar(5) unique, name varchar(5))`,
      `create table lid (${key}, jar_code varchar(5), foreign key (jar_code) references jar (code))`,
    );
    // With lower_case_table_names = 2, a table keeps its letter case and the keys that point to it may not.
    const found = await readCatalog(at.db);
    const tables = found.tables.map((table) => (table.name === "jar" ? { ...table, name: "Jar" } : table));
    const catalog = { ...found, tables, tableKey: (name: string) => name.toLowerCase() };
    const specs = wantedTables(defineApp({ resources: [resource("Jar", { code: Text(), name: Text() })] }).model);
    const request = { specs, systemOnly: false, moves: [], systemTables: [], keepsUndeclared: true };
    const { warnings } = await planMigration(at.db, catalog, { ...request, mode: "start" });
    expect(warnings).toEqual([expect.stringMatching(/^Jar.name .* to widen it/)]);
  });

  test("migrate widens a column and keeps the rest of it, but narrows and tightens none", async () => {
    await at.sql(
      `create table jar (${key}, name varchar(5) default 'it''s', cost decimal(5,1) not null, note varchar(99),
        size bigint, code varchar(2) ${isMysql ? "invisible" : ""}) ${latin}`,
      ...(isMysql ? [] : ["create view codes as select code from jar"]),
    );
    const before = await at.table("jar");
    const members = { name: Text(), cost: Decimal(), note: Text({ max: 9 }), size: Integer(), code: Text() };
    const { warnings } = await at.settle([resource("Jar", members)], { allowDataLoss: true });
    expect(warnings).toEqual([expect.stringMatching(/^Jar.code .* Widen it yourself/)]);
    const [id, name, cost, ...rest] = before.columns;
    expect((await at.table("jar")).columns).toEqual([
      id,
      { ...name, sqlType: expect.stringContaining("(255)"), type: { kind: "varchar", length: 255 } },
      { ...cost, sqlType: expect.stringContaining("(12,2)"), type: { kind: "decimal", precision: 12, scale: 2 } },
      ...rest,
    ]);
  });
});
