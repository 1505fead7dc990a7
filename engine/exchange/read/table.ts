// What every format is read into.
import { type ExactNumber, stringifyExactly } from "../../model/exact-json.js";
import { type Message, msg } from "../../model/message.js";
import { isGuarded } from "../formula-guard.js";
import { checkHeap } from "../heap-guard.js";
import type { Warning } from "../import/imported.js";
import { FILE_LIMITS, pastLimit } from "../limits.js";

export type TypedCell =
  /** A workbook's number, with the text that the sheet shows for it. */
  | { readonly kind: "number"; readonly value: number; readonly shown: () => string }
  /** A workbook's date, as `2026-03-01` or `2026-03-01T09:30:00.000`. It has no zone. */
  | { readonly kind: "date"; readonly text: string }
  /** As the API would take it. `exact` has a number's digits, for a JSON field. */
  | { readonly kind: "value"; readonly value: unknown; readonly exact?: ExactNumber }
  | { readonly kind: "unusable"; readonly text: string; readonly message: Message };

/** Text is for the field's type to interpret, and "" is an empty cell. Undefined is one that the row does not have. */
export type Cell = string | TypedCell | undefined;

export const LINE_END = /\r\n?|\n/g;

export const EMPTY_TEXT: TypedCell = { kind: "value", value: "" };

export interface Row {
  /** In a JSON array: the record's position, from 1. */
  readonly line: number;
  readonly cells: Cell[];
}

/** A line above the header. */
export interface SkippedRow {
  readonly line: number;
  readonly texts: readonly string[];
  readonly looksLikeData: boolean;
}

export interface Table {
  readonly header: readonly string[];
  /** 0 where there is none. */
  readonly headerLine: number;
  readonly rows: readonly Row[];
  readonly skipped: readonly SkippedRow[];
  /** About other parts of the file that look like rows, but are not read as such. */
  readonly warnings: readonly Warning<Message>[];
  /** Of delimited text. */
  readonly separator?: string;
  /** The file's own syntax suggests that a point is a decimal point. */
  readonly prefersPoint: boolean;
  /** A workbook's visible sheets, and the one that was read. */
  readonly sheets?: readonly string[];
  readonly sheet?: string;
  /** Other sheets that fit just as well. */
  readonly rivals?: readonly string[];
}

/** Options that override what the readers would guess. */
export interface Layout {
  readonly sheet?: string;
  readonly separator?: string;
  /** A line, from 1. With 0 there is no header. */
  readonly headerRow?: number;
}

/** Whether a cell's text names a column of the resource. */
export type IsKnown = (name: string) => boolean;

export function textOf(cell: Cell): string {
  if (typeof cell !== "object") return cell ?? "";
  if (cell.kind === "number") return cell.shown();
  if (cell.kind !== "value") return cell.text;
  return typeof cell.value === "string" ? cell.value : stringifyExactly(cell.value);
}

/** The cell that a text file's text stands for. */
export function unguarded(text: string): Cell {
  if (!isGuarded(text)) return text;
  return text === "'" ? EMPTY_TEXT : text.slice(1);
}

export const isBlank = (cell: Cell): boolean => cell === undefined || (typeof cell === "string" && cell.trim() === "");

const CELLS_BETWEEN_HEAP_CHECKS = 1_000;

/** Gathers the rows that hold anything, within the limits. */
export class RowList {
  readonly rows: Row[] = [];
  #cells = 0;
  #checkedAt = 0;

  add(line: number, cells: Cell[]): void {
    const { rows, columns, cells: mostCells } = FILE_LIMITS;
    if ((this.#cells += cells.length) > mostCells) throw tooManyCells();
    if (this.#cells - this.#checkedAt >= CELLS_BETWEEN_HEAP_CHECKS) {
      this.#checkedAt = this.#cells;
      checkHeap();
    }
    if (cells.every(isBlank)) return;
    if (cells.length > columns && !cells.slice(columns).every(isBlank)) throw tooWide();
    // One more, for the header.
    if (this.rows.push({ line, cells }) > rows + 1) throw tooManyRows();
  }
}

export const tooManyRows = (): Error =>
  pastLimit(msg`import.tooManyRows: The file has more than the limit of ${{ limit: FILE_LIMITS.rows }} rows.`);
export const tooManyCells = (): Error =>
  pastLimit(msg`import.tooManyCells: The file has more than the limit of ${{ limit: FILE_LIMITS.cells }} cells.`);
export const tooWide = (): Error =>
  pastLimit(msg`import.tooManyColumns: The file has more than the limit of ${{ limit: FILE_LIMITS.columns }} columns.`);
