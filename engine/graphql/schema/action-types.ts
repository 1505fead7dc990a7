import { GraphQLString } from "graphql";
import { type ActionModel, inputTypeName } from "../../model/actions.js";
import { type AnyClass, defineInput, defineObject, type FieldDefinition, once, optional, required } from "./define.js";
import { defineValueTypes } from "./value-types.js";

export const actionFileType = once((name: string) =>
  defineObject(
    name,
    ["name", "type", "base64"].map((member) => required(member, GraphQLString)),
  ),
);

// The class outlives any one model.
const inputTypesOf = once((_type: AnyClass) => new Map<string, AnyClass>());

function defineActionInput(action: ActionModel): AnyClass {
  const name = inputTypeName(action);
  const fields = action.input.map((field) => ({
    ...optional(field.name, defineValueTypes({ ...action.resource, name }, field).value, field.description),
    required: field.needsValue,
  }));
  return defineInput(name, fields);
}

/** The argument `input`, where the action has one. */
export function inputArgs(action: ActionModel): FieldDefinition[] {
  if (action.input.length === 0) return [];
  const known = inputTypesOf(action.resource.class);
  const type = known.get(action.name) ?? defineActionInput(action);
  known.set(action.name, type);
  return [(action.input.some(({ needsValue }) => needsValue) ? required : optional)("input", type)];
}
