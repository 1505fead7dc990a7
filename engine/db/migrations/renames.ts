// Older code knows nothing of a later `renamedFrom`, but the history does.
import { tableId, tableName, type TableRef, tableRef, tableWithId } from "../../model/table-ref.js";
import type { Catalog, LiveTable } from "../catalog/catalog.js";
import { asInCatalog, type Naming } from "../catalog/own-schema.js";
import { selectTexts } from "../catalog/select-texts.js";
import type { Executor } from "../database.js";
import { raw, sql } from "../sql.js";
import type { TableSpec } from "../tables.js";
import type { Named } from "./planning/match-names.js";
import { HISTORY } from "./standing.js";

const FORMER_NAMES = "Former names: ";
const NAME = '("(?:[^"]|"")+"|`(?:[^`]|``)+`)';
const TABLE = `(?:${NAME}\\.)?${NAME}`;
const RENAME = new RegExp(`^alter table ${TABLE} rename (?:column ${NAME} )?to ${TABLE}`);
/** PostgreSQL takes one statement to move a table, and another to rename it. */
const MOVE = new RegExp(`^alter table ${TABLE} set schema ${NAME}(?:;\nalter table ${TABLE} rename to ${NAME})?`);

/** Here a table's name is its `tableId`. */
interface Rename {
  /** Of its row in the history, or 0 if it was only declared. */
  readonly id: number;
  /** Of the schema that made it. */
  readonly fingerprint?: string;
  /** Where a column is renamed. */
  readonly table?: string;
  readonly from: string;
  readonly to: string;
}

/** A table or a column that the database has under another name than this schema declares. */
export interface Move {
  readonly table: TableSpec;
  readonly liveTable: TableRef;
  /** Without it, the table itself has moved. */
  readonly column?: string;
  /** The column's, or else the table's `tableId`. */
  readonly liveName: string;
}

/** A schema that the database has had, with its first row in the history. */
interface Known {
  readonly fingerprint: string;
  readonly firstId: number;
}

const byId = (table: TableRef & Named): Named => ({ name: tableId(table), formerNames: table.formerNames });

/** For the history: a database that was made under the new names has no rename to show. */
export function formerNamesNote(specs: readonly TableSpec[]): string | undefined {
  const of = ({ name: to, formerNames = [] }: Named, table?: string): Omit<Rename, "id">[] =>
    formerNames.filter((from) => from !== to).map((from) => ({ table, from, to }));
  const declared = specs.flatMap((spec) => [
    ...of(byId(spec)),
    ...spec.columns.flatMap((column) => of(column, tableId(spec))),
  ]);
  return declared.length > 0 ? FORMER_NAMES + JSON.stringify(declared) : undefined;
}

const unquote = (name: string): string => name.slice(1, -1).replaceAll(name.charAt(0).repeat(2), name.charAt(0));

function renameIn(statements: string, naming: Naming): Omit<Rename, "id"> | undefined {
  const namesIn = (pattern: RegExp): (string | undefined)[] | undefined =>
    pattern
      .exec(statements)
      ?.slice(1)
      .map((name: string | undefined) => name && unquote(name));
  const idOf = (name: string, schema?: string): string => tableId(asInCatalog(naming, tableRef(name, schema)));
  const moved = namesIn(MOVE);
  if (moved) {
    const [schema, table = "", toSchema, , , to = table] = moved;
    return { from: idOf(table, schema), to: idOf(to, toSchema) };
  }
  const [schema, table, column, toSchema = schema, to] = namesIn(RENAME) ?? [];
  if (!table || !to) return undefined;
  return column
    ? { table: idOf(table, schema), from: column, to }
    : { from: idOf(table, schema), to: idOf(to, toSchema) };
}

/** Oldest first. */
export async function readRenames(db: Executor, naming: Naming): Promise<Rename[]> {
  const columns = { id: "id", fingerprint: "fingerprint", text: "coalesce(statements, description)" } as const;
  const source = sql`from ${HISTORY} where description like '%Rename %' or description like '${raw(FORMER_NAMES)}%'`;
  const rows = await selectTexts(db, columns, source);
  const renames = rows.flatMap(({ id, fingerprint, text }): Rename[] => {
    if (text?.startsWith(FORMER_NAMES))
      return (JSON.parse(text.slice(FORMER_NAMES.length)) as Rename[]).map((rename) => ({ ...rename, id: 0 }));
    const names = renameIn(text ?? "", naming);
    return names ? [{ id: Number(id), fingerprint: fingerprint ?? undefined, ...names }] : [];
  });
  return renames.toSorted((a, b) => a.id - b.id);
}

