import { isObject } from "../../model/is-object.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import type { AccessScope } from "./access-scope.js";
import type { Condition } from "./condition.js";
import { type FilterBudget, spend } from "./filter-budget.js";
import { planOperator, readFlag } from "./operators.js";
import { planTreeFlag, planWithin, treeScopeOf } from "./tree.js";

export const TREE_OPERATORS = ["within", "withinMatching"] as const;

export type Nested = (scope: AccessScope, filter: unknown, path: string) => Condition;

/** `within` names the tops of the subtrees by their ids, and `withinMatching` by a filter. */
export function planSubtree(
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
export function planFlag(
  scope: AccessScope,
  name: string,
  input: unknown,
  path: string,
  budget: FilterBudget,
): Condition {
  const [[operator, operand] = [], other] = Object.entries(isObject(input) ? input : { eq: input });
  if (other || (operator !== "eq" && operator !== "ne"))
    throw badRequest(path, msg`filter.giveOperator: Give one of: ${{ choices: "eq, ne" }}.`);
  spend(budget, "filterRelations");
  const holds = planTreeFlag(scope, name);
  return readFlag(operand, path) === (operator === "eq") ? holds : { kind: "not", part: holds };
}
