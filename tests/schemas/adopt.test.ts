import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import { createProject, type Project } from "../migrations/project.js";
import { connect, type Connection, descriptionsOf } from "../migrations/support.js";
import { startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { administer } from "../support/servers.js";
import { otherSchemas, ownSchemaOf } from "./support.js";

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "adopting several schemas",
  (target) => {
    const { sales, geo, other, drop } = otherSchemas(target, "sales", "geo", "other");
    const isMysql = target.dialect === "mysql";
    const account = `haricot_test_${randomBytes(4).toString("hex")}`;
    let old: Connection;
    let project: Project;
    let app: App;
    let own: string;

    beforeAll(async () => {
      project = createProject();
      app = await project.load();
      old = await connect(await target.create());
      own = ownSchemaOf(target, old.database.url);
      const id = `id ${isMysql ? "int auto_increment" : "serial"} primary key, name varchar(20)`;
      const to = (column: string, table: string) => `${column} int, foreign key (${column}) references ${table} (id)`;
      await old.sql(
        ...[sales, geo, other].map((name) => `create schema ${name}`),
        `create table ${geo}.region (${id})`,
        `create table ${sales}.customer (${id}, ${to("region_id", `${geo}.region`)})`,
        `create table ${sales}.quota (${id})`,
        `create table ${other}.quota (${id})`,
        `create table customer (${id}, ${to("buyer_id", `${sales}.customer`)})`,
        `create table visit (${to("region_id", `${geo}.region`)}, ${to("customer_id", "customer")})`,
        `insert into ${geo}.region (name) values ('North')`,
        `insert into ${sales}.customer (name, region_id) values ('Buyer', 1)`,
        "insert into customer (name, buyer_id) values ('Own', 1)",
        "insert into visit values (1, 1)",
      );
      if (isMysql) return;
      await old.sql(
        `create table ${geo}.reading (id int primary key) partition by range (id)`,
        `create table ${other}.reading_1 partition of ${geo}.reading for values from (0) to (9)`,
        "create schema tooling",
        "create table tooling.job (id int primary key)",
        "alter extension plpgsql add schema tooling",
      );
    });
    afterAll(async () => {
      project?.remove();
      await old?.close();
      await drop();
      await old?.database.drop();
      await administer(target.dialect, `drop user if exists ${account}`);
    });

    const plan = (named = {}, db = old.db) => planAdoption({ db, app, folder: project.folder, ...named });
    const tablesOf = async (named = {}) => (await plan(named)).files.map(({ table }) => table).toSorted();

    test("takes every schema of PostgreSQL's, and on MySQL only what foreign keys reach", async () => {
      const reached = ["customer", `${geo}.region`, `${sales}.customer`];
      const rest = isMysql ? [] : ["geo.reading", "other.quota", "sales.quota"];
      expect(await tablesOf()).toEqual([...reached, ...rest].toSorted());
      const { files, findings } = await plan();
      if (isMysql)
        expect(findings).toContainEqual(
          expect.objectContaining({ subject: sales, reason: expect.stringContaining("--schema") }),
        );
      else
        expect(files.map(({ className }) => className).toSorted()).toEqual([
          "Customer",
          "OtherQuota",
          "Reading",
          "Region",
          "SalesCustomer",
          "SalesQuota",
        ]);
    });

    test("takes the schemas and tables that are named", async () => {
      expect(await tablesOf({ schemas: [sales] })).toEqual([`${sales}.customer`, `${sales}.quota`]);
      expect(await tablesOf({ tables: [`${other}.quota`, "customer"] })).toEqual(["customer", `${other}.quota`]);
      expect(await tablesOf({ tables: ["customer"], schemas: [sales] })).toEqual([`${sales}.customer`]);
      expect(await tablesOf({ tables: [`${own}.customer`] })).toEqual(["customer"]);
      await expect(plan({ tables: ["quota"], schemas: [sales, other] })).rejects.toThrow(`${sales}.quota`);
      await expect(plan({ tables: [sales] })).rejects.toThrow(`write --schema ${sales}`);
      await expect(plan({ schemas: [`${sales}s`] })).rejects.toThrow(`Did you mean "${sales}"`);
    });

    test("lists what the account may not read, and offers no write that it may not make", async () => {
      const grants = [
        `create user ${account} ${isMysql ? "identified by" : "password"} 'secret'`,
        ...(isMysql ? [] : [`grant usage on schema ${sales}, ${geo} to ${account}`]),
        `grant select on ${own}.customer to ${account}`,
        `grant select on ${geo}.region to ${account}`,
        `grant insert on ${own}.visit to ${account}`,
        `grant select (id, name), insert on ${sales}.customer to ${account}`,
      ];
      await old.sql(...grants);
      const url = Object.assign(new URL(old.database.url!), { username: account, password: "secret" }).href;
      const limited = await connect({ env: { DATABASE_URL: url }, drop: async () => {} });
      const { files, findings } = await plan({}, limited.db);
      await old.sql(`grant insert, update, delete on ${own}.customer to ${account}`);
      const writing = await plan({}, limited.db);
      const refusal = await limited.sql(`select 1 from ${other}.quota`).catch((error) => error);
      await limited.close();
      const rulesIn = (written: typeof files) => written.map(({ text }) => text.match(/\w+(?=: "ADMIN")/g)?.join());
      expect(findings).toContainEqual(expect.objectContaining({ subject: "This account" }));
      expect(rulesIn(files)).toEqual(["read,write,delete", "read,write,delete"]);
      // On PostgreSQL it lacks the key's sequence.
      expect(rulesIn(writing.files)).toEqual([isMysql ? "read,write,delete" : "read,update,delete", "read"]);
      if (!isMysql) expect(refusal.details.advice).toContain("Grant the account USAGE");
      const unmapped = findings.filter(({ kind }) => kind === "unmapped").map(({ subject }) => subject);
      expect(unmapped).toEqual(expect.arrayContaining(["visit", `${sales}.customer`, ...(isMysql ? [] : [other])]));
      expect(files.map(({ table }) => table).toSorted()).toEqual(["customer", `${geo}.region`]);
    });

    test("start-up then serves the real tables, and makes none that shadows them", async () => {
      await writeAdoption(project.folder, await plan(), async () => (app = await project.load()));
      const planned = descriptionsOf(await old.migrate(app, { plan: true }));
      expect(planned.filter((text) => /customer|region|quota|visit|reading|schema/.test(text))).toEqual([]);
      const api = await startApi(old.database, app);
      try {
        const admin = await api.signIn("admin");
        const query = "{ customers { nodes { name buyer { name region { name } } regions { name } } } }";
        expect((await admin.graphql(query)).data.customers.nodes).toEqual([
          { name: "Own", buyer: { name: "Buyer", region: { name: "North" } }, regions: [{ name: "North" }] },
        ]);
      } finally {
        await api.stop();
      }
      expect((await plan()).files).toEqual([]);
    });

    (isMysql ? test.skip : test)("with another DB_SCHEMA it stops, in place of making empty tables there", async () => {
      const moved = await connect({ env: { DATABASE_URL: old.database.url!, DB_SCHEMA: other }, drop: async () => {} });
      await moved.refuses(app, "- customer, for Customer", { mode: "start" }).finally(moved.close);
    });
  },
);
