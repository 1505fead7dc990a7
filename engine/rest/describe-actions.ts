import { type ActionModel, mutationName } from "../model/actions.js";
import type { ActionMeta, FieldMeta, RelationMeta } from "../model/meta.js";
import type { Field, ResourceModel } from "../model/model.js";
import type { Caller } from "../records/context.js";
import { linkableScope } from "../records/plan/access.js";
import { titleOf } from "../records/plan/access-scope.js";
import { actionPermission } from "../records/plan/action-rules.js";

function describeInput(field: Field, relations: readonly RelationMeta[]): FieldMeta {
  const { name, label, description, type, required } = field;
  const unstored = { unique: false, sortable: false, indexed: false, operators: [], aggregates: [] };
  return {
    name,
    label,
    description,
    type: type.name,
    widget: type.widget,
    rules: type.rules,
    required,
    ...unstored,
    hasDefault: field.defaultValue !== undefined || field.makeDefault !== undefined,
    default: field.defaultValue,
    readable: !type.secret,
    writable: "always",
    relation: relations.find(({ key }) => key === name)?.name,
  };
}

function describePick(caller: Caller, { name: key, relation }: Field): RelationMeta[] {
  const target = relation && linkableScope(caller, relation);
  if (!target) return [];
  const { name, label, kind, allowArchived } = relation;
  return [
    { name, label, kind, resource: relation.target.path, title: titleOf(target), key, writable: true, allowArchived },
  ];
}

function describeAction(caller: Caller, action: ActionModel): ActionMeta {
  const { name, label, description, on, bulk, confirm, danger, input } = action;
  const relations = input.flatMap((field) => describePick(caller, field));
  return {
    name,
    label,
    description,
    on,
    bulk,
    confirm,
    danger,
    background: action.background || undefined,
    graphql: on === "record" ? mutationName(action) : undefined,
    input: input.length > 0 ? input.map((field) => describeInput(field, relations)) : undefined,
    relations: relations.length > 0 ? relations : undefined,
  };
}

/** Those that the caller may run on some record. Undefined where there are none. */
export function describeActions(caller: Caller, { actions }: ResourceModel): ActionMeta[] | undefined {
  const open = [...actions.values()].filter((action) => actionPermission(caller, action));
  return open.length > 0 ? open.map((action) => describeAction(caller, action)) : undefined;
}
