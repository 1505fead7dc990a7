import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField, declareMember } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { SpecialDate } from "../special-values.js";
import { isCalendarDay, isInfinity, moved, storedDay, withStoredYear } from "./calendar.js";
import { type Range, rangedType } from "./range.js";

const INSTANT = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[-+]\d\d:\d\d)$/;
const STORED = /^[\d-]+(?: (\d\d:\d\d:\d\d)(?:\.(\d+))?(?:([-+])(\d\d(?::\d\d){0,2}))?)?(?: BC)?$/;

function toDate(input: unknown): Date | undefined {
  if (input instanceof Date) return input;
  const match = typeof input === "string" ? INSTANT.exec(input) : null;
  return match?.[1] && isCalendarDay(match[1]) ? new Date(match[0]) : undefined;
}

function parseTimestamp(input: unknown): string {
  const date = toDate(input);
  const year = date?.getUTCFullYear() ?? Number.NaN;
  if (date && !(date instanceof SpecialDate) && year >= 1 && year <= 9999) return date.toISOString();
  throw invalidValue(msg`timestamp.invalid: Must be a date and time with its zone, such as "2026-03-01T09:30:00Z".`);
}

/** A stored time with no offset is UTC. */
function readStored(text: string): string | null {
  // What PostgreSQL gives in UTC, for a whole second or with milliseconds: most of what is ever read.
  if (text.endsWith("+00") && text[10] === " " && text.length <= 26) {
    return `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(3, "0")}Z`;
  }
  const [day, match] = [storedDay(text), STORED.exec(text)];
  if (day === undefined || !match) return isInfinity(text) ? text : null;
  const [, time = "00:00:00", fraction = "", sign, offset = "00"] = match;
  const wallClock = `${day}T${time}.${fraction.padEnd(3, "0").slice(0, 3)}Z`;
  if (offset === "00") return wallClock;
  const [hours = 0, minutes = 0, seconds = 0] = offset.split(":").map(Number);
  const ahead = (sign === "-" ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
  return moved(wallClock, (ms) => ms - ahead);
}

function toStored(value: string): string {
  if (value[10] === "T") return `${value.slice(0, 10)} ${value.slice(11, 23)}`;
  return isInfinity(value) ? value : withStoredYear(value.slice(0, -1).replace("T", " "));
}

function toDeclared(value: string): Date {
  const date = new Date(value);
  return value[10] === "T" && date.getUTCFullYear() > 0 && date.getUTCDate() === Number(value.slice(8, 10))
    ? date
    : new SpecialDate(value);
}

export function timestampType(rules: Range<string | Date> = {}): FieldType {
  return {
    ...rangedType("timestamp", rules, parseTimestamp),
    column: { kind: "timestamp" },
    graphql: "DateTime",
    jsonSchema: { type: "string", format: "date-time" },
    aggregates: () => ({ min: timestampType(), max: timestampType() }),
    // In a query string an offset's "+" arrives as a space, and a bare day means its start in UTC.
    fromText: (text) => (isCalendarDay(text) ? `${text}T00:00:00Z` : text.replace(/ (?=\d\d:\d\d$)/, "+")),
    toStored,
    fromStored: readStored,
    toCode: toDeclared,
  };
}

/** An instant, to the millisecond. */
export function Timestamp<O extends boolean = false>(
  options: FieldOptions<Date> & Range<string | Date> & Optional<O> = {},
): FieldDecorator<Date, O> {
  return declareField(timestampType(options), options);
}

type StampOptions = Pick<FieldOptions<Date>, "label" | "description" | "column" | "renamedFrom" | "index" | "access">;

/** Set when the record is created. */
export function CreatedAt(options: StampOptions = {}): PropertyDecorator {
  return declareMember({ kind: "field", type: timestampType(), options, stamp: "created" });
}

/** Set when the record is created, and whenever a write changes it. */
export function UpdatedAt(options: StampOptions = {}): PropertyDecorator {
  return declareMember({ kind: "field", type: timestampType(), options, stamp: "updated" });
}
