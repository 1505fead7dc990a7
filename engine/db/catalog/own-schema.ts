// A class may name the connection's own schema. The catalog never does, so that each table has one name in it.
import { isSameTable, type TableRef, tableRef } from "../../model/table-ref.js";
import type { Dialect } from "../dialects/dialect.js";
import { type SqlText, sqlText } from "../sql.js";
import type { Catalog } from "./catalog.js";

export type Naming = Pick<Catalog, "ownSchema" | "tableKey">;

export const currentSchema = ({ name }: Dialect): SqlText =>
  name === "mysql" ? sqlText`database()` : sqlText`current_schema()`;

export const isOwnSchema = ({ ownSchema, tableKey }: Naming, schema: string | undefined): boolean =>
  schema === undefined || (ownSchema !== undefined && tableKey(schema) === tableKey(ownSchema));

/** The table as the catalog names it. */
export const asInCatalog = (naming: Naming, { name, schema }: TableRef): TableRef =>
  tableRef(name, isOwnSchema(naming, schema) ? undefined : schema);

/** For a statement in which a bare name would be looked for in another schema. */
export const withSchema = ({ ownSchema }: Pick<Naming, "ownSchema">, { name, schema }: TableRef): TableRef =>
  tableRef(name, schema ?? ownSchema);

export function findTable<T extends TableRef>(
  catalog: Naming & { readonly tables: readonly T[] },
  table: TableRef,
): T | undefined {
  const wanted = asInCatalog(catalog, table);
  return catalog.tables.find((live) => isSameTable(live, wanted, catalog.tableKey));
}
