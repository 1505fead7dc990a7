import { followsRelations } from "../../model/derived.js";
import { type FieldType, type Operator, parseValue, TextValue, type Value } from "../../model/field-type.js";
import { booleanType } from "../../model/fields/boolean.js";
import { isObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { specialValueOf } from "../../model/special-values.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import { isTreeFlag, treeOf } from "../../model/tree.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { listedTargets } from "./archived.js";
import { comparing, oneOf } from "./comparisons.js";
import { allOf, type Condition } from "./condition.js";
import { type AccessScope, findMember, readParameter, scopeOfTarget } from "./access-scope.js";
import { planTreeFlag, planWithin, treeScopeOf } from "./tree.js";

const BOOLEAN = booleanType();
const TREE_OPERATORS = ["within", "withinMatching"] as const;
const SIZES = {
  filterConditions: (count: number) => msg`count.conditions: ${{ count }} conditions`,
  filterValues: (count: number) => msg`count.values: ${{ count }} values`,
  filterRelations: (count: number) => msg`count.relations: ${{ count }} relations`,
};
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
    const message = msg`filter.pastLimit: Has more than the limit of ${{ limit: SIZES[size](LIMITS[size]) }}. Split the request.`;
    throw badRequest("filter", message);
  }
  budget.usage?.add(IN_REQUEST[size], amount);
}

export function checkDepth(parameter: string, depth: number, limit: number): void {
  if (depth > limit) throw badRequest(parameter, msg`value.tooDeep: Is nested deeper than the limit of ${{ limit }}.`);
}

function readOperand(type: FieldType, input: unknown, path: string): Value {
  if (input === null) throw badRequest(path, msg`filter.null: Cannot compare with null. Use isNull.`);
  const joined = input instanceof TextValue && input.text.includes(",") && /\.(n?in|within)$/.test(path);
  const hint = joined ? msg`hint.repeatParameter: Repeat the parameter for each value.` : undefined;
  return readParameter(path, () => parseValue(type, input), hint);
}

/** A value that only a read gives, such as infinity, can be looked for too. */
function readSought(type: FieldType, input: unknown, path: string): Value {
  return specialValueOf(type.column, input instanceof TextValue ? input.text : input) ?? readOperand(type, input, path);
}

function planOperator(
  field: Field,
  operator: Exclude<Operator, "within">,
  input: unknown,
  path: string,
  budget: FilterBudget,
): Condition {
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
      return oneOf(
        field,
        list.map((element) => readSought(field.type, element, path)),
      );
    }
    case "eq":
      return comparing(field, operator, readSought(field.type, input, path));
    case "lt":
    case "lte":
    case "gt":
    case "gte":
      return comparing(field, operator, readOperand(field.type, input, path));
    default:
      return { kind: operator, field, value: readOperand(field.type.element ?? field.type, input, path) };
  }
}

type Nested = (scope: AccessScope, filter: unknown, path: string) => Condition;

/** `within` names the tops of the subtrees by their ids, and `withinMatching` by a filter. */
function planSubtree(
  scope: AccessScope,
  field: Field,
  input: unknown,
  path: string,
  budget: FilterBudget,
  nested: Nested,
): Condition {
  const tree = treeScopeOf(scope, field);
  if (!tree) throw scope.readDenied(field.relation?.name ?? field.name);
  spend(budget, "filterRelations");
  if (path.endsWith(".within"))
    return planWithin(tree, field, planOperator(tree.resource.key.idField, "in", input, path, budget));
  // Its filter stands twice in the statement, which would double at each level.
  if (path.includes(".withinMatching."))
    throw badRequest(path, msg`tree.nestedMatching: Cannot stand inside another withinMatching.`);
  return planWithin(tree, field, nested(tree, input, path));
}

