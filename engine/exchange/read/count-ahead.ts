// Parsing a million rows takes seconds and hundreds of megabytes, and counting them takes neither. These counts are
// never too high; RowList enforces the limits exactly.
import { FILE_LIMITS } from "../limits.js";
import { tooManyCells, tooManyRows, tooWide } from "./table.js";

const [QUOTE, BACKSLASH, SPACE, DELETE, LF, CR, COLON, OPEN, CLOSE] = Buffer.from('"\\ \x7f\n\r:{}');

/** True only for a character that is certainly not white space. */
const isVisible = (code: number): boolean =>
  code > Number(SPACE) && (code < Number(DELETE) || /\S/.test(String.fromCharCode(code)));

/** `text` starts with its header. With `isSpaced`, a space after a separator belongs to it. */
export function countDelimited(text: string, separator: string, isSpaced: boolean): void {
  const divider = separator.charCodeAt(0);
  let [rows, cells, column, lineStart, cellStart, isFilled] = [-1, 0, 0, 0, 0, false];
  const fill = (): void => {
    if (column >= FILE_LIMITS.columns) throw tooWide();
    if (!isFilled && ++rows > FILE_LIMITS.rows) throw tooManyRows();
    isFilled = true;
  };
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === LF || code === CR) {
      if (at > lineStart) cells++;
      [column, isFilled] = [0, false];
      lineStart = cellStart = at + 1;
    } else if (code === divider) {
      if (++cells > FILE_LIMITS.cells) throw tooManyCells();
      column++;
      if (isSpaced && text.charCodeAt(at + 1) === SPACE) at++;
      cellStart = at + 1;
    } else if (code === QUOTE && at === cellStart) {
      for (at++; at < text.length; at++) {
        const inner = text.charCodeAt(at);
        if (inner === QUOTE && text.charCodeAt(at + 1) !== QUOTE) break;
        if (inner === QUOTE) at++;
        if (!isFilled && isVisible(inner)) fill();
      }
    } else if ((!isFilled || column >= FILE_LIMITS.columns) && isVisible(code)) fill();
  }
}

/** Records are the outermost objects, or those just inside a saved response of the API. */
export function countJson(text: string): void {
  let [rows, cells, depth] = [0, 0, 0];
  let recordDepth = /^\s*\{\s*"(data|next|total)"/.test(text) ? 1 : 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === OPEN) {
      if (depth++ === recordDepth && ++rows > FILE_LIMITS.rows) throw tooManyRows();
    } else if (code === CLOSE) {
      // If more follows, that object was not a saved response but the first record of JSON Lines.
      if (--depth < recordDepth) [recordDepth, rows, cells] = [0, 1, 0];
    } else if (code === COLON && depth === recordDepth + 1 && ++cells > FILE_LIMITS.cells) throw tooManyCells();
  }
}
