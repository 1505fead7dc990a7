// Two stray quotation marks make one value of all the lines between them. That is valid, and seldom meant.
import { type Message, msg } from "../../model/message.js";
import type { Warning } from "../import/imported.js";
import { FILE_LIMITS } from "../limits.js";
import { isFigure } from "./header.js";
import { LINE_END, type Row, textOf } from "./table.js";

interface Shape {
  readonly separator: string;
  /** A space follows each separator. */
  readonly isSpaced: boolean;
  readonly width: number;
}

/** For each line of a row that takes several, whether it seems to be a row of its own. */
function rowsAmong(texts: readonly string[], { separator, isSpaced, width }: Shape): boolean[] {
  // In prose, a space follows a comma.
  const cellsIn = (text: string): string[] =>
    (isSpaced ? text : text.replaceAll(`${separator} `, " ")).split(separator);
  const isTall = (text: string): boolean => /[\r\n]/.test(text);
  const lines = texts.join(separator).split(LINE_END).map(cellsIn);
  const figures = texts.flatMap((text, at) => (!isTall(text) && isFigure(text) ? [at] : []));
  const isFull = (cells: string[]): boolean => cells.length === width;
  const isAlike = (cells: string[]): boolean =>
    isFull(cells) && figures.every((at) => !cells[at]?.trim() || isFigure(cells[at]));
  const [first = [], ...later] = lines;
  const hasRowInside = later.slice(0, -1).some(isAlike);
  const [opening = ""] = texts.find(isTall)?.split(LINE_END, 1) ?? [];
  const opensWithCells = cellsIn(opening).length > 1;
  if (isSpaced) {
    // Here an address has separators too, so it takes figures in the same columns, or three full lines and no other.
    const isAstray =
      figures.length > 0 ? hasRowInside || (opensWithCells && isAlike(first)) : lines.length > 2 && lines.every(isFull);
    return isAstray ? lines.map(isAlike) : [];
  }
  const isNearlyFull = opensWithCells && Math.abs(first.length - width) === 1 && !/\d,\d/.test(opening);
  return isFull(first) || isNearlyFull || hasRowInside ? lines.map(isFull) : [];
}

export function swallowedLines(tall: readonly Row[], shape: Shape): Warning<Message>[] {
  const warnings: Warning<Message>[] = [];
  for (const { line, cells } of shape.width > 1 ? tall : []) {
    const message = msg`row.insideQuotes: Looks like a row, but is read as part of a quoted value on line ${{ line }}. Is a quotation mark astray?`;
    for (const [offset, isRow] of rowsAmong(cells.map(textOf), shape).entries()) {
      if (offset > 0 && isRow && warnings.push({ line: line + offset, message }) === FILE_LIMITS.problems)
        return warnings;
    }
  }
  return warnings;
}
