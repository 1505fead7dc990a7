// What is left of a row rule once its record is deleted.
import type { Permission } from "../plan/access.js";
import { ALWAYS, type Condition, NEVER, partsOf, testsTotal } from "../plan/condition.js";

export function every(parts: readonly Condition[]): Condition {
  if (parts.includes(NEVER)) return NEVER;
  return parts.every((part) => part === ALWAYS) ? ALWAYS : { kind: "and", parts };
}

export function some(parts: readonly Condition[]): Condition {
  if (parts.includes(ALWAYS)) return ALWAYS;
  return parts.every((part) => part === NEVER) ? NEVER : { kind: "or", parts };
}

/** Whether it holds when a related record is missing. A delete removes related records, which must not grant access. */
export function restsOnAbsence(condition: Condition, negated = false): boolean {
  if (condition.kind === "related" || condition.kind === "within") return negated;
  if (testsTotal(condition)) return true;
  return partsOf(condition).some((part) => restsOnAbsence(part, negated !== (condition.kind === "not")));
}

function withoutLists(condition: Condition): Condition {
  if (condition.kind === "related") return condition.relation.kind === "belongsTo" ? condition : NEVER;
  if (!("parts" in condition)) return condition;
  return (condition.kind === "and" ? every : some)(condition.parts.map(withoutLists));
}

export const unlessOnAbsence = (rows: Condition): Condition => (restsOnAbsence(rows) ? NEVER : rows);

/** The permission as a condition on a record that has neither links nor children. */
export const onceDeleted = ({ rows }: Permission): Condition => (rows ? withoutLists(unlessOnAbsence(rows)) : ALWAYS);
