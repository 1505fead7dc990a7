// Finds the header by its names, and by the usual width of the rows. One odd row decides nothing.
import type { ApiError } from "../../model/errors.js";
import { badRequest, msg } from "../../model/message.js";
import { readingsOf } from "../values/numbers.js";
import { type IsKnown, isBlank, type Row, type SkippedRow, textOf } from "./table.js";

/** How far down a header is looked for. */
export const HEADER_ROWS = 30;

/** Digits with signs and marks, and then perhaps a short unit such as "kg". */
const FIGURE = /^[\d\s.,:/'’%‰°()+−–\p{Sc}-]+(?:\p{L}{1,3}[.²³]?)?$/u;

/** A number, a date or a time, also with a currency or a unit. */
export const isFigure = (text: string): boolean =>
  /\d/.test(text) && (FIGURE.test(text.trim()) || Object.values(readingsOf(text.trim())).some(Boolean));

export interface HeaderGuess {
  readonly position: number;
  /** How many of its names are known. */
  readonly known: number;
  readonly width: number;
}

const filledIn = ({ cells }: Row): string[] => cells.filter((cell) => !isBlank(cell)).map(textOf);

/** The median number of filled cells, without the titles at the top. */
function usualWidth(rows: readonly string[][]): number {
  const widths = rows.map(({ length }) => length);
  const start = widths.findIndex((width) => width > 1);
  const counted = start > 0 && start < widths.length - 1 ? widths.slice(start) : widths;
  return counted.toSorted((a, b) => a - b)[Math.floor((counted.length - 1) / 2)] ?? 0;
}

const isTabular = (texts: readonly string[], usual: number): boolean => 2 * texts.length > usual;

/** The first row with the most known names, or else the first that is about as wide as the rest. */
export function guessHeader(all: readonly Row[], isKnown: IsKnown): HeaderGuess {
  const rows = all.slice(0, HEADER_ROWS).map(filledIn);
  const usual = usualWidth(rows);
  const isCaption = (texts: string[]): boolean => texts.length < usual && texts.some(isFigure);
  let best = { position: rows.findIndex((texts) => isTabular(texts, usual) && !isCaption(texts)), known: 0 };
  for (const [position, texts] of rows.entries()) {
    const known = [...new Set(texts)].filter(isKnown).length;
    if (known <= best.known) continue;
    const below = usualWidth(rows.slice(position));
    const isMostlyKnown = 2 * known > Math.max(texts.length, below);
    // A value may happen to be a field's name, so a few known names count only where the table starts.
    const isFirst = rows.slice(0, position).every(({ length }) => length < Math.min(texts.length, usual));
    if (isMostlyKnown || (isFirst && (known === texts.length || isTabular(texts, below)))) best = { position, known };
  }
  return { ...best, width: rows[best.position]?.length ?? 0 };
}

/** `table` starts with its header. */
export function skippedAbove(above: readonly Row[], table: readonly Row[]): SkippedRow[] {
  const usual = usualWidth(table.slice(0, HEADER_ROWS).map(filledIn));
  return above.flatMap((row) => {
    const texts = filledIn(row);
    return texts.length > 0 ? [{ line: row.line, texts, looksLikeData: isTabular(texts, usual) }] : [];
  });
}

export const noHeaderOn = (line: number): ApiError =>
  badRequest("headerRow", msg`import.emptyHeader: Line ${{ line }} is empty. Give the line that names the columns.`);
