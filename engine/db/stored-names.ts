// The change log and the files know a table by a name. One in the same schema as they are has its bare name, whether or
// not its class names that schema, so adding or removing `schema` there leaves the earlier rows in reach.
import { tableName, type TableRef } from "../model/table-ref.js";
import { currentSchema } from "./catalog/own-schema.js";
import type { Executor } from "./database.js";
import { shortHash } from "./migrations/names.js";
import { TEXT } from "./own-values.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "./sql.js";

/** The characters that `table_name` holds. */
const LONGEST = 63;

/** `ownSchema` is needed for a table as a class names it. */
export function storedName(table: TableRef, ownSchema?: string | null): string {
  if (table.schema === ownSchema) return table.name;
  const name = tableName(table);
  if (name.length <= LONGEST) return name;
  const hash = `~${shortHash(name)}`;
  return (
    Array.from(name)
      .slice(0, LONGEST - hash.length)
      .join("") + hash
  );
}

const hasSchema = ({ schema }: TableRef): boolean => schema !== undefined;

/** Ends a select list with what `storedName` needs to know for these tables, if anything. */
export const selectOwnSchema = ({ dialect }: Executor, tables: readonly TableRef[]): SqlText[] =>
  tables.some(hasSchema) ? [currentSchema(dialect)] : [];

/** For a table as a class names it. Only the database knows which schema is the connection's. */
export function bindStoredName({ dialect }: Executor, table: TableRef): Sql {
  if (table.schema === undefined) return sql`${table.name}`;
  const text = (value: string): Sql => dialect.bind(value, TEXT);
  return sql`case when ${raw(currentSchema(dialect))} = ${text(table.schema)} then ${text(table.name)} else ${text(storedName(table))} end`;
}

/** `table_name` is that of one of the tables. */
export function namesOneOf(db: Executor, tables: readonly TableRef[]): Sql {
  if (tables.some(hasSchema)) return sql`table_name in (${join(tables.map((table) => bindStoredName(db, table)))})`;
  return db.dialect.among(
    sqlText`table_name`,
    tables.map(({ name }) => name),
    TEXT,
  );
}
