// A column's text to what code gets, by the column's type. Where a field type has the same values, it reads them.
import { DatabaseError } from "../../db/database-error.js";
import type { ResultColumn, ValueKind } from "../../db/plain/statement.js";
import { toCode } from "../../model/field-type.js";
import { moved } from "../../model/fields/calendar.js";
import { dateType } from "../../model/fields/date.js";
import { intervalType } from "../../model/fields/interval.js";
import { jsonType } from "../../model/fields/json.js";
import { timeType } from "../../model/fields/time-of-day.js";
import { timestampType } from "../../model/fields/timestamp.js";
import { SpecialDate } from "../../model/special-values.js";
import { instantAt, type Offsets } from "../../model/zone-offsets.js";
import { MicrosecondDate } from "./exact-date.js";

type Reader = (text: string) => unknown;

const [DATE, INTERVAL, JSON_TYPE, TIME, TIMESTAMP] = [
  dateType(),
  intervalType(),
  jsonType(),
  timeType(),
  timestampType(),
];

/** MySQL pads a ZEROFILL column. */
const unpadded = (text: string): string => text.replace(/^0+(?=\d)/, "");

function readInteger(text: string): number {
  // The Data API may give a YEAR as its first day.
  const number = Number.parseInt(text, 10);
  if (Number.isSafeInteger(number)) return number;
  throw new DatabaseError("other", "A whole number is too large for JavaScript. Cast it to text.", { hasRun: true });
}

function readTime(text: string, clock: Offsets): unknown {
  const stored = TIMESTAMP.fromStored(text) as string | null;
  if (stored === null) return text;
  const hasOffset = /:[\d.]+[-+]/.test(text);
  const date = toCode(
    TIMESTAMP,
    hasOffset ? stored : moved(stored, (wallClock) => instantAt(clock, wallClock)),
  ) as Date;
  const digits = /\.\d{3}(\d{1,3})/.exec(text)?.[1]?.padEnd(3, "0") ?? "000";
  return digits === "000" || date instanceof SpecialDate ? date : new MicrosecondDate(date.getTime(), digits);
}

const SPAN = /^(?:(\S+) years? ?)?(?:(\S+) mons? ?)?(?:(\S+) days? ?)?(?:([-+]?)(\d+):(\d\d):([\d.]+))?$/;

/** From PostgreSQL's default style to ISO 8601. */
function readInterval(text: string): unknown {
  const [whole, years = 0, months = 0, days = 0, sign = "", ...clock] = SPAN.exec(text) ?? [];
  const time = ["H", "M", "S"].map((unit, at) => `${sign.replace("+", "")}${clock[at] ?? 0}${unit}`).join("");
  return INTERVAL.fromStored(whole ? `P${Number(years)}Y${Number(months)}M${Number(days)}DT${time}` : text);
}

/** A server's `bytea_output` may be `escape`. */
function readBytes(text: string): Uint8Array {
  if (text.startsWith("\\x")) return Buffer.from(text.slice(2), "hex");
  const byte = (_: string, code: string): string =>
    code === "\\" ? code : String.fromCharCode(Number.parseInt(code, 8));
  return Buffer.from(text.replace(/\\(\\|\d{3})/g, byte), "latin1");
}

const READERS: Readonly<Record<Exclude<ValueKind, "timestamp" | "instant">, Reader>> = {
  text: (text) => text,
  char: (text) => text.replace(/(?<! ) +$/, ""),
  integer: readInteger,
  bigint: unpadded,
  decimal: unpadded,
  float: Number,
  boolean: (text) => !/^(f|false|0)$/.test(text),
  date: (text) => DATE.fromStored(text) ?? text,
  time: (text) => TIME.fromStored(text),
  interval: readInterval,
  json: (text) => toCode(JSON_TYPE, JSON_TYPE.fromStored(text)),
  bytes: readBytes,
};

/** An array that does not count from 1 starts with its bounds, and stays text, as under `@ListOf`. */
function readArray(text: string, read: Reader): unknown {
  if (!text.startsWith("{")) return text;
  const open: unknown[][] = [[]];
  for (const [part] of text.matchAll(/[{}]|"[^"\\]*(?:\\[^][^"\\]*)*"|[^{},"]+/g)) {
    if (part === "{") {
      open.push([]);
      continue;
    }
    const element = part.startsWith('"') ? part.slice(1, -1).replace(/\\([^])/g, "$1") : part;
    const value = part === "}" ? open.pop() : part === "NULL" ? null : read(element);
    open.at(-1)?.push(value);
  }
  return open[0]?.[0];
}

export function readerOf(column: ResultColumn, clockOf: (column: ResultColumn) => Offsets): Reader {
  const { kind, isArray } = column;
  let read: Reader;
  if (kind === "timestamp" || kind === "instant") {
    const clock = clockOf(column);
    read = (text) => readTime(text, clock);
  } else {
    read = READERS[kind];
  }
  return isArray ? (text) => readArray(text, read) : read;
}
