import { GraphQLString } from "graphql";
import { ACTION_FILE, ACTION_MESSAGE, type ActionModel, inputTypeName } from "../../model/actions.js";
import type { ResourceModel } from "../../model/model.js";
import { type AnyClass, defineInput, defineObject, type FieldDefinition, once, optional, required } from "./define.js";
import { defineValueTypes } from "./value-types.js";

export const ACTION_FILE_TYPE = defineObject(
  "Haricot_ActionFile",
  ["name", "type", "base64"].map((name) => required(name, GraphQLString)),
);

/** What an action's response has beside the record's fields. Only its own mutation gives them. */
export function resultFields({ actions }: ResourceModel): FieldDefinition[] {
  if (![...actions.values()].some(({ on, run }) => on === "record" && run)) return [];
  return [
    optional(ACTION_MESSAGE, GraphQLString, "In the response to an action: what it has to say."),
    optional(ACTION_FILE, ACTION_FILE_TYPE, "In the response to an action: the file that it has made."),
  ];
}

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
