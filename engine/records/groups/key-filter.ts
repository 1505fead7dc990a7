// The filter that leads from a group to its records.
import { type JsonValue, unlessInvalid, type Value } from "../../model/field-type.js";
import { filterAt, nullAt } from "../../model/path-filter.js";
import { specialValueOf } from "../../model/special-values.js";
import type { Calendar } from "./calendar.js";
import type { Measure } from "./measures.js";

/** A filter cannot name every value that a column holds, such as a choice that is no longer declared. */
function equalTo({ type }: Measure, text: string): JsonValue[] {
  const value = type.fromStored(text);
  const parsed = (): Value | undefined => unlessInvalid(() => type.parse(value));
  return value !== null && (specialValueOf(type.column, value) ?? parsed()) !== undefined ? [{ eq: value }] : [];
}

function filterOf(key: Measure, text: string | null, calendar?: Calendar): JsonValue | undefined {
  const { path, field, period } = key;
  if (text === null) return nullAt(path);
  const comparisons = period && calendar ? calendar.comparisons(field, period, Number(text)) : equalTo(key, text);
  const parts = comparisons.map((comparison) => filterAt(path, comparison));
  return parts.length > 1 ? { or: parts } : parts[0];
}

/** `texts` are the group's keys as the statement gave them. Null where no filter can name the group. */
export function keyFilter(keys: readonly Measure[], texts: readonly (string | null)[], calendar?: Calendar): JsonValue {
  const parts = keys.map((key, place) => filterOf(key, texts[place] ?? null, calendar));
  if (!parts.every((part) => part !== undefined)) return null;
  return parts.length > 1 ? { and: parts } : (parts[0] ?? {});
}
