// Decides how each column is to be stored.
import type { Storage } from "../../catalog/catalog.js";
import { storageOf } from "../ddl/ddl.js";
import { compareTypes } from "./compare-types.js";
import { type ColumnPair, type TablePair, targetOf } from "./pairs.js";
import type { Planning } from "./plan.js";
import { refuseUnstorable } from "./unstorable.js";

export const BYTES_PER_CHARACTER = 4;
// No column of a fixed size takes more: a char(36) of four-byte characters.
const FIXED_BYTES = { uuid: 144, decimal: 30, other: 12 };
const LONGEST_VARBINARY = 255;

export function bytesOf({ type }: Storage): number {
  if (type.kind === "varchar") return type.length * BYTES_PER_CHARACTER;
  if (type.kind === "binary" && (type.length ?? Infinity) <= LONGEST_VARBINARY) return LONGEST_VARBINARY;
  return type.kind === "uuid" || type.kind === "decimal" ? FIXED_BYTES[type.kind] : FIXED_BYTES.other;
}

export function ignoresCase({ spec: { type } }: ColumnPair): boolean {
  return type.kind === "varchar" && (type.ignoreCase ?? false);
}

function settle({ ddl, mode }: Planning, column: ColumnPair, wanted: Storage): Storage {
  const { live, spec } = column;
  if (!live) return storageOf(wanted);
  if (!column.alterable) return live;
  const overflowed = live.sqlType === ddl.limits?.overflowType.sqlType && wanted.type.kind === "varchar";
  const change = overflowed ? "same" : compareTypes(live.type, wanted.type);
  // In Haricot's own tables, a wider column is a later release's.
  const keepsType = change === "same" || (change === "narrower" && (mode === "start" || column.inSystemTable));
  if (!keepsType) return storageOf(wanted);
  const keepsCollation = spec.references
    ? live.collation === wanted.collation
    : ddl.lowersIndexes || live.ignoresCase === ignoresCase(column);
  return keepsCollation ? live : { ...storageOf(live), collation: wanted.collation };
}

/** Where a row's varchar columns have to fit a size, the longest of the new ones are stored outside the row. */
function fitRow({ ddl: { limits } }: Planning, { spec, columns, matching }: TablePair): void {
  if (!limits) return;
  // Each column also has a length and a null flag.
  const stored = (): Storage[] => [...columns.map(({ storage }) => storage), ...matching.leftovers];
  const size = (): number => stored().reduce((sum, storage) => sum + bytesOf(storage) + 3, 0);
  const keyed = [...spec.primaryKey, ...spec.indexes.flatMap((index) => index.columns)];
  const movable = columns
    .filter(({ storage, live }) => storage.type.kind === "varchar" && storage.sqlType !== live?.sqlType)
    .filter((column) => !keyed.includes(column.spec.name))
    .toSorted((a, b) => bytesOf(b.storage) - bytesOf(a.storage));
  for (const column of movable) {
    if (size() <= limits.rowBytes) return;
    column.storage = { ...limits.overflowType, collation: column.storage.collation };
  }
}

export function chooseStorage(planning: Planning, tables: readonly TablePair[]): void {
  const columns = tables.flatMap((table) => table.columns);
  refuseUnstorable(planning, columns);
  for (const column of columns.filter(({ spec }) => !spec.references)) {
    column.storage = settle(planning, column, planning.ddl.storageOf(column.spec.type));
  }
  // A foreign key is stored as its key is, whatever the class says about that.
  const settled = new Set(columns.filter(({ spec }) => !spec.references));
  function follow(column: ColumnPair): void {
    if (settled.has(column)) return;
    settled.add(column);
    const target = targetOf(tables, column);
    // That key can be a foreign key too.
    if (target) follow(target.key);
    const follows = target && !target.table.spec.view;
    column.storage = settle(planning, column, follows ? target.key.storage : planning.ddl.storageOf(column.spec.type));
  }
  for (const column of columns) follow(column);
  for (const table of tables) fitRow(planning, table);
}
