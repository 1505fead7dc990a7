// How a column writes its numbers and days. One value that can be read only one way settles it for the others.
import type { ColumnType } from "../../model/field-type.js";
import type { Cell } from "../read/table.js";
import { DATE_ORDERS, type DateOrder, readDate } from "./dates.js";
import { type DecimalMark, isAmbiguous, markShownBy, readingsOf } from "./numbers.js";

const NO_VALUE = /^(null|\\N|n\/a|na)$/i;

/** The text that a type other than text has to interpret; "" where there is no value. */
export function writtenIn(cell: Cell): string {
  const value = typeof cell === "object" && cell.kind === "value" ? cell.value : cell;
  const text = typeof value === "string" ? value.trim() : "";
  return text.length <= 4 && NO_VALUE.test(text) ? "" : text;
}

export const isWhole = ({ kind }: ColumnType): boolean => kind === "integer" || kind === "bigint";
export const isNumeric = (type: ColumnType): boolean =>
  isWhole(type) || type.kind === "decimal" || type.kind === "numeric" || type.kind === "float";

export function marksShownIn(cells: readonly Cell[]): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const text = writtenIn(cell);
    const mark = /[.,]/.test(text) ? markShownBy(readingsOf(text)) : undefined;
    if (mark) marks.add(mark);
  }
  return marks;
}

export const onlyOf = <T>(found: ReadonlySet<T>): T | undefined => (found.size === 1 ? [...found][0] : undefined);

export interface NumberHints {
  readonly prefersPoint: boolean;
  /** What the file's other columns show. */
  readonly elsewhere: () => DecimalMark | undefined;
}

/** Undefined where the column does not settle it. */
export function decimalMarkOf(cells: readonly Cell[], type: ColumnType, hints: NumberHints): DecimalMark | undefined {
  const shown = marksShownIn(cells);
  if (shown.size > 0) return onlyOf(shown);
  const open = cells.map((cell) => readingsOf(writtenIn(cell))).filter(isAmbiguous);
  if (isWhole(type)) {
    // A whole number has no fraction, so the mark in 1,234 parts its thousands.
    const possible = ([".", ","] as const).filter((mark) => open.every((one) => !/\.\d*[1-9]/.test(one[mark] ?? "")));
    return hints.elsewhere() ?? onlyOf(new Set(possible));
  }
  const holdsThree =
    type.kind === "float" || ((type.kind === "decimal" || type.kind === "numeric") && (type.scale ?? 3) >= 3);
  return hints.prefersPoint && holdsThree && open.every((one) => one["."]?.includes(".")) ? "." : undefined;
}

/** The first order that a day proves. Days in another order are then refused, one by one. */
export function dateOrderOf(cells: readonly Cell[]): DateOrder | undefined {
  let possible: readonly DateOrder[] = DATE_ORDERS;
  for (const cell of cells) {
    const text = writtenIn(cell);
    if (!/^\d\d?\D/.test(text)) continue;
    const { days } = readDate(text);
    const left = possible.filter((order) => days[order] !== undefined);
    if (left.length === 1) return left[0];
    if (left.length > 0) possible = left;
  }
  return undefined;
}
