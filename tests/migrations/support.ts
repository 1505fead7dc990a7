import { afterAll, beforeAll, beforeEach, expect } from "@jest/globals";
import { type App, defineApp } from "../../engine/app.js";
import { readSettings } from "../../engine/config/read-settings.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import type { Database, Executor } from "../../engine/db/database.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { migrate, type MigrateOptions, type MigrationReport } from "../../engine/db/migrations/migrate.js";
import { raw } from "../../engine/db/sql.js";
import { Id, Resource } from "../../engine/index.js";
import { jsonLog } from "../../engine/log.js";
import type { ResourceOptions } from "../../engine/app/resource.js";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { type Target, TARGETS, type TestDatabase } from "../support/databases.js";

/** One target for each engine, for cases that differ in their SQL and not in how it travels. */
export const OVER_TCP = TARGETS.filter(({ driver }) => driver === "tcp");

/** A resource class in one expression, since each test declares several versions of one. It has an `id` by default. */
export function resource(
  name: string,
  members: Record<string, PropertyDecorator> = {},
  options: ResourceOptions<any> = {},
): any {
  const target = Object.defineProperty(class {}, "name", { value: name });
  for (const [key, decorate] of Object.entries({ id: Id(), ...members })) decorate(target.prototype, key);
  // History needs one of the tables that these tests leave out.
  Resource<any>({ history: false, ...options })(target);
  return target;
}

/** A database that calls `before` ahead of each write and DDL statement, and `afterRead` after each read. */
export function intercepted(
  db: Database,
  before: (ddl?: string) => unknown,
  afterRead?: (select: string) => unknown,
): Database {
  const wrap = (inner: Executor): Executor => ({
    dialect: inner.dialect,
    maxRowBytes: inner.maxRowBytes,
    query: (statement) => inner.query(statement).finally(() => afterRead?.(statement.sql)),
    execute: async (statement) => (await before(), inner.execute(statement)),
    define: async (statement, options) => (await before(statement), inner.define(statement, options)),
  });
  return { ...wrap(db), transaction: (work) => db.transaction((inner) => work(wrap(inner))), close: () => db.close() };
}

export const descriptionsOf = ({ changes }: MigrationReport): string[] => changes.map(({ description }) => description);

/** Splits a run in two, as a pending data migration does. */
export const aroundData = (run: () => Promise<void> = async () => {}): Partial<MigrateOptions> => ({
  reviewData: async () => ({
    changes: [{ description: "Run", statements: [] }],
    notes: [],
    warnings: [],
    cautions: [],
    applied: () => "",
    run,
  }),
});

export type Schema = App | any[];
const appOf = (schema: Schema): App => (Array.isArray(schema) ? defineApp({ resources: schema }) : schema);

export async function connect(database: TestDatabase) {
  const log = jsonLog(() => {});
  const settings = readSettings(database.env);
  const db = await openDatabase(settings.database, log);
  // What another application would do, and what a test looks at, has no need of the Data API.
  const direct = database.standIn ? await openDatabase(readSettings({ DATABASE_URL: database.url }).database, log) : db;
  // Without Haricot's own tables, which would be most of every run. The tests that need them ask for them.
  const run = (schema: Schema, options: Partial<MigrateOptions> = {}, through: Database = db) =>
    migrate(through, appOf(schema).model, { mode: "migrate", log, systemTables: [], ...options });
  const tables = async () => (await readCatalog(direct)).tables;
  async function snapshot() {
    const all = (await tables()).filter(({ name }) => name !== "haricot_lease");
    const recorded = all.some(({ name }) => name === "haricot_migration");
    return { tables: all, history: recorded ? await rows("haricot_migration", "id", "description") : [] };
  }
  /** Columns as text, in the order of the first. */
  async function rows(table: string, ...columns: string[]) {
    const quote = (name: string) => db.dialect.quote(name);
    const list = columns.map((name, index) => `${db.dialect.read(quote(name), { kind: "text" })} as c${index}`);
    return direct.query(raw(`select ${list.join(", ")} from ${quote(table)} order by ${quote(columns[0])}`));
  }

  return {
    db,
    database,
    close: () => Promise.all([...new Set([db, direct])].map((one) => one.close())),
    parts: { db, settings, log },
    migrate: run,
    start: (schema: Schema, options: Partial<MigrateOptions> = {}) => run(schema, { mode: "start", ...options }),
    tables,
    table: async (name: string) => (await tables()).find((table) => table.name === name)!,
    records: (schema: Schema) => new Records(systemContext(createRuntime({ app: appOf(schema), db, settings, log }))),
    /** Plain SQL, in which "double quotes" name things on either engine. */
    async sql(...statements: string[]) {
      for (const statement of statements) {
        await direct.define(statement.replace(/"([^"]+)"/g, (_, name) => db.dialect.quote(name)));
      }
    },
    rows,
    snapshot,
    /** Migrates, and checks that nothing is left for a second run. */
    async settle(schema: Schema, options: Partial<MigrateOptions> = {}) {
      const report = await run(schema, options);
      expect(await run(schema, { ...options, plan: true })).toMatchObject({ changes: [], problems: [] });
      return report;
    },
    /** Checks that the run is refused for that reason, and changes nothing. Gives the whole message. */
    async refuses(schema: Schema, reason: string, options: Partial<MigrateOptions> = {}): Promise<string> {
      const before = await snapshot();
      const error = await run(schema, options).catch((failure) => failure);
      expect(error).toMatchObject({ name: "SetupError", message: expect.stringContaining(reason) });
      expect(await snapshot()).toEqual(before);
      return error.message;
    },
    async empty() {
      if (db.dialect.name === "postgres") {
        await direct.define("drop schema public cascade");
        return direct.define("create schema public");
      }
      const all = await tables();
      for (const { name, foreignKeys } of all) {
        for (const key of foreignKeys) await direct.define(`alter table \`${name}\` drop foreign key \`${key.name}\``);
      }
      for (const { name, view } of all) await direct.define(`drop ${view ? "view" : "table"} \`${name}\``);
    },
  };
}

export type Connection = Awaited<ReturnType<typeof connect>>;

/** One database for the enclosing suite, emptied before each test. */
export function useDatabase(target: Target): Connection {
  const connection = {} as Connection;
  beforeAll(async () => void Object.assign(connection, await connect(await target.create())));
  beforeEach(() => connection.empty());
  afterAll(async () => {
    await connection.close?.();
    await connection.database?.drop();
  });
  return connection;
}
