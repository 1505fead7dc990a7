// An xlsx, zipped as its rows arrive.
import { Zip, ZipDeflate } from "fflate";
import type { Value } from "../../model/field-type.js";
import { isCalendarDay } from "../../model/fields/calendar.js";
import { isSpecialNumber } from "../../model/special-values.js";
import { toSerial } from "../excel-dates.js";
import { isNumeric } from "../values/conventions.js";
import { cellText, type ExportColumn, type FileWriter, headingOf } from "./columns.js";
import { decimalStyle, fixedParts, SHEET_PATH, SHEET_START, STYLE } from "./workbook-parts.js";

// A spreadsheet rounds a number with more digits, so such a one is written as text.
const EXACT_DIGITS = 15;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** What XML cannot hold is written as _x000D_, and so is the start of text that looks like that. */
function escape(text: string): string {
  return text.replace(
    /[&<>\uFFFE\uFFFF]|(?![\t\n])\p{Cc}|_(?=x[\da-fA-F]{4})/gu,
    (character) => ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

const textCell = (text: string, style: number = STYLE.text): string =>
  `s="${style}" t="inlineStr"><is><t xml:space="preserve">${escape(text)}</t></is>`;

/** All of a cell's element after its reference, but for the closing tag. */
function cellOf(column: ExportColumn, value: Value): string {
  const stored = column.type?.column;
  const text = cellText(column, value);
  if (isSpecialNumber(value)) return textCell(text);
  if (stored?.kind === "boolean") return `t="b"><v>${value ? 1 : 0}</v>`;
  if (stored?.kind === "float" || (!stored && typeof value === "number")) return `t="n"><v>${text}</v>`;
  if (stored?.kind === "date" || stored?.kind === "timestamp") {
    const serial = isCalendarDay(text.slice(0, 10)) ? toSerial(text) : undefined;
    if (serial !== undefined) return `s="${STYLE[stored.kind]}"><v>${serial}</v>`;
  }
  // A number cell would lose the zero of 1.50, which a column with no scale keeps.
  const keepsZeros = stored?.kind === "numeric" && stored.scale === undefined && /\.\d*0$/.test(text);
  if (stored && isNumeric(stored) && !keepsZeros && text.replace(/\D/g, "").length <= EXACT_DIGITS) {
    return `s="${decimalStyle(stored.kind === "decimal" ? stored.scale : (text.split(".")[1]?.length ?? 0))}"><v>${text}</v>`;
  }
  return textCell(text);
}

const lettersOf = (position: number): string =>
  (position < 26 ? "" : lettersOf(Math.floor(position / 26) - 1)) + String.fromCharCode(65 + (position % 26));

function widthOf(column: ExportColumn): number {
  const kind = column.type?.column.kind ?? (column.holdsTitles ? "text" : "");
  return Math.max(
    headingOf(column).length + 3,
    kind === "uuid"
      ? 38
      : /varchar|text|json|array|set|native/.test(kind)
        ? 28
        : /time|interval|bigint|decimal|numeric/.test(kind)
          ? 20
          : 12,
  );
}

export const workbook: FileWriter = async function* (columns, pages, title) {
  const zipped: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    zipped.push(piece);
  });
  const partAt = (path: string): ZipDeflate => {
    const part = new ZipDeflate(path, { level: 1 });
    zip.add(part);
    return part;
  };
  for (const [path, xml] of Object.entries(fixedParts(title))) partAt(path).push(Buffer.from(xml), true);

  let line = 0;
  const letters = columns.map((_, position) => lettersOf(position));
  const rowOf = (cells: readonly (string | undefined)[]): string => {
    line++;
    const written = cells.map((cell, position) => (cell ? `<c r="${letters[position]}${line}" ${cell}</c>` : ""));
    return `<row r="${line}">${written.join("")}</row>`;
  };
  const sheet = partAt(SHEET_PATH);
  const widths = columns.map(
    (one, at) => `<col min="${at + 1}" max="${at + 1}" width="${widthOf(one)}" customWidth="1"/>`,
  );
  const header = rowOf(columns.map((column) => textCell(headingOf(column), STYLE.header)));
  sheet.push(Buffer.from(`${SHEET_START}<cols>${widths.join("")}</cols><sheetData>${header}`));
  for await (const page of pages) {
    const rows = page.map((record) =>
      rowOf(
        columns.map((column) => {
          const value = (record[column.name] ?? null) as Value | null;
          const isEmpty = value === null || (!column.type && Array.isArray(value) && value.length === 0);
          return isEmpty ? undefined : cellOf(column, value);
        }),
      ),
    );
    if (rows.length > 0) sheet.push(Buffer.from(rows.join("")));
    yield Buffer.concat(zipped.splice(0));
  }
  sheet.push(Buffer.from("</sheetData></worksheet>"), true);
  zip.end();
  yield Buffer.concat(zipped);
};
