// A JSON array of records, or JSON Lines.
import { exactAt, ExactNumber, parseNotingDigits } from "../../model/exact-json.js";
import { isObject } from "../../model/is-object.js";
import { msg, sentences } from "../../model/message.js";
import { parseIfJson } from "../../model/parse-if-json.js";
import { checkHeap } from "../heap-guard.js";
import { inTurns } from "../in-turns.js";
import { FILE_LIMITS } from "../limits.js";
import { unreadable } from "../problems.js";
import { countJson } from "./count-ahead.js";
import { type Cell, LINE_END, RowList, type Table, tooWide } from "./table.js";

/** Heap bytes for each character of typical JSON. It is parsed in one call, so the heap is checked beforehand. */
const PARSED_BYTES = 2;

/** The parser gives a position, or else an excerpt that starts ten characters before the fault. */
function positionOf(text: string, error: unknown): number {
  const [, excerpt, position] =
    /', \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$|position (\d+)/s.exec(String(error)) ?? [];
  if (excerpt === undefined) return Number(position ?? -1);
  return text.includes(excerpt) ? text.indexOf(excerpt) + 10 : -1;
}

/** The parser's own message quotes the text, which may hold a password. */
function invalid(text: string, error: unknown, line?: number): Error {
  const position = positionOf(text, error);
  const found = line ?? (position >= 0 && text.slice(0, position).split(LINE_END).length);
  const reason = found
    ? msg`import.lineNotJson: Line ${{ line: found }} is not valid JSON.`
    : msg`import.notJson: The file is not valid JSON.`;
  const advice = msg`import.jsonAdvice: Look for a comment, a comma too many, single quotes, NaN or a missing end.`;
  return unreadable(sentences(reason, advice));
}

function parse(text: string, line?: number): unknown {
  try {
    return parseNotingDigits(text);
  } catch (error) {
    throw invalid(text, error, line);
  }
}

/** A saved response of the API has its records under `data`. */
function recordsIn(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  const isPage = isObject(document) && Object.keys(document).every((key) => ["data", "next", "total"].includes(key));
  return isPage && Array.isArray(document.data) ? document.data : [document];
}

export async function readJson(text: string): Promise<Table> {
  countJson(text);
  checkHeap(text.length * PARSED_BYTES);
  const columns = new Map<string, number>();
  const list = new RowList();
  const add = (record: unknown, line: number): void => {
    if (!isObject(record))
      throw unreadable(msg`import.notARecord: Record ${{ line }} must be an object of field names and values.`);
    const cells: Cell[] = [];
    for (const [name, value] of Object.entries(record)) {
      if (!columns.has(name) && columns.set(name, columns.size).size > FILE_LIMITS.columns) throw tooWide();
      const exact = exactAt(record, name);
      const cell: Cell = exact instanceof ExactNumber ? { kind: "value", value, exact } : { kind: "value", value };
      cells[columns.get(name) as number] = value === null ? "" : cell;
    }
    list.add(line, Array.from(cells));
  };

  const [, first] = /^\s*(\{[^\r\n]*)[\r\n]\s*\S/.exec(text) ?? [];
  if (first !== undefined && parseIfJson(first) !== undefined) {
    await inTurns(text.split(LINE_END), (one, position) => {
      if (one.trim() !== "") add(parse(one, position + 1), position + 1);
    });
  } else await inTurns(recordsIn(parse(text)), (record, position) => add(record, position + 1));
  return { header: [...columns.keys()], headerLine: 1, rows: list.rows, skipped: [], warnings: [], prefersPoint: true };
}
