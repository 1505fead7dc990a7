import type { Field } from "../../model/model.js";
import { type AccessScope, scopeOfTarget } from "./access-scope.js";
import { listedTargets } from "./archived.js";
import { allOf } from "./condition.js";
import type { BoundField } from "./derived.js";
import { planFilter } from "./filter.js";

/** Gives a derived field its reader's rules. A stored one needs none. */
export function bindDerived(scope: AccessScope, field: Field): Field | BoundField {
  const { derived } = field;
  if (!derived) return field;
  const { over, inputs } = derived;
  const at = over ? scopeOfTarget(scope, over.relation) : scope;
  const rows =
    over && allOf(at.rows, planFilter({ ...at, isRule: false }, over.filter), listedTargets(over.relation, over));
  return { ...field, derived, binding: { rows, fields: inputs.map((input) => at.bind(input)) } };
}
