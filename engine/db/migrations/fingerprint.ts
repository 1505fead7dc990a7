import { createHash } from "node:crypto";
import { tableId } from "../../model/table-ref.js";
import type { TableSpec } from "../tables.js";
import { FIRST_RELEASE_LINES } from "./first-release-lines.js";

function linesOf(spec: TableSpec): string[] {
  const { columns, primaryKey, indexes, searched = [], foreignKeys = [], view } = spec;
  const table = tableId(spec);
  const lines = [
    [table, primaryKey, view ?? false],
    ...indexes.map((index) => [table, index.columns, index.unique, "index"]),
    ...foreignKeys.map((key) => [table, key.columns, tableId(key.table), key.targetColumns, key.onDelete]),
    ...searched.map((column) => [table, column, "search index"]),
    ...columns.map(({ name, type, nullable, identity, default: constant, references }) => [
      table,
      name,
      Object.entries(type).filter(([, value]) => value),
      nullable,
      identity ?? false,
      constant,
      references && { ...references, table: tableId(references.table) },
    ]),
  ];
  return lines.map((line) => JSON.stringify(line));
}

/**
 * The same for the same tables, in whatever order they are declared, whatever they were called before, and under every
 * release of Haricot.
 */
export function fingerprintOf(tables: readonly TableSpec[]): string {
  const lines = [...FIRST_RELEASE_LINES, ...tables.flatMap(linesOf)].toSorted();
  return createHash("sha256").update(lines.join("\n")).digest("hex");
}
