// The index that serves `q`, on a column without its accents. The plain search index stays beside it, for `contains`
// and for earlier releases. Those take this one for another application's, by its name, and leave it alone.
import type { TableRef } from "../../../model/table-ref.js";
import type { SearchIndexDdl } from "../ddl/ddl.js";
import { searchIndexName } from "../names.js";
import { planBuild, planIndexName } from "./build-index.js";
import type { ColumnPair, TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";
import { hasRows } from "./probes.js";

const nameOf = (table: TableRef, column: string): string =>
  searchIndexName(table, column).replace(/s(?=[\da-f]{8}$)/, "q");

export const isStrippedIndex = (name: string): boolean => /_hq[\da-f]{8}$/.test(name);

/** Renames and drops these indexes, and gives the columns that are left without one. */
export function settleStripped(planning: Planning, table: TablePair): ColumnPair[] {
  const { plan, ddl } = planning;
  const { spec, live } = table;
  const own = new Set(live?.indexes.map(({ name }) => name).filter(isStrippedIndex));
  const unused = new Set(own);
  const missing = table.columns.filter((column) => {
    if (!spec.searched?.includes(column.spec.name)) return false;
    if (!live || !column.live) return true;
    const [current, wanted] = [nameOf(live, column.live.name), nameOf(spec, column.spec.name)];
    // Even for a wider type, an index on an expression would be built again while the table is locked.
    const isRetyped = column.modified && column.storage.sqlType !== column.live.sqlType;
    if (!own.has(current) || isRetyped || (current !== wanted && own.has(wanted))) return true;
    unused.delete(current);
    if (table.alterable) planIndexName(planning, table, current, wanted);
    return false;
  });
  if (live && table.alterable)
    for (const name of unused)
      plan.add("dropIndex", `Drop index ${name}`, [ddl.dropIndex(live, name)], { touches: touching(live, "alter") });
  return missing;
}

export async function planStripped(
  planning: Planning,
  search: SearchIndexDdl,
  { table, column }: { readonly table: TablePair; readonly column: ColumnPair },
  extensionSchema: string | undefined,
): Promise<void> {
  const { db, plan } = planning;
  const { spec, live } = table;
  const name = nameOf(spec, column.spec.name);
  const statement = search.create(spec, name, column.spec.name, { extensionSchema, stripped: true });
  // An account that has been using the owner's trigram index must still be able to migrate.
  if (live && (await db.query(search.mayIndex(live))).length === 0) {
    const problem = `Searching ${column.path} reads every row, since this account may not add an index to its table.`;
    return void plan.warnings.push(`${problem} Have the owner run: ${statement}; ${search.analyze(spec)};`);
  }
  // Without statistics on the expression, the planner takes every word for a rare one.
  const afterwards = live && (await hasRows(db, live)) ? [search.analyze(spec)] : [];
  const description = `Add a search index without accents on ${column.path}`;
  await planBuild(planning, table, { name, statement, afterwards, description, unique: false, afterData: true });
}
