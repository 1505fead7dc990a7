import { GraphQLID, GraphQLString } from "graphql";
import { LIMITS } from "../../model/limits.js";
import type { ResourceModel } from "../../model/model.js";
import * as operations from "../operations.js";
import { type AnyClass, defineArgs, type FieldDefinition } from "./define.js";
import { defineGroupTypes } from "./group-types.js";
import { ID_ARG, on, type OperationDefinition, perResource, VERSION_ARG } from "./resolver-class.js";
import { PAGE_SIZE_EXTENSION, typesOf, WINDOW_ARGS } from "./resource-types.js";

const dataArg = (input: AnyClass | undefined): FieldDefinition[] =>
  input ? [{ name: "data", type: () => input, required: true }] : [];

function queries(resource: ResourceModel): OperationDefinition[] {
  const { record, page, filter, sort } = typesOf(resource);
  const groups = defineGroupTypes(resource);
  const common = { kind: "query", rule: resource.access.read } as const;
  const listArgs = defineArgs([
    { name: "filter", type: () => filter },
    { name: "q", type: () => GraphQLString },
    { name: "sort", type: () => [sort] },
    ...WINDOW_ARGS,
    { name: "after", type: () => GraphQLString },
  ]);
  return [
    {
      ...common,
      name: resource.singular,
      type: () => record,
      args: defineArgs([ID_ARG]),
      resolve: on(record, operations.get),
    },
    {
      ...common,
      name: resource.plural,
      type: () => page,
      required: true,
      args: listArgs,
      resolve: on(record, operations.list),
      extensions: { [PAGE_SIZE_EXTENSION]: LIMITS.defaultPageSize },
    },
    {
      ...common,
      name: `${resource.singular}Groups`,
      type: () => [groups.group],
      required: true,
      args: groups.args,
      resolve: on(record, operations.groups),
      extensions: { [PAGE_SIZE_EXTENSION]: LIMITS.pageSize },
    },
  ];
}

function mutations(resource: ResourceModel): OperationDefinition[] {
  const { record, create, update } = typesOf(resource);
  const mutation = (
    action: "create" | "update" | "delete",
    args: FieldDefinition[],
    operation: operations.Operation<never>,
  ): OperationDefinition => ({
    kind: "mutation",
    name: `${action}${resource.name}`,
    rule: resource.access[action],
    type: () => (action === "delete" ? GraphQLID : record),
    required: true,
    args: defineArgs(args),
    resolve: on(record, operation),
  });
  return [
    mutation("create", dataArg(create), operations.create),
    mutation("update", [ID_ARG, ...dataArg(update), VERSION_ARG], operations.update),
    mutation("delete", [ID_ARG, VERSION_ARG], operations.remove),
  ];
}

export const resourceResolver = perResource((resource) => [
  ...queries(resource),
  ...(resource.view ? [] : mutations(resource)),
]);
