// Haricot marks its tables and columns in their comments. The mark is written along with them, so no crash can part
// the two, and a table that is dropped and restored from another application's dump does not inherit it.
import { tableName, type TableRef } from "../../model/table-ref.js";
import type { LiveColumn, LiveTable } from "../catalog/catalog.js";
import { shortHash } from "./names.js";

const MARK = /Made by Haricot(?: \(([\da-f]{8})\))?/;

/** Whatever else people have written in the comment stays. */
function marked(comment: string, detail: string | undefined): string {
  const mark = detail === undefined ? "Made by Haricot" : `Made by Haricot (${shortHash(detail)})`;
  return MARK.test(comment) ? comment.replace(MARK, mark) : mark;
}

/**
 * A table's mark holds its name as the catalog has it. So a copy made as a backup is not taken for Haricot's, nor is the
 * table of an application that lives in another schema.
 */
export function tableComment(table: TableRef, current = ""): string {
  return marked(current, tableName(table).toLowerCase());
}

/** A column's mark holds its default, which no two servers print back alike. */
export function columnComment(defaultText: string | undefined, current = ""): string {
  return marked(current, defaultText);
}

export function ownsTable(table: TableRef & Pick<LiveTable, "comment" | "view">): boolean {
  return !table.view && MARK.exec(table.comment)?.[1] === shortHash(tableName(table).toLowerCase());
}

/** Haricot made it for another application, or it is a copy of a table that Haricot made. */
export function hasOthersMark(table: LiveTable): boolean {
  return MARK.test(table.comment) && !ownsTable(table);
}

export function ownsColumn({ comment }: Pick<LiveColumn, "comment">): boolean {
  return MARK.test(comment);
}

export function ownsDefault({ comment }: LiveColumn): boolean {
  return MARK.exec(comment)?.[1] !== undefined;
}

export function isSystemTable(name: string): boolean {
  return /^haricot_/i.test(name);
}

/** Haricot's own tables are known by name, so they go on migrating after a restore that left comments out. */
export function withSystemMarks(table: LiveTable): LiveTable {
  if (table.schema !== undefined || !isSystemTable(table.name)) return table;
  const columns = table.columns.map((column) =>
    ownsColumn(column) ? column : { ...column, comment: columnComment(undefined) },
  );
  return { ...table, columns, comment: tableComment(table) };
}
