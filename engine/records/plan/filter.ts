import { type FieldType, type Operator, parseValue, TextValue, type Value } from "../../model/field-type.js";
import { booleanType } from "../../model/fields/boolean.js";
import { isObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import type { Field } from "../../model/model.js";
import { didYouMean, quote } from "../../model/suggest.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { allOf, type Condition } from "./condition.js";
import { badRequest, findMember, readParameter, type AccessScope, scopeOfTarget } from "./access-scope.js";

const BOOLEAN = booleanType();
const SIZES = { filterConditions: "conditions", filterValues: "values", filterRelations: "relations" } as const;
const IN_REQUEST = {
  filterConditions: "requestConditions",
  filterValues: "requestValues",
  filterRelations: "requestRelations",
} as const;

/** What the filters of one read have used so far, and with `usage`, those of its whole request. */
export type FilterBudget = Record<keyof typeof SIZES, number> & { readonly usage?: RequestUsage };

export function newFilterBudget(usage?: RequestUsage): FilterBudget {
  return { filterConditions: 0, filterValues: 0, filterRelations: 0, usage };
}

function spend(budget: FilterBudget, size: keyof typeof SIZES, amount = 1): void {
  budget[size] += amount;
  if (budget[size] > LIMITS[size]) {
    throw badRequest("filter", `Has more than the limit of ${LIMITS[size]} ${SIZES[size]}. Split the request.`);
  }
  budget.usage?.add(IN_REQUEST[size], amount);
}

function readOperand(type: FieldType, input: unknown, path: string): Value {
  if (input === null) throw badRequest(path, "Cannot compare with null. Use isNull.");
  const joined = input instanceof TextValue && input.text.includes(",") && /\.n?in$/.test(path);
  return readParameter(path, () => parseValue(type, input), joined ? " Repeat the parameter for each value." : "");
}

function planOperator(field: Field, operator: Operator, input: unknown, path: string, budget: FilterBudget): Condition {
  switch (operator) {
    case "ne":
    case "nin":
      return { kind: "not", part: planOperator(field, operator === "ne" ? "eq" : "in", input, path, budget) };
    case "isNull": {
      const isNull: Condition = { kind: "isNull", field };
      return readOperand(BOOLEAN, input ?? undefined, path) ? isNull : { kind: "not", part: isNull };
    }
    case "in": {
      const list: unknown[] = Array.isArray(input) ? input : [input];
      spend(budget, "filterValues", list.length);
      return { kind: "in", field, values: list.map((element) => readOperand(field.type, element, path)) };
    }
    default:
      return { kind: operator, field, value: readOperand(field.type, input, path) };
  }
}

function planComparison(field: Field, input: unknown, path: string, budget: FilterBudget): Condition[] {
  const { operators } = field.type;
  // `filter[qty]=5` is short for `filter[qty][eq]=5`.
  const comparison = isObject(input) ? input : { [Array.isArray(input) ? "in" : "eq"]: input };
  const given = Object.entries(comparison).filter(([, operand]) => operand !== undefined);
  // An operand that went missing must not quietly match every row.
  if (given.length === 0) {
    const [missing] = Object.keys(comparison);
    const fix = missing
      ? `Its ${missing} is undefined: give a value, or leave the field out.`
      : `Give one of: ${operators.join(", ")}.`;
    throw badRequest(path, `Has no condition. ${fix}`);
  }
  return given.map(([name, operand]) => {
    const operator = operators.find((known) => known === name);
    if (!operator) {
      const hint = didYouMean(name, operators) || ` Use one of: ${operators.join(", ")}.`;
      throw badRequest(path, `${quote(name)} is not an operator for this field.${hint}`);
    }
    spend(budget, "filterConditions");
    if (operator === "contains" || operator === "startsWith") budget.usage?.add("requestPatterns");
    return planOperator(field, operator, operand, `${path}.${operator}`, budget);
  });
}

function planEntry(
  scope: AccessScope,
  key: string,
  input: unknown,
  at: string,
  depth: number,
  budget: FilterBudget,
): Condition[] {
  const path = `${at}.${key}`;
  const nested = (inner: AccessScope, filter: unknown, innerPath: string): Condition => {
    spend(budget, "filterConditions");
    return { kind: "and", parts: planObject(inner, filter, innerPath, depth + 1, budget) };
  };
  if (key === "not") return [{ kind: "not", part: nested(scope, input, path) }];
  if (key === "and" || key === "or") {
    if (!Array.isArray(input)) throw badRequest(path, "Must be a list of filters.");
    return [{ kind: key, parts: input.map((part: unknown, position) => nested(scope, part, `${path}.${position}`)) }];
  }
  const member = findMember(scope, key, at);
  if (member.kind === "field") return planComparison(member, input, path, budget);
  spend(budget, "filterRelations");
  const target = scopeOfTarget(scope, member);
  if (member.kind === "belongsTo" && !isObject(input)) {
    throw badRequest(path, `Is a relation. Compare ${member.field.name}, or a field of the related record.`);
  }
  return [{ kind: "related", relation: member, where: allOf(target.rows, nested(target, input, path)) }];
}

function planObject(
  scope: AccessScope,
  input: unknown,
  path: string,
  depth: number,
  budget: FilterBudget,
): Condition[] {
  if (depth > LIMITS.filterDepth)
    throw badRequest("filter", `Is nested deeper than the limit of ${LIMITS.filterDepth}.`);
  if (!isObject(input)) throw badRequest(path, 'Must be an object of conditions, such as {"id": {"eq": 1}}.');
  return Object.entries(input).flatMap(([key, value]) =>
    value === undefined ? [] : planEntry(scope, key, value, path, depth, budget),
  );
}

export function planFilter(scope: AccessScope, input: unknown, budget = newFilterBudget()): Condition | undefined {
  return input === undefined || input === null ? undefined : allOf(...planObject(scope, input, "filter", 1, budget));
}
