// The conditions that narrow a read of the catalog to some tables.
import { join, raw, type Sql, sql } from "../sql.js";
import { IN_SCHEMA } from "./postgres.js";

const listOf = (names: readonly string[]): Sql => join(names.map((name) => sql`${name}`));

/** On `pg_class t`. */
export function postgresNamed(names: readonly string[]): Sql {
  return sql`${raw(IN_SCHEMA)} and cast(t.relname as text) in (${listOf(names)})`;
}

/** In any letter case, since the server may fold names. */
export function mysqlNamed(column: string, names: readonly string[]): Sql {
  return sql`lower(${raw(column)}) in (${listOf(names.map((name) => name.toLowerCase()))})`;
}
