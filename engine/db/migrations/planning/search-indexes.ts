import { tableName } from "../../../model/table-ref.js";
import type { SearchIndexDdl } from "../ddl/ddl.js";
import { isOwnSearchIndex, searchIndexName } from "../names.js";
import { planBuild, planIndexName } from "./build-index.js";
import { columnNamed, type ColumnPair, type TablePair } from "./pairs.js";
import { type Planning, RUN_MIGRATE, touching } from "./plan.js";
import { planStripped, settleStripped } from "./stripped-indexes.js";

interface Missing {
  readonly table: TablePair;
  readonly column: ColumnPair;
  readonly lacksPlain: boolean;
  readonly lacksStripped: boolean;
}

/** Renames and drops Haricot's own search indexes, and gives the columns that are left without one. */
function settle(planning: Planning, table: TablePair): ColumnPair[] {
  const { plan, ddl } = planning;
  const { spec, live } = table;
  const indexes = live?.indexes ?? [];
  const own = indexes.filter(({ name }) => isOwnSearchIndex(name));
  const unused = new Set(own);
  const missing = table.columns.filter((column) => {
    if (!spec.searched?.includes(column.spec.name)) return false;
    const name = searchIndexName(spec, column.spec.name);
    const serving = indexes.filter(
      ({ searches, columns }) => searches && columns.some((one) => columnNamed(planning, table, one) === column),
    );
    const taken = own.some((index) => index.name === name);
    const current = serving.find((index) => unused.has(index) && (index.name === name || !taken));
    if (!current) return serving.every((index) => own.includes(index));
    unused.delete(current);
    if (table.alterable) planIndexName(planning, table, current.name, name);
    return false;
  });
  if (live && table.alterable)
    for (const { name } of unused)
      plan.add("dropIndex", `Drop index ${name}`, [ddl.dropIndex(live, name)], { touches: touching(live, "alter") });
  return missing;
}

function mayCreate({ plan }: Planning, { sqlTypes }: SearchIndexDdl, table: TablePair, column: ColumnPair): boolean {
  const { path, storage } = column;
  if (!sqlTypes.test(storage.sqlType)) {
    plan.warnings.push(`${path} is ${storage.sqlType}, which can have no search index. Make it varchar or text.`);
    return false;
  }
  if (!table.alterable) plan.warnings.push(`${path} has no search index yet. ${RUN_MIGRATE}.`);
  return table.alterable;
}

async function create(planning: Planning, search: SearchIndexDdl, missing: readonly Missing[]): Promise<void> {
  const { db, plan } = planning;
  const [found] = await db.query(search.findExtension);
  if (!found) {
    const problem = `A search index needs the extension ${search.extension}, which this server lacks.`;
    return void plan.problems.push(`${problem} Install it there, or remove searchIndex.`);
  }
  const schema = found[0] ?? undefined;
  if (!schema)
    plan.add("createIndex", `Add the extension ${search.extension}`, [search.addExtension], { afterData: true });
  for (const { table, column } of missing.filter(({ lacksPlain }) => lacksPlain)) {
    const name = searchIndexName(table.spec, column.spec.name);
    const statement = search.create(table.spec, name, column.spec.name, { extensionSchema: schema });
    const description = `Add a search index on ${column.path}`;
    await planBuild(planning, table, { name, statement, description, unique: false, afterData: true });
  }
  for (const one of missing.filter(({ lacksStripped }) => lacksStripped))
    await planStripped(planning, search, one, schema);
}

export async function planSearchIndexes(planning: Planning, pairs: readonly TablePair[]): Promise<void> {
  const { plan, ddl } = planning;
  const search = ddl.searchIndexes;
  const tables = pairs.filter(({ view }) => !view);
  if (!search) {
    for (const { spec } of tables.filter((table) => table.spec.searched?.length))
      plan.warnings.push(
        `${tableName(spec)} gets no search index, since this database has none that finds text inside a word.`,
      );
    return;
  }
  const missing = tables.flatMap((table) => {
    const [plain, stripped] = [settle(planning, table), settleStripped(planning, table)];
    return [...new Set([...plain, ...stripped])]
      .filter((column) => mayCreate(planning, search, table, column))
      .map((column) => ({
        table,
        column,
        lacksPlain: plain.includes(column),
        lacksStripped: stripped.includes(column),
      }));
  });
  if (missing.length > 0) await create(planning, search, missing);
}
