// The filter that leads from a group to its records.
import { unlessInvalid, type Value } from "../../model/field-type.js";
import { specialValueOf } from "../../model/special-values.js";
import type { Calendar } from "./calendar.js";
import type { Measure } from "./measures.js";

const along = (path: string, comparison: object): object =>
  path.split(".").reduceRight((inner, name) => ({ [name]: inner }), comparison);

/** A filter cannot name every value that a column holds, such as a choice that is no longer declared. */
function equalTo({ type }: Measure, text: string): object[] {
  const value = type.fromStored(text);
  const parsed = (): Value | undefined => unlessInvalid(() => type.parse(value));
  return value !== null && (specialValueOf(type.column, value) ?? parsed()) !== undefined ? [{ eq: value }] : [];
}

function filterOf(key: Measure, text: string | null, calendar?: Calendar): object | undefined {
  const { path, field, period, through } = key;
  // The related record may be missing or hidden too.
  if (text === null)
    return through.length > 0 ? { not: along(path, { isNull: false }) } : along(path, { isNull: true });
  const comparisons = period && calendar ? calendar.comparisons(field, period, Number(text)) : equalTo(key, text);
  const parts = comparisons.map((comparison) => along(path, comparison));
  return parts.length > 1 ? { or: parts } : parts[0];
}

/** `texts` are the group's keys as the statement gave them. Null where no filter can name the group. */
export function keyFilter(
  keys: readonly Measure[],
  texts: readonly (string | null)[],
  calendar?: Calendar,
): object | null {
  const parts = keys.map((key, place) => filterOf(key, texts[place] ?? null, calendar));
  if (parts.includes(undefined)) return null;
  return parts.length > 1 ? { and: parts } : (parts[0] ?? {});
}
