// MySQL's tables that keep a write when its transaction is rolled back: MyISAM, Aria, MEMORY and the like.
import { allTablesOf } from "../../model/lookups.js";
import type { Model } from "../../model/model.js";
import { isSameTable, schemasOf, type TableRef, tableRef } from "../../model/table-ref.js";
import type { Database, Executor } from "../database.js";
import { join, sql } from "../sql.js";
import { mysqlSchema } from "./mysql-schema.js";
import { selectTexts } from "./select-texts.js";

export interface TableWithoutRollback {
  readonly table: TableRef;
  readonly engine: string;
}

const TABLE = { name: "table_name", schema: "table_schema", own: "database()", engine: "engine" } as const;

const known = new WeakMap<Database, readonly TableWithoutRollback[]>();

export const knownWithoutRollback = (database: Database): readonly TableWithoutRollback[] | undefined =>
  database.dialect.name === "mysql" ? known.get(database) : [];

/** Among the model's tables. The result is kept for `database`; `db` is its open transaction, if there is one. */
export async function readWithoutRollback(
  database: Database,
  model: Model,
  db: Executor = database,
): Promise<readonly TableWithoutRollback[]> {
  if (db.dialect.name !== "mysql") return [];
  const tables = allTablesOf(model);
  const parts = [undefined, ...schemasOf(tables)].map(
    (schema) => sql`select table_schema, table_name, engine from information_schema.tables
      where table_schema = ${mysqlSchema(schema)} and engine not in ('InnoDB', 'RocksDB', 'TokuDB', 'ndbcluster')`,
  );
  const from = sql`from (${join(parts, " union ")}) as parts`;
  const found = (await selectTexts(db, TABLE, from)).flatMap(({ name, schema, own, engine }) => {
    const live = tableRef(name ?? "", schema);
    const isLive = (table: TableRef): boolean =>
      isSameTable(tableRef(table.name, table.schema ?? own), live, (text) => text.toLowerCase());
    return tables.filter(isLive).map((table) => ({ table, engine: engine ?? "" }));
  });
  known.set(database, found);
  return found;
}