/** The live name of each declared one that has moved. The catalog decides, since a killed rename has its row too. */
function follow(
  specs: readonly Named[],
  lives: readonly Named[],
  renames: readonly Rename[],
  keyOf: (name: string) => string,
  known: Known | undefined,
): Map<string, string> {
  const liveNamed = (name: string): string | undefined => lives.find((live) => keyOf(live.name) === keyOf(name))?.name;
  const lastFrom = (name: string): Rename | undefined => renames.findLast(({ from }) => keyOf(from) === keyOf(name));
  function successorOf(name: string, seen: readonly string[] = [name]): string | undefined {
    const to = lastFrom(name)?.to;
    if (to === undefined || seen.includes(to)) return undefined;
    return liveNamed(to) ?? successorOf(to, [...seen, to]);
  }
  /** Another schema has renamed it, whatever has been given its name since. */
  function hasLeft(name: string): boolean {
    const last = renames.findLast(({ from, to }) => [from, to].map(keyOf).includes(keyOf(name)));
    if (!known || !last || last !== lastFrom(name)) return false;
    return last.id > known.firstId && last.fingerprint !== known.fingerprint;
  }
  const holderOf = (live: string): Named | undefined =>
    specs.find(({ name, formerNames = [] }) => [name, ...formerNames].map(keyOf).includes(keyOf(live)));

  const moves = new Map<string, string>();
  for (const { name, formerNames = [] } of specs) {
    const isMissing = ![name, ...formerNames].some(liveNamed);
    const successor = isMissing || hasLeft(name) ? successorOf(name) : undefined;
    if (successor === undefined) continue;
    const holder = holderOf(successor);
    // Where b became c and a became b, the b of this schema is to be found in c.
    const next = holder && known ? successorOf(holder.name) : undefined;
    if (holder && next === undefined) continue;
    moves.set(name, successor);
    if (holder && next !== undefined && !holderOf(next)) moves.set(holder.name, next);
  }
  return moves;
}

export function movesOf(
  specs: readonly TableSpec[],
  { tables, tableKey, columnKey }: Catalog,
  renames: readonly Rename[],
  known: Known | undefined,
): Move[] {
  const ofTables = renames.filter(({ table }) => table === undefined);
  const stored = specs.filter(({ view }) => !view);
  const moved = follow(stored.map(byId), tables.map(byId), ofTables, tableKey, known);

  function namesOf(live: LiveTable): Set<string> {
    const names = new Set([tableKey(tableId(live))]);
    for (const name of names) for (const { from, to } of ofTables) if (tableKey(to) === name) names.add(tableKey(from));
    return names;
  }
  return stored.flatMap((table): Move[] => {
    const liveName = moved.get(tableId(table));
    const live = tables.find((one) => tableKey(tableId(one)) === tableKey(liveName ?? tableId(table)));
    if (!live) return [];
    const names = namesOf(live);
    const ofColumns = renames.filter((rename) => rename.table !== undefined && names.has(tableKey(rename.table)));
    const columns = [...follow(table.columns, live.columns, ofColumns, columnKey, known)];
    const at = { table, liveTable: live };
    return [
      ...(liveName === undefined ? [] : [{ ...at, liveName }]),
      ...columns.map(([column, name]) => ({ ...at, column, liveName: name })),
    ];
  });
}

export const liveNameOf = ({ liveName }: Move): string => tableName(tableWithId(liveName));

export function describeMove(move: Move): string {
  const { table, column } = move;
  return `${column === undefined ? `The table ${tableName(table)}` : `The column ${tableName(table)}.${column}`} is now called ${liveNameOf(move)}.`;
}

/** As if `renamedFrom` had been declared the other way round. */
export function withMovesReversed(specs: readonly TableSpec[], moves: readonly Move[]): TableSpec[] {
  function hinted<T extends Named>(spec: T, table: TableSpec, column?: string): T {
    const move = moves.find((one) => one.table === table && one.column === column);
    return move ? { ...spec, formerNames: [move.liveName] } : spec;
  }
  return specs.map((table) => ({
    ...hinted(table, table),
    columns: table.columns.map((column) => hinted(column, table, column.name)),
  }));
}
