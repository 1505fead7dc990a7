// Row rules on records that are no longer in their table.
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import type { Permission } from "../plan/access.js";
import { ALWAYS, type Condition, NEVER } from "../plan/condition.js";
import { idOnly } from "../plan/selection.js";
import { readAsLogged } from "./read-as-logged.js";

/** What a deleted record was related to is gone too, which must not be what lets a caller in. */
export function restsOnAbsence(condition: Condition, negated = false): boolean {
  if (condition.kind === "related") return negated;
  if (condition.kind === "not") return restsOnAbsence(condition.part, !negated);
  return "parts" in condition && condition.parts.some((part) => restsOnAbsence(part, negated));
}

function withoutLists(condition: Condition): Condition {
  if (condition.kind === "related") return condition.relation.kind === "belongsTo" ? condition : NEVER;
  if (!("parts" in condition)) return condition;
  const parts = condition.parts.map(withoutLists).filter((part) => part !== NEVER);
  const isClosed = condition.kind === "and" ? parts.length < condition.parts.length : parts.length === 0;
  return isClosed ? NEVER : { ...condition, parts };
}

export const unlessOnAbsence = (rows: Condition): Condition => (restsOnAbsence(rows) ? NEVER : rows);

/** What is left of a permission once the record is deleted, and has neither links nor children. */
export const onceDeleted = ({ rows }: Permission): Condition => (rows ? withoutLists(unlessOnAbsence(rows)) : ALWAYS);

/** For each record, as it last was, whether it meets the condition. */
export async function testGone(
  context: Context,
  resource: ResourceModel,
  records: readonly RecordData[],
  condition: Condition | undefined,
): Promise<boolean[]> {
  if (!condition || condition === ALWAYS || condition === NEVER) return records.map(() => condition !== NEVER);
  // A field that was added since must not be read from a record that has the id now.
  const blank = Object.fromEntries(resource.fields.map(({ name }) => [name, null]));
  const whole = records.map((record) => ({ ...blank, ...record }));
  const tested = await readAsLogged(context, { ...idOnly(resource), tests: { $meets: condition } }, whole);
  return tested.map(({ $meets }) => $meets === true);
}

export async function wasAllowed(
  context: Context,
  resource: ResourceModel,
  record: RecordData,
  condition: Condition,
): Promise<boolean> {
  return (await testGone(context, resource, [record], condition))[0] === true;
}
