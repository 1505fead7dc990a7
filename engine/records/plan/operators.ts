import {
  type FieldType,
  type Operator,
  parseValue,
  TextValue,
  unwrapText,
  type Value,
} from "../../model/field-type.js";
import { booleanType } from "../../model/fields/boolean.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { specialValueOf } from "../../model/special-values.js";
import { readParameter } from "./access-scope.js";
import { comparing, oneOf } from "./comparisons.js";
import type { Condition } from "./condition.js";
import { type FilterBudget, spend } from "./filter-budget.js";

const BOOLEAN = booleanType();

function readOperand(type: FieldType, input: unknown, path: string): Value {
  if (input === null) throw badRequest(path, msg`filter.null: Cannot compare with null. Use isNull.`);
  const joined = input instanceof TextValue && input.text.includes(",") && /\.(n?in|within)$/.test(path);
  const hint = joined ? msg`hint.repeatParameter: Repeat the parameter for each value.` : undefined;
  return readParameter(path, () => parseValue(type, input), hint);
}

export const readFlag = (input: unknown, path: string): boolean =>
  readOperand(BOOLEAN, input ?? undefined, path) === true;

/** A value that only a read gives, such as infinity, can be looked for too. */
function readSought(type: FieldType, input: unknown, path: string): Value {
  return specialValueOf(type.column, unwrapText(input)) ?? readOperand(type, input, path);
}

export function planOperator(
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
      return readFlag(input, path) ? isNull : { kind: "not", part: isNull };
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
