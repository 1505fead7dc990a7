import { isObject } from "../../model/is-object.js";
import { badRequest, msg } from "../../model/message.js";
import { quote } from "../../model/suggest.js";
import { type Format, formatNamed, FORMATS } from "../formats.js";
import { FILE_LIMITS } from "../limits.js";
import type { ReadOptions } from "../read/read-table.js";
import { clockOf, DATE_ORDERS } from "../values/dates.js";
import type { ValueOptions } from "../values/converter.js";

export const TEXT_OPTIONS = [
  "format",
  "key",
  "decimal",
  "dateOrder",
  "timeZone",
  "encoding",
  "sheet",
  "separator",
  "headerRow",
] as const;

/** As REST and the command line give them. */
export interface ImportRequest extends Partial<Record<(typeof TEXT_OPTIONS)[number], string>> {
  readonly dryRun?: boolean;
  /** The field for each of the file's columns. Null or "" leaves one out. */
  readonly columns?: unknown;
  /** Text that replaces a cell's, by line and column. Null leaves a line out. */
  readonly edits?: unknown;
  /** The id of the record that a relation's value means, by column and value. Null means none. */
  readonly links?: unknown;
}

export interface ImportOptions extends ReadOptions, Pick<ValueOptions, "decimal" | "dateOrder" | "clock"> {
  readonly dryRun: boolean;
  readonly key?: string;
  readonly columns: ReadonlyMap<string, string>;
  readonly edits: ReadonlyMap<number, ReadonlyMap<string, string> | null>;
  readonly links: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

const MARKS = new Map(Object.entries({ point: ".", ".": ".", comma: ",", ",": "," } as const));

const SEPARATORS = new Map(Object.entries({ comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", bar: "|" }));

function readSeparator(given: string): string {
  const separator = SEPARATORS.get(given.toLowerCase()) ?? given;
  if (separator.length === 1 && !/["\r\n]/.test(separator)) return separator;
  const message = msg`import.badSeparator: Must be comma, semicolon, tab, bar, or one character other than a quotation mark.`;
  throw badRequest("separator", message);
}

function readHeaderRow(given: string): number {
  if (/^\d+$/.test(given) && Number(given) <= FILE_LIMITS.headerRow) return Number(given);
  const message = msg`import.badHeaderRow: Must be the number of a line, up to ${{ limit: FILE_LIMITS.headerRow }}, or 0 for a file with no header.`;
  throw badRequest("headerRow", message);
}

export function readFormat(name: string): Format {
  const format = formatNamed(name);
  if (!format) throw badRequest("format", msg`value.notAChoice: Must be one of: ${{ choices: FORMATS.join(", ") }}.`);
  return format;
}

function textsByName(option: string, given: unknown): Map<string, string> {
  if (!isObject(given) || !Object.values(given).every((text) => text === null || typeof text === "string")) {
    throw badRequest(option, msg`import.badColumns: Must give a text for each column's name.`);
  }
  return new Map(Object.entries(given).map(([name, text]) => [name.trim(), (text as string | null) ?? ""]));
}

function readLinks(given: unknown): ImportOptions["links"] {
  const wrong = (): Error =>
    badRequest("links", msg`import.badLinks: Must give ids by column and value, as in {"Owner":{"Ada":12}}.`);
  const idsIn = (ids: unknown): Map<string, string> => {
    if (!isObject(ids)) throw wrong();
    return new Map(
      Object.entries(ids).map(([value, id]) => {
        if (id !== null && typeof id !== "string" && typeof id !== "number") throw wrong();
        return [value.trim(), String(id ?? "")];
      }),
    );
  };
  if (!isObject(given)) throw wrong();
  return new Map(Object.entries(given).map(([column, ids]) => [column.trim(), idsIn(ids)]));
}

function readClock(timeZone: string): ImportOptions["clock"] {
  try {
    return clockOf(timeZone);
  } catch {
    const message = msg`import.badTimeZone: ${{ timeZone: quote(timeZone) }} is unknown. Give one such as Europe/Madrid.`;
    throw badRequest("timeZone", message);
  }
}

export function readOptions(request: ImportRequest): ImportOptions {
  const { format, key, encoding, sheet, timeZone, columns = {}, edits = {}, dryRun = false } = request;
  const decimal = MARKS.get(request.decimal ?? "");
  if (request.decimal && !decimal) throw badRequest("decimal", msg`import.badDecimal: Must be point or comma.`);
  const dateOrder = DATE_ORDERS.find((order) => order === request.dateOrder?.toLowerCase());
  if (request.dateOrder && !dateOrder)
    throw badRequest("dateOrder", msg`value.notAChoice: Must be one of: ${{ choices: DATE_ORDERS.join(", ") }}.`);
  if (!isObject(edits)) throw badRequest("edits", msg`import.badEdits: Must give cells by their line.`);
  return {
    format: format ? readFormat(format) : undefined,
    clock: timeZone ? readClock(timeZone) : undefined,
    separator: request.separator ? readSeparator(request.separator) : undefined,
    headerRow: request.headerRow ? readHeaderRow(request.headerRow) : undefined,
    columns: textsByName("columns", columns),
    edits: new Map(
      Object.entries(edits).map(([line, cells]) => [Number(line), cells === null ? null : textsByName("edits", cells)]),
    ),
    links: readLinks(request.links ?? {}),
    key,
    encoding,
    sheet,
    decimal,
    dateOrder,
    dryRun,
  };
}
