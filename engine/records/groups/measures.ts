// What a request for groups names, checked against the caller's access scope.
import type { Aggregate, FieldType } from "../../model/field-type.js";
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { hasPeriods, type Period, PERIODS } from "../../model/periods.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import { type AccessScope, findMember, scopeOfTarget } from "../plan/access-scope.js";
import { PERIOD_HINT } from "../plan/member-hints.js";
import type { SortKey } from "../plan/sort.js";

/** One value of each group: a part of its key, or an aggregate of a field. */
export interface Measure {
  readonly part: "key" | Aggregate;
  /** `status` or `customer.country`, without the period. */
  readonly path: string;
  readonly through: SortKey["through"];
  readonly field: Field;
  /** Of the result. */
  readonly type: FieldType;
  readonly period?: Period;
}

/** Only relations to one record are followed, so no record is counted twice. */
function follow(start: AccessScope, names: readonly string[], parameter: string) {
  const through: Measure["through"][number][] = [];
  let scope = start;
  for (const name of names) {
    const relation = findMember(scope, name, parameter);
    if (relation.kind === "field") {
      const hint = parameter === "by" && hasPeriods(relation) && PERIOD_HINT;
      throw badRequest(parameter, msg`sort.notToOne: ${{ name }} is not a relation to one record.`, hint);
    }
    if (relation.kind !== "belongsTo") {
      const message = msg`groups.toMany: ${{ name }} holds many records, so one record would count several times. Ask for the groups of ${{ resource: relation.target.name }} instead.`;
      throw badRequest(parameter, message);
    }
    if (through.length === LIMITS.sortDepth) {
      const message = msg`sort.tooDeep: Goes through more than the limit of ${{ limit: LIMITS.sortDepth }} relations.`;
      throw badRequest(parameter, message);
    }
    scope = scopeOfTarget(scope, relation);
    through.push({ relation, rows: scope.rows });
  }
  return { scope, through };
}

function planMeasure(start: AccessScope, part: Measure["part"], path: string): Measure {
  const parameter = part === "key" ? "by" : part;
  const names = path.split(".");
  const name = names.pop() ?? "";
  const { scope, through } = follow(start, names, parameter);
  const field = findMember(scope, name, parameter);
  if (field.kind === "belongsTo") {
    const instead = [...names, field.field.name].join(".");
    throw badRequest(parameter, msg`groups.byRelation: ${{ name: path }} is a relation. Use ${{ field: instead }}.`);
  }
  if (field.kind === "field") {
    const type = part === "key" ? field.type.sortable && field.type : field.type.aggregates?.()[part];
    if (type) return { part, path, through, field, type };
  }
  if (part === "key")
    throw badRequest(parameter, msg`groups.cannotGroup: Records cannot be grouped by ${{ name: path }}.`);
  throw badRequest(parameter, msg`groups.noAggregate: ${{ name: path }} has no ${{ aggregate: part }}.`);
}

function planKey(scope: AccessScope, text: string): Measure {
  const [path = "", ...rest] = text.split(":");
  const key = planMeasure(scope, "key", path);
  if (rest.length === 0) return key;
  if (!hasPeriods(key.field))
    throw badRequest("by", msg`groups.noPeriods: ${{ name: path }} is no date or timestamp, so it takes no period.`);
  const name = rest.join(":");
  const period = PERIODS.find((known) => known === name);
  if (period) return { ...key, period };
  const message = msg`groups.unknownPeriod: ${{ name: quote(name) }} is not a period.`;
  throw badRequest("by", message, suggestionOrChoices(name, PERIODS));
}

export function planKeys(scope: AccessScope, by: readonly string[] = []): Measure[] {
  const keys = [...new Set(by)].map((text) => planKey(scope, text));
  const twice = keys.find(
    ({ path, period }) => period && keys.some((key) => key.path === path && key.period !== period),
  );
  if (twice) {
    const message = msg`groups.twice: ${{ name: twice.path }} is given twice, but a key holds it once. Keep the shorter period: its first day tells the longer one.`;
    throw badRequest("by", message);
  }
  if (keys.filter(({ period }) => period).length > LIMITS.groupPeriods) {
    const message = msg`groups.tooManyPeriods: Has more than the limit of ${{ limit: LIMITS.groupPeriods }} periods.`;
    throw badRequest("by", message);
  }
  return keys;
}

export function planAggregates(scope: AccessScope, part: Aggregate, paths: readonly string[] = []): Measure[] {
  return [...new Set(paths)].map((path) => planMeasure(scope, part, path));
}

/** `order.customer` for the first `length` relations of a measure. */
export const relationPath = ({ path }: Measure, length: number): string => path.split(".", length).join(".");

export function checkSize(measures: readonly Measure[]): void {
  if (measures.length > LIMITS.groupValues) {
    const message = msg`groups.tooManyValues: The groups have more than the limit of ${{ limit: LIMITS.groupValues }} keys and aggregates.`;
    throw badRequest("by", message);
  }
  const joined = measures.flatMap((one) => one.through.map((_, place) => relationPath(one, place + 1)));
  if (new Set(joined).size > LIMITS.groupRelations) {
    const message = msg`sort.tooDeep: Goes through more than the limit of ${{ limit: LIMITS.groupRelations }} relations.`;
    throw badRequest("by", message);
  }
}
