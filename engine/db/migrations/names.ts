import type { TableRef } from "../../model/table-ref.js";

/** PostgreSQL's limit, less the ending that these names get. */
const LONGEST_STEM_BYTES = 63 - "_hu00000000".length;
const OWN_NAME = /_h[uxf][\da-f]{8}$/;

/** FNV-1a, as eight hexadecimal digits. Databases keep its results, so it can never change. */
export function shortHash(text: string): string {
  let hash = 0x81_1c_9d_c5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01_00_01_93);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/**
 * The hash keeps apart what the readable part does not: long names, and `a_b, c` from `a, b_c`. A table's schema is no
 * part of it, since these names need only differ within one.
 */
function nameOf(kind: "u" | "x" | "f" | "s", parts: readonly string[]): string {
  const stem = parts.join("_").replace(/\W/g, "").toLowerCase().slice(0, LONGEST_STEM_BYTES);
  return `${stem}_h${kind}${shortHash(parts.join("\0"))}`;
}

/** @example indexName(item, ["price"], false) // "item_price_hx" and eight digits */
export function indexName(table: TableRef, columns: readonly string[], unique: boolean): string {
  return nameOf(unique ? "u" : "x", [table.name, ...columns]);
}

/** For an index that is built while the one that it replaces still has the name. */
export function spareIndexName(name: string, unique: boolean): string {
  return nameOf(unique ? "u" : "x", [name, "next"]);
}

export function searchIndexName(table: TableRef, column: string): string {
  return nameOf("s", [table.name, column]);
}

export function isOwnSearchIndex(name: string): boolean {
  return /_hs[\da-f]{8}$/.test(name);
}

export function foreignKeyName(table: TableRef, column: string): string {
  return nameOf("f", [table.name, column]);
}

/** Whether Haricot made the index or foreign key of this name. */
export function isOwnName(name: string): boolean {
  return OWN_NAME.test(name);
}
