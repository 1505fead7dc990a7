// The conditions that narrow a read of the catalog to some tables.
import { tableName, type TableRef } from "../../model/table-ref.js";
import { join, type Sql, sql } from "../sql.js";
import { IN_SCHEMA } from "./postgres.js";

const listOf = (names: readonly string[]): Sql => join(names.map((name) => sql`${name}`));

/** On `pg_class t`. */
export function postgresNamed(tables: readonly TableRef[]): Sql {
  return sql`${IN_SCHEMA} and cast(t.relname as text) in (${listOf(tables.map(tableName))})`;
}

/** In any letter case, since the server may fold names. */
export function mysqlNamed(column: Sql, tables: readonly TableRef[]): Sql {
  return sql`lower(${column}) in (${listOf(tables.map((table) => tableName(table).toLowerCase()))})`;
}
