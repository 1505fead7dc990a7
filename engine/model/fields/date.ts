import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { isCalendarDay, isInfinity, storedDay, withStoredYear } from "./calendar.js";
import { type Range, rangedType } from "./range.js";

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
    toStored: withStoredYear,
    fromStored: (text) => storedDay(text) ?? (isInfinity(text) ? text : null),
  };
}

/** A day with no time and no zone. It stays a string, "2026-03-01", so that nothing shifts it. */
export function DateOnly<O extends boolean = false>(
  options: FieldOptions<string> & Range<string> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(dateType(options), options);
}