/** `_isRoot` or `_hasChildren`. */
function planFlag(scope: AccessScope, name: string, input: unknown, path: string, budget: FilterBudget): Condition {
  const [[operator, operand] = [], other] = Object.entries(isObject(input) ? input : { eq: input });
  if (other || (operator !== "eq" && operator !== "ne"))
    throw badRequest(path, msg`filter.giveOperator: Give one of: ${{ choices: "eq, ne" }}.`);
  spend(budget, "filterRelations");
  const holds = planTreeFlag(scope, name);
  return readOperand(BOOLEAN, operand, path) === (operator === "eq") ? holds : { kind: "not", part: holds };
}

function planComparison(
  scope: AccessScope,
  field: Field,
  input: unknown,
  path: string,
  budget: FilterBudget,
  nested: Nested,
): Condition[] {
  const operators = [...field.type.operators, ...(treeOf(scope.resource, field) ? TREE_OPERATORS : [])];
  // `filter[qty]=5` is short for `filter[qty][eq]=5`.
  const comparison = isObject(input) ? input : { [Array.isArray(input) ? "in" : "eq"]: input };
  const given = Object.entries(comparison).filter(([, operand]) => operand !== undefined);
  // An operand that went missing must not quietly match every row.
  if (given.length === 0) {
    const [missing] = Object.keys(comparison);
    const fix = missing
      ? msg`filter.undefinedOperand: Its ${{ operator: missing }} is undefined: give a value, or leave the field out.`
      : msg`filter.giveOperator: Give one of: ${{ choices: operators.join(", ") }}.`;
    throw badRequest(path, msg`filter.noCondition: Has no condition.`, fix);
  }
  return given.map(([name, operand]) => {
    const operator = operators.find((known) => known === name);
    if (!operator) {
      const hint = suggestionOrChoices(name, operators);
      const message = msg`filter.unknownOperator: ${{ name: quote(name) }} is not an operator for this field.`;
      throw badRequest(path, message, hint);
    }
    spend(budget, "filterConditions");
    if (operator === "within" || operator === "withinMatching")
      return planSubtree(scope, field, operand, `${path}.${operator}`, budget, nested);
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
  const nested: Nested = (inner, filter, innerPath) => {
    spend(budget, "filterConditions");
    return { kind: "and", parts: planObject(inner, filter, innerPath, depth + 1, budget) };
  };
  if (key === "not") return [{ kind: "not", part: nested(scope, input, path) }];
  if (key === "and" || key === "or") {
    if (!Array.isArray(input)) throw badRequest(path, msg`filter.notAList: Must be a list of filters.`);
    return [{ kind: key, parts: input.map((part: unknown, position) => nested(scope, part, `${path}.${position}`)) }];
  }
  if (isTreeFlag(scope.resource, key)) return [planFlag(scope, key, input, path, budget)];
  const member = findMember(scope, key, at);
  if (member.kind !== "field" || followsRelations(member)) spend(budget, "filterRelations");
  if (member.kind === "field") return planComparison(scope, member, input, path, budget, nested);
  const target = scopeOfTarget(scope, member);
  if (member.kind === "belongsTo" && !isObject(input)) {
    const message = msg`filter.relation: Is a relation. Compare ${{ field: member.field.name }}, or a field of the related record.`;
    throw badRequest(path, message);
  }
  const where = nested(target, input, path);
  const listed = scope.isRule ? undefined : listedTargets(member, { filter: input });
  return [{ kind: "related", relation: member, where: allOf(target.rows, listed, where) }];
}

function planObject(
  scope: AccessScope,
  input: unknown,
  path: string,
  depth: number,
  budget: FilterBudget,
): Condition[] {
  checkDepth("filter", depth, LIMITS.filterDepth);
  if (!isObject(input))
    throw badRequest(path, msg`filter.notAnObject: Must be an object of conditions, such as {"id": {"eq": 1}}.`);
  return Object.entries(input).flatMap(([key, value]) =>
    value === undefined ? [] : planEntry(scope, key, value, path, depth, budget),
  );
}

export function planFilter(scope: AccessScope, input: unknown, budget = newFilterBudget()): Condition | undefined {
  return input === undefined || input === null ? undefined : allOf(...planObject(scope, input, "filter", 1, budget));
}
