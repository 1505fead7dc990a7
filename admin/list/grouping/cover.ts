// A filter for the groups on one page, so that their totals do not read the whole table.
import type { JsonValue } from "../../../engine/model/field-type.js";
import { LIMITS } from "../../../engine/model/limits.js";
import { filterAt, nullAt } from "../../../engine/model/path-filter.js";
import type { Period } from "../../../engine/model/periods.js";
import type { Member } from "../../model/members.js";
import { asText } from "../../model/row.js";
import { type Grouping, pathOf } from "./grouping.js";
import { boundsAround, isOrdinary } from "./periods.js";

// Half of a request's size limit. The rest is for the list's own filter.
const MOST_KEY_CHARACTERS = LIMITS.queryBytes / 2;

/** Matches the given values, and where they are too many to list, those between them too. */
function ofValues({ operators, rules }: Member, present: readonly JsonValue[], descending: boolean): JsonValue[] {
  const [gte, lte] = descending ? [present.at(-1), present[0]] : [present[0], present.at(-1)];
  if (gte === undefined || lte === undefined) return [];
  const choices = Array.isArray(rules.values) ? (rules.values as JsonValue[]) : present;
  // A filter cannot name a choice that is no longer declared.
  if (present.some((value) => !choices.includes(value)))
    return [{ nin: choices.filter((choice) => !present.includes(choice)) }];
  const tooMany = encodeURIComponent(JSON.stringify(present)).length > MOST_KEY_CHARACTERS && operators.includes("gte");
  return [tooMany ? { gte, lte } : { in: present }];
}

function ofPeriods(period: Period, present: readonly string[]): JsonValue[] {
  const [ordinary, special] = [present.filter(isOrdinary), present.filter((value) => !isOrdinary(value))];
  return [
    ...(ordinary.length > 0 ? [boundsAround(ordinary, period)] : []),
    ...(special.length > 0 ? [{ in: special }] : []),
  ];
}

/** `values` has one row's value for each group, in the list's order. */
export function coverOf(by: Grouping, values: readonly JsonValue[], descending: boolean): JsonValue {
  const path = pathOf(by);
  const present = values.filter((value) => value !== null);
  const comparisons = by.period ? ofPeriods(by.period, present.map(asText)) : ofValues(by.member, present, descending);
  return {
    or: [...(present.length < values.length ? [nullAt(path)] : []), ...comparisons.map((one) => filterAt(path, one))],
  };
}
