import { GraphQLID, GraphQLString } from "graphql";
import { LIMITS } from "../../model/limits.js";
import type { ResourceModel } from "../../model/model.js";
import { groups as readGroups } from "../groups.js";
import * as operations from "../operations.js";
import { archivedArgs } from "./archive-types.js";
import { type AnyClass, type FieldDefinition, ID_ARG, optional, required, VERSION_ARG } from "./define.js";
import { defineGroupsField } from "./group-types.js";
import { on, type OperationDefinition, perResource } from "./resolver-class.js";
import { PAGE_SIZE_EXTENSION, typesOf, WINDOW_ARGS } from "./resource-types.js";

const dataArg = (input: AnyClass | undefined): FieldDefinition[] => (input ? [required("data", input)] : []);

function queries(resource: ResourceModel): OperationDefinition[] {
  const { record, page, filter, sort } = typesOf(resource);
  const groups = defineGroupsField(resource);
  const common = { kind: "query", rule: resource.access.read } as const;
  const listArgs = [optional("filter", filter), optional("q", GraphQLString), optional("sort", [sort]), ...WINDOW_ARGS];
  return [
    { ...common, ...optional(resource.singular, record), args: [ID_ARG], resolve: on(record, operations.get) },
    {
      ...common,
      ...required(resource.plural, page),
      args: [...listArgs, optional("after", GraphQLString), ...archivedArgs(resource)],
      resolve: on(record, operations.list),
      extensions: { [PAGE_SIZE_EXTENSION]: LIMITS.defaultPageSize },
    },
    {
      ...common,
      ...groups,
      resolve: on(record, readGroups),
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
    ...required(`${action}${resource.name}`, action === "delete" ? GraphQLID : record),
    kind: "mutation",
    rule: resource.access[action],
    args,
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
