import type { LiveIndex } from "../../catalog/catalog.js";
import type { IndexSpec } from "../../tables.js";
import type { IndexDefinition } from "../ddl/ddl.js";
import { indexName, isOwnName, spareIndexName } from "../names.js";
import { isSystemTable, ownsColumn } from "../ownership.js";
import { planBuild, planIndexName } from "./build-index.js";
import { checkDuplicates } from "./duplicates.js";
import { columnNamed, type ColumnPair, type TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";
import { keyAwaitsData } from "./probes.js";
import { BYTES_PER_CHARACTER, bytesOf, ignoresCase } from "./storage.js";

interface Wanted {
  readonly name: string;
  readonly unique: boolean;
  readonly implied?: boolean;
  readonly columns: readonly ColumnPair[];
  /** The columns as Haricot's own index has them, which may be with the table's key after them. */
  readonly stored: readonly ColumnPair[];
}

const listOf = (columns: readonly ColumnPair[]): string => columns.map(({ path }) => path).join(", ");
const keyBytesOf = ({ storage }: ColumnPair): number => (storage.type.kind === "text" ? Infinity : bytesOf(storage));
const keyBytesOfAll = (columns: readonly ColumnPair[]): number =>
  columns.reduce((sum, one) => sum + keyBytesOf(one), 0);

function wantedIndexes(planning: Planning, table: TablePair): Wanted[] {
  // When a many-to-many relation changes sides its table's key keeps its order, so the other column is indexed.
  const { primaryKey } = table.spec;
  const first = columnNamed(planning, table, table.live?.primaryKey[0])?.spec.name;
  const turned = primaryKey.length === 2 && first === primaryKey[1];
  const facing = ({ columns }: IndexSpec): readonly string[] =>
    turned && columns.length === 1 && columns[0] === first ? primaryKey.slice(0, 1) : columns;
  const named = (names: readonly string[]): ColumnPair[] =>
    [...new Set(names)].flatMap((name) => table.columns.find(({ spec }) => spec.name === name) ?? []);
  return table.spec.indexes.map((index) => ({
    name: indexName(table.spec, facing(index), index.unique),
    unique: index.unique,
    implied: index.implied,
    columns: named(facing(index)),
    stored: named([...facing(index), ...(index.ordered && !planning.ddl.indexesEndOnKey ? primaryKey : [])]),
  }));
}

/** Whether a key of these columns is longer than the engine allows, which is then reported. */
export function refuseLongKey({ ddl: { limits }, plan }: Planning, columns: readonly ColumnPair[]): boolean {
  if (!limits || keyBytesOfAll(columns) <= limits.keyBytes) return false;
  plan.problems.push(
    `${listOf(columns)} cannot be unique: on this database a key holds at most ` +
      `${limits.keyBytes / BYTES_PER_CHARACTER} characters in all. Declare a lower max.`,
  );
  return true;
}

/** Where a plain index would be too long, it covers the start of each long text. */
function definitionOf({ ddl }: Planning, { name, unique, stored: columns }: Wanted): IndexDefinition {
  const limit = ddl.limits?.keyBytes ?? Infinity;
  const tooLong = keyBytesOfAll(columns) > limit;
  const share = Math.floor(limit / columns.length / BYTES_PER_CHARACTER);
  const parts = columns.map((column) => ({
    column: column.spec.name,
    lowered: ddl.lowersIndexes && ignoresCase(column),
    prefix: tooLong && keyBytesOf(column) > share * BYTES_PER_CHARACTER ? share : undefined,
  }));
  return { name, unique, parts };
}

function isOn(planning: Planning, table: TablePair, live: LiveIndex, columns: readonly ColumnPair[]): boolean {
  if (live.columns.length !== columns.length) return false;
  return live.columns.every((name, position) => columnNamed(planning, table, name) === columns[position]);
}

/** One of Haricot's own indexes that is still what is wanted. */
function isCurrent(planning: Planning, table: TablePair, live: LiveIndex, wanted: Wanted): boolean {
  const { lowersIndexes, limits } = planning.ddl;
  const { stored: columns, unique } = wanted;
  if (live.special || live.unique !== unique || !isOn(planning, table, live, columns)) return false;
  const lowered = (column: ColumnPair): boolean => live.lowered.includes(column.live?.name ?? "");
  if (lowersIndexes && columns.some((column) => lowered(column) !== ignoresCase(column))) return false;
  const grows = columns.some(({ storage, live: before }) => storage.sqlType !== before?.sqlType);
  return !(limits && grows && keyBytesOfAll(columns) > limits.keyBytes);
}

/** Somebody else's index, or the primary key, does the job. */
function isCovered(planning: Planning, table: TablePair, { columns, unique }: Wanted): boolean {
  if (!table.live) return false;
  const key: LiveIndex = { name: "", columns: table.live.primaryKey, unique: true, lowered: [], special: false };
  return [key, ...table.live.indexes.filter(({ name, special }) => !special && !isOwnName(name))].some((live) =>
    unique
      ? live.unique && isOn(planning, table, live, columns)
      : isOn(planning, table, { ...live, columns: live.columns.slice(0, columns.length) }, columns),
  );
}

/** Columns that Haricot did not create get no unique key, and no index but one that a class asks for. */
function mayCreate({ plan }: Planning, table: TablePair, { columns, unique, implied }: Wanted): boolean {
  if (table.owned) return true;
  const anyOwn = columns.some(({ live }) => !live || ownsColumn(live));
  const asked = !implied && (table.spec.existing === true || columns.length > 1 || !columns[0]?.spec.references);
  if (!unique || anyOwn) return table.alterable && (anyOwn || asked);
  plan.warnings.push(
    `${listOf(columns)} is declared unique, but has no unique key, and Haricot adds none to columns that it did not ` +
      "create. Add one, so that the database refuses duplicates.",
  );
  return false;
}

const ownIndexes = ({ live }: TablePair): LiveIndex[] => live?.indexes.filter(({ name }) => isOwnName(name)) ?? [];

async function planNewIndex(planning: Planning, table: TablePair, wanted: Wanted): Promise<void> {
  const { ddl } = planning;
  const { name, unique, columns, stored } = wanted;
  if (unique && !refuseLongKey(planning, columns)) await checkDuplicates(planning, table, columns);
  const definition = definitionOf(planning, wanted);
  const liveNames = stored.flatMap(({ live, storage }) => (live?.sqlType === storage.sqlType ? live.name : []));
  const parts = definition.parts.map((part, position) => ({ ...part, column: liveNames[position] ?? part.column }));
  const isTaken = (candidate: string): boolean =>
    planning.catalog.tables.some(
      ({ schema, indexes }) => schema === table.live?.schema && indexes.some((index) => index.name === candidate),
    );
  const free = [name, spareIndexName(name, unique)].find((candidate) => !isTaken(candidate));
  const replacesKey = unique && ownIndexes(table).some((live) => live.unique && isOn(planning, table, live, columns));
  await planBuild(planning, table, {
    description: `Add ${unique ? "a unique key" : "an index"} on ${listOf(columns)}`,
    name,
    unique,
    statement: ddl.createIndex(table.spec, definition),
    early:
      table.live && free && liveNames.length === stored.length
        ? { name: free, statement: ddl.createIndex(table.live, { name: free, unique, parts }) }
        : undefined,
    replacesKey,
    afterData:
      replacesKey ||
      stored.some(({ retypedAfterData }) => retypedAfterData) ||
      (unique && (await keyAwaitsData(planning, table.live))),
  });
}

/** Whether an index that is to go stays while data migrations run: it is on a column that they read, or its key stays. */
function servesMeanwhile(planning: Planning, table: TablePair, live: LiveIndex, declared: readonly Wanted[]): boolean {
  const successor = declared.find(
    ({ unique, columns }) => unique && live.unique && isOn(planning, table, live, columns),
  );
  // Another index needs its name.
  if (declared.some((wanted) => wanted.name === live.name && wanted !== successor)) return false;
  return successor !== undefined || live.columns.some((name) => !columnNamed(planning, table, name));
}

/** `keyed` are the columns whose foreign key stays in place, and may need an index at every moment. */
export async function planIndexes(planning: Planning, table: TablePair, keyed: ReadonlySet<ColumnPair>): Promise<void> {
  const { plan, ddl } = planning;
  const { spec, live: liveTable } = table;
  if (table.view) return;
  const own = ownIndexes(table);
  const unused = new Set(own);
  const declared = wantedIndexes(planning, table);

  for (const wanted of declared) {
    const { name, unique, columns } = wanted;
    const taken = own.some((live) => live.name === name);
    const current = [...unused].find(
      (live) =>
        isCurrent(planning, table, live, wanted) &&
        (live.name === name || live.name === spareIndexName(name, unique) || !taken),
    );
    if (current) {
      unused.delete(current);
      if (!table.alterable) continue;
      if (unique && columns.some(({ modified }) => modified)) await checkDuplicates(planning, table, columns);
      planIndexName(planning, table, current.name, name);
    } else if (!isCovered(planning, table, wanted) && mayCreate(planning, table, wanted)) {
      await planNewIndex(planning, table, wanted);
    }
  }

  if (!liveTable || !table.alterable) return;
  const names = declared.map(({ name }) => name);
  for (const index of unused) {
    const { name, columns } = index;
    // In Haricot's own tables, an index on other columns is a later release's.
    if (isSystemTable(spec.name) && !declared.some((wanted) => isOn(planning, table, index, wanted.columns))) continue;
    const first = columnNamed(planning, table, columns[0]);
    const intact = columns.every((column) => !table.matching.placeholders.some((live) => live.name === column));
    const late = ddl.rigidForeignKeys && first && keyed.has(first) && intact && !names.includes(name);
    const [phase, from] = late ? (["dropReplacedIndex", spec] as const) : (["dropIndex", liveTable] as const);
    plan.add(phase, `Drop index ${name}`, [ddl.dropIndex(from, name)], {
      touches: touching(liveTable, "alter"),
      afterData: late || (intact && servesMeanwhile(planning, table, index, declared)),
    });
  }
}
