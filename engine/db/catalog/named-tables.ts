// The conditions that narrow a read of the catalog to some tables.
import { grouped } from "../../model/grouped.js";
import type { TableRef } from "../../model/table-ref.js";
import { join, type Sql, sql } from "../sql.js";
import { inSchema, IS_SERVED } from "./postgres.js";

const listOf = (names: readonly string[]): Sql => join(names.map((name) => sql`${name}`));

/** On `pg_class t`. */
export function postgresNamed(tables: readonly TableRef[]): Sql {
  const bySchema = [...grouped(tables, ({ schema }) => schema)].map(
    ([schema, own]) => sql`${inSchema(schema)} and cast(t.relname as text) in (${listOf(own.map(({ name }) => name))})`,
  );
  return sql`(${join(bySchema, " or ")}) and ${IS_SERVED}`;
}

/** By name alone, and in any letter case, since the server may fold names. */
export function mysqlNamed(column: Sql, tables: readonly TableRef[]): Sql {
  return sql`lower(${column}) in (${listOf(tables.map(({ name }) => name.toLowerCase()))})`;
}
