// CSV and its relatives, whatever their separator.
import { finished } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { CsvError, Parser } from "csv-parse";
import { ApiError } from "../../model/errors.js";
import { msg } from "../../model/message.js";
import { unreadable } from "../problems.js";
import { countDelimited } from "./count-ahead.js";
import { guessHeader, HEADER_ROWS, noHeaderOn, skippedAbove } from "./header.js";
import { swallowedLines } from "./stray-quotes.js";
import { type IsKnown, type Layout, LINE_END, type Row, RowList, type Table, textOf, unguarded } from "./table.js";

const SEPARATORS = [",", ";", "\t", "|"];
const LINE_ENDS = ["\r\n", "\n", "\r"];
const SAMPLE_CHARACTERS = 100_000;
const PIECE_BYTES = 128 * 1024;

/** Takes each record as it is parsed, when the number of empty lines before it is still known. */
class RowParser extends Parser {
  readonly list = new RowList();
  /** The rows that take several lines. */
  readonly tall: Row[] = [];
  #linesTaken: number;

  constructor(delimiter: string[], firstLine: number) {
    super({
      delimiter,
      record_delimiter: LINE_ENDS,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
    });
    this.#linesTaken = firstLine;
  }

  get line(): number {
    return this.#linesTaken + this.info.empty_lines;
  }

  override push(record: string[] | null): boolean {
    if (record === null) return super.push(null);
    const { line } = this;
    const breaks = record.reduce((sum, text) => sum + (text.match(LINE_END)?.length ?? 0), 0);
    this.#linesTaken += 1 + breaks;
    const cells = record.map(unguarded);
    this.list.add(line, cells);
    if (breaks > 0) this.tall.push({ line, cells });
    return true;
  }
}

async function parse(parser: RowParser, text: string): Promise<Row[]> {
  const bytes = Buffer.from(text);
  const ended = finished(parser.resume()).catch((error: unknown) => error);
  for (let start = 0; start < bytes.length && !parser.errored; start += PIECE_BYTES) {
    parser.write(bytes.subarray(start, start + PIECE_BYTES));
    await nextTurn();
  }
  parser.end();
  const error = await ended;
  if (error === undefined) return parser.list.rows;
  if (!(error instanceof CsvError)) throw error;
  throw unreadable(
    msg`import.openQuote: Line ${{ line: parser.line }} opens a quotation mark that is never closed. Write a mark inside a value as "".`,
  );
}

interface Start {
  readonly separator: string;
  readonly header?: Row;
  /** The first number that differs decides which start is likelier. */
  readonly rank: readonly number[];
}

const isLikelier = (one: Start, other: Start): boolean =>
  (one.rank.map((number, at) => number - (other.rank[at] ?? -1)).find(Boolean) ?? 0) > 0;

/**
 * The separator that gives the most known names, and then the one that parts the most rows. With `headerRow`, the text
 * starts on that line. A sample may end inside a quoted value, which is no fault.
 */
async function findStart(
  text: string,
  separators: readonly string[],
  isKnown: IsKnown,
  headerRow?: number,
): Promise<Start> {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  let best: Start = { separator: ",", rank: [] };
  let pastLimit: ApiError | undefined;
  for (const separator of separators) {
    const parser = new RowParser([separator], headerRow ?? 1);
    await parse(parser, sample).catch((error: unknown) => {
      if (error instanceof ApiError && error.code === "TOO_LARGE") pastLimit = error;
    });
    const rows = parser.list.rows.slice(0, HEADER_ROWS);
    const { position, known, width } = guessHeader(headerRow ? rows.slice(0, 1) : rows, isKnown);
    const parted = width > 1 ? rows.slice(position).filter(({ cells }) => cells.length > 1).length : 0;
    const start = { separator, header: rows[position], rank: [known, parted, width] };
    if (isLikelier(start, best)) best = start;
  }
  if (pastLimit && !best.rank[0]) throw pastLimit;
  return best;
}

/** The lines before `line`, and the text from there on. */
function cutAt(text: string, line: number): [above: string[], rest: string] {
  const above: string[] = [];
  let start = 0;
  for (const end of text.matchAll(LINE_END)) {
    if (above.length === line - 1) break;
    above.push(text.slice(start, end.index));
    start = end.index + end[0].length;
  }
  return [above, above.length === line - 1 ? text.slice(start) : ""];
}

export async function readDelimited(whole: string, isKnown: IsKnown, layout: Layout = {}): Promise<Table> {
  const [hint = "", declared] = /^"?sep=(.)"?[,;\t ]*(?=[\r\n])/i.exec(whole) ?? [];
  // DOS ends a file with Ctrl+Z.
  const text = whole.slice(hint.length, whole.endsWith("\x1a") ? -1 : undefined);
  const { headerRow, separator: given = declared } = layout;
  const hasHeader = headerRow !== 0;
  const firstLine = hasHeader ? headerRow : 1;
  const [, searched] = cutAt(text, firstLine ?? 1);
  const separators = given ? [given] : SEPARATORS;
  const { separator, header } = await findStart(searched, separators, hasHeader ? isKnown : () => false, firstLine);
  if (headerRow && header?.line !== headerRow) throw noHeaderOn(headerRow);
  // Where the header is typed "a, b, c", that space is part of the separator.
  const later = header?.cells.slice(1).map(textOf) ?? [];
  const isSpaced = later.some((name) => name.trim() !== "") && later.every((name) => /^( |$)/.test(name));
  const headerLine = header?.line ?? 1;
  const parser = new RowParser(isSpaced ? [`${separator} `, separator] : [separator], headerLine);
  const [above, table] = cutAt(text, headerLine);
  countDelimited(table, separator, isSpaced);
  const rows = await parse(parser, table);
  // Line by line and unparsed, so that no quotation mark can hide one.
  const unread = above.map((one, at) => ({ line: at + 1, cells: one.replaceAll('"', "").split(separator) }));
  const skipped = skippedAbove(unread, rows);
  const warnings = swallowedLines(parser.tall, { separator, isSpaced, width: rows[0]?.cells.length ?? 0 });
  const names = hasHeader ? (rows.shift()?.cells.map(textOf) ?? []) : [];
  const prefersPoint = separator === ",";
  return { header: names, headerLine: hasHeader ? headerLine : 0, rows, skipped, warnings, separator, prefersPoint };
}
