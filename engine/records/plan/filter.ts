import { readsOtherRecords } from "../../model/derived.js";
import { isObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import { isTreeFlag, treeOf } from "../../model/tree.js";
import { type AccessScope, findMember, scopeOfTarget } from "./access-scope.js";
import { listedTargets } from "./archived.js";
import { allOf, type Condition } from "./condition.js";
import { checkDepth, type FilterBudget, newFilterBudget, spend } from "./filter-budget.js";
import { planOperator } from "./operators.js";
import { type Nested, planFlag, planSubtree, TREE_OPERATORS } from "./tree-filter.js";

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
  if (member.kind !== "field" || readsOtherRecords(member)) spend(budget, "filterRelations");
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
