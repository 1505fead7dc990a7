import { isSameTable, parseTableName, type TableRef, tableRef } from "../table-ref.js";
import { formerNames } from "./fields.js";
import type { Build } from "./unfinished.js";

/**
 * The tables that `renamedFrom` may mean, the likeliest last. A bare name is in the table's schema, or else in the
 * connection's own, unless another class has that one.
 */
export function formerTables(build: Build, renamedFrom: string | undefined, { schema }: TableRef): TableRef[] {
  if (renamedFrom === undefined) return [];
  const inSchema = (named?: string, name = renamedFrom): TableRef[] =>
    formerNames(name).map((one) => tableRef(one, named));
  const declared = [...build.byClass.values()].map(({ resource }) => resource.table);
  const parsed = parseTableName(renamedFrom);
  const inOwn = inSchema().filter((table) => schema === undefined || !declared.some((one) => isSameTable(one, table)));
  if (parsed.schema !== undefined) return [...inOwn, ...inSchema(parsed.schema, parsed.name)];
  return schema === undefined ? inOwn : [...inOwn, ...inSchema(schema)];
}
