// Tables outside the connection's own schema, which holds Haricot's tables and the history of what it has made.
import { SetupError } from "../../model/errors.js";
import { isSameTable, schemasOf, tableId, tableName, type TableRef, tableWithId } from "../../model/table-ref.js";
import type { Catalog } from "../catalog/catalog.js";
import { asInCatalog, type Naming } from "../catalog/own-schema.js";
import type { TableSpec } from "../tables.js";

/** Each table under its name, and under those that it may still have. */
export const namesOf = (specs: readonly TableSpec[]): TableRef[] =>
  specs.flatMap((spec) => [spec, ...(spec.formerNames ?? []).map(tableWithId)]);

export const schemasNamedBy = (specs: readonly TableSpec[]): string[] => schemasOf(namesOf(specs));

/** The same tables as the catalog names them, so that naming the connection's own schema changes nothing. */
export function specsAsInCatalog(naming: Naming, specs: readonly TableSpec[]): TableSpec[] {
  const named = specs.map((spec): TableSpec => ({
    ...spec,
    schema: asInCatalog(naming, spec).schema,
    formerNames: spec.formerNames?.map((id) => tableId(asInCatalog(naming, tableWithId(id)))),
    columns: spec.columns.map(({ references, ...column }) => ({
      ...column,
      references: references && { ...references, table: asInCatalog(naming, references.table) },
    })),
  }));
  for (const spec of named.filter(({ schema }, at) => schema !== specs[at]?.schema)) {
    const twin = named.find((other) => other !== spec && isSameTable(other, spec));
    if (!twin) continue;
    throw new SetupError(
      `${spec.declaredAs} and ${twin.declaredAs} both have the table ${tableName(spec)}, since ${naming.ownSchema} is ` +
        "the connection's own schema. Remove one, or give it another table or schema. Nothing was changed.",
    );
  }
  return named;
}

/** Another Haricot application may keep tables in those schemas too. Only those that this one has declared are its own. */
export function withoutOthersMarks(catalog: Catalog, declared: readonly TableRef[]): Catalog {
  const tables = catalog.tables.map((table) =>
    table.schema === undefined || declared.some((one) => isSameTable(one, table, catalog.tableKey))
      ? table
      : { ...table, comment: "", indexes: [] },
  );
  return { ...catalog, tables };
}
