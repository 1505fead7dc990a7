import { pascalCase } from "change-case";
import { GraphQLInt, GraphQLString } from "graphql";
import type { ResourceModel } from "../../model/model.js";
import { AGGREGATES } from "../../records/groups.js";
import { archivedArgs } from "./archive-types.js";
import { defineEnum, defineInput, defineObject, type FieldDefinition, optional, required } from "./define.js";
import { SORT_DIRECTION, typesOf, WINDOW_ARGS } from "./resource-types.js";
import { isEnumName, scalarOf } from "./value-types.js";

/** The query for a resource's groups, with the types that it needs. */
export function defineGroupsField(resource: ResourceModel): FieldDefinition {
  const { name } = resource;
  const { valueOf, filter, sort } = typesOf(resource);
  const keys = resource.fields.filter((field) => field.type.sortable && isEnumName(field.name));
  const keyFields = keys.map((field) => optional(field.name, valueOf(field)));
  const key = defineObject(`${name}GroupKey`, keyFields);

  const results = resource.fields.map((field) => ({ name: field.name, types: field.type.aggregates?.() }));
  const aggregates = AGGREGATES.flatMap((aggregate): FieldDefinition[] => {
    const fields = results.flatMap(({ name: fieldName, types }) => {
      const type = types?.[aggregate];
      return type ? [optional(fieldName, scalarOf(type))] : [];
    });
    if (fields.length === 0) return [];
    return [required(aggregate, defineObject(`${name}Group${pascalCase(aggregate)}`, fields))];
  });

  const keyNames = keys.map((field) => field.name);
  const by = defineEnum(`${name}GroupField`, keyNames);
  const groupSort = defineInput(`${name}GroupSort`, [
    optional("count", SORT_DIRECTION),
    ...["key", ...aggregates.map((aggregate) => aggregate.name)].map((part) => optional(part, sort)),
  ]);
  const group = defineObject(`${name}Group`, [required("key", key), required("count", GraphQLInt), ...aggregates]);
  const rows = [optional("filter", filter), optional("q", GraphQLString), optional("sort", [groupSort])];
  return {
    ...required(`${resource.singular}Groups`, [group]),
    args: [optional("by", [by]), ...rows, ...WINDOW_ARGS, ...archivedArgs(resource)],
  };
}
