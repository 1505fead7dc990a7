// The periods that dates and timestamps are grouped by.
import type { Field } from "./model.js";

export const PERIODS = ["day", "week", "month", "quarter", "year"] as const;
export type Period = (typeof PERIODS)[number];

export const MONTHS_IN = { month: 1, quarter: 3, year: 12 };

/** In the order of `Date.getDay`. */
export const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** A timestamp that stands for a key is converted by that key's own field, so it has no periods of its own. */
export function hasPeriods({ type, format, parts, relation }: Field): boolean {
  if (!type.sortable || format) return false;
  return type.column.kind === "date" || (type.column.kind === "timestamp" && !parts && !relation);
}
