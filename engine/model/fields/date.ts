import type { FieldOptions } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { type Range, rangedType } from "./range.js";

/** True for a `YYYY-MM-DD` that the calendar has, from year 1 on. */
export function isCalendarDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text) || text.startsWith("0000")) return false;
  const midnight = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(midnight.getTime()) && midnight.toISOString().startsWith(text);
}

function parseDate(input: unknown): string {
  if (typeof input === "string" && isCalendarDay(input)) return input;
  throw invalidValue(msg`date.invalid: Must be a date that exists, written like "2026-03-01".`);
}

export function dateType(rules: Range<string> = {}): FieldType {
  return {
    ...rangedType("date", rules, parseDate),
    column: { kind: "date" },
    graphql: "Date",
    jsonSchema: { type: "string", format: "date" },
    aggregates: () => ({ min: dateType(), max: dateType() }),
    // Old tables hold "0000-00-00" and "infinity", which name no day.
    fromStored: (text) => (/^(?!0000)\d{4}-/.test(text) ? text.slice(0, 10) : null),
  };
}

/** A day with no time and no zone. It stays a string, "2026-03-01", so that nothing shifts it. */
export function DateOnly(options: FieldOptions<string> & Range<string> = {}): PropertyDecorator {
  return declareField(dateType(options), options);
}
