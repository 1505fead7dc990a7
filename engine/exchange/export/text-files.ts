import { stringifyExactly } from "../../model/exact-json.js";
import type { Value } from "../../model/field-type.js";
import { isSpecialNumber } from "../../model/special-values.js";
import type { RecordData } from "../../records/context.js";
import { guard } from "../formula-guard.js";
import { isNumeric } from "../values/conventions.js";
import { cellText, type ExportColumn, type FileWriter, headingOf } from "./columns.js";

// Without it, Excel takes the file for the machine's own code page.
const BYTE_ORDER_MARK = "\uFEFF";
// Any of these may be the separator of the spreadsheet that opens the file.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;
const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

const quoted = (text: string): string => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function cellWriter(column: ExportColumn, separator: string): (value: Value) => string {
  if (column.type && isNumeric(column.type.column)) {
    const plain = (value: Value): string => (isSpecialNumber(value) ? guard(value) : cellText(column, value));
    // An import reads 1.234 as a fraction in CSV. In TSV that is ambiguous, so it is written 1.2340.
    // Where a zero at the end would be kept, one at the start settles it.
    if (separator !== "," && column.type.column.kind === "numeric")
      return (value) => plain(value).replace(LIKE_THOUSANDS, (number) => number.replace(/\d/, "0$&"));
    return separator === "," ? plain : (value) => plain(value).replace(LIKE_THOUSANDS, "$&0");
  }
  return (value) =>
    Array.isArray(value) && value.length === 0 && !column.type ? "" : quoted(guard(cellText(column, value)));
}

export const delimited = (separator: string): FileWriter =>
  async function* (columns, pages) {
    const cells = columns.map((column) => ({ name: column.name, write: cellWriter(column, separator) }));
    const lineOf = (record: RecordData): string =>
      cells
        .map(({ name, write }) => ((record[name] ?? null) === null ? "" : write(record[name] as Value)))
        .join(separator);
    yield Buffer.from(
      `${BYTE_ORDER_MARK}${columns.map((column) => quoted(guard(headingOf(column)))).join(separator)}\r\n`,
    );
    for await (const page of pages) yield Buffer.from(page.map((record) => `${lineOf(record)}\r\n`).join(""));
  };

const toJson = (columns: readonly ExportColumn[], record: RecordData): string =>
  stringifyExactly(Object.fromEntries(columns.map((column) => [headingOf(column), record[column.name]])));

export const jsonLines: FileWriter = async function* (columns, pages) {
  for await (const page of pages) yield Buffer.from(page.map((record) => `${toJson(columns, record)}\n`).join(""));
};

export const jsonArray: FileWriter = async function* (columns, pages) {
  let before = "[\n";
  for await (const page of pages) {
    if (page.length === 0) continue;
    yield Buffer.from(before + page.map((record) => toJson(columns, record)).join(",\n"));
    before = ",\n";
  }
  yield Buffer.from(before === ",\n" ? "\n]\n" : "[]\n");
};
