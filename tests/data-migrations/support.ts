import { afterAll, beforeAll, beforeEach } from "@jest/globals";
import { type App, BelongsTo, type DataMigration, defineApp, Text } from "haricot";
import type { Database } from "../../engine/db/database.js";
import { jsonLog } from "../../engine/log.js";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { connect, type Connection, resource } from "../migrations/support.js";
import type { Target } from "../support/databases.js";

export const OldCustomer = resource("Customer", { name: Text({ unique: true }) });
export const Region = resource("Region", { code: Text({ unique: true }) });
export const Customer = resource(
  "Customer",
  { firstName: Text(), lastName: Text({ unique: true }), region: BelongsTo(() => Region, { optional: false }) },
  { history: true },
);

export const OLD = defineApp({ resources: [OldCustomer] });
export const newWith = (...migrations: DataMigration[]): App =>
  defineApp({ resources: [Customer, Region], migrations });

/** In SQL that both engines read. */
export const splitName: DataMigration = {
  name: "split-name",
  async run({ records }) {
    await records.sql`insert into region (code) values (${"north"})`;
    await records.sql`update customer set first_name = left(name, position(' ' in name) - 1),
      last_name = substring(name, position(' ' in name) + 1), region_id = (select min(id) from region)`;
  },
};

export const CONSENT = { mode: "migrate", allowDataLoss: true } as const;
export const START = { mode: "start" } as const;
export const PLAN = { mode: "migrate", plan: true } as const;

function helpersOf(at: Connection) {
  const logged: any[] = [];
  const log = jsonLog((line) => logged.push(JSON.parse(line)));
  const prepare = async (app: App, options: Parameters<typeof prepareDatabase>[1] = CONSENT, db: Database = at.db) =>
    (await prepareDatabase({ ...at.parts, app, db, log }, options)).report;
  const ownedByApp = async () => (await at.tables()).filter(({ name }) => !name.startsWith("haricot_"));
  return {
    logged,
    prepare,
    ownedByApp,
    warnings: (): string[] => logged.filter(({ level }) => level === "warn").map(({ message }) => message),
    failure: (...given: Parameters<typeof prepare>): Promise<string> =>
      prepare(...given).then(
        () => "It went through.",
        (error) => (error.name === "SetupError" ? error.message : Promise.reject(error)),
      ),
    /** `name`, or `name?` where it allows null. */
    columns: async (table: string) =>
      (await at.table(table)).columns.map(({ name, nullable }) => name + (nullable ? "?" : "")).toSorted(),
    ledger: async () => (await at.rows("haricot_data_migration", "name", "outcome")).map((row) => row.join(" ")),
    async fillOld(...names: string[]) {
      await prepare(OLD, START);
      await at.sql(`insert into customer (name) values ${names.map((name) => `('${name}')`).join()}`);
    },
    /** Making Haricot's own tables anew would be most of each test. */
    async reset() {
      const all = await at.tables();
      const tables = all.filter(({ name }) => !name.startsWith("haricot_"));
      const drop = at.db.dialect.name === "mysql" ? "foreign key" : "constraint";
      for (const { name, foreignKeys } of tables)
        for (const key of foreignKeys) await at.sql(`alter table "${name}" drop ${drop} "${key.name}"`);
      for (const { name } of tables) await at.sql(`drop table "${name}"`);
      for (const { name } of all.filter((table) =>
        /^haricot_(data_migration|migration|job|change|lease)$/.test(table.name),
      ))
        await at.sql(`delete from ${name}`);
      logged.length = 0;
    },
  };
}

/** One database for the enclosing suite, which is new to the application before each test. */
export function useDeploys(target: Target) {
  const at = {} as Connection & ReturnType<typeof helpersOf>;
  beforeAll(async () => {
    const connection = await connect(await target.create());
    Object.assign(at, connection, helpersOf(connection));
  });
  beforeEach(() => at.reset());
  afterAll(async () => {
    await at.close?.();
    await at.database?.drop();
  });
  return at;
}
