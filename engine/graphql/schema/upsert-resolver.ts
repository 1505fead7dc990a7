import { GraphQLID, GraphQLString } from "graphql";
import type { ResourceModel } from "../../model/model.js";
import { lookAhead } from "../look-ahead.js";
import { type Operation, versionsOf, type WriteArguments } from "../operations.js";
import { optional, required, VERSION_ARG } from "./define.js";
import { on, type OperationDefinition, perResource } from "./resolver-class.js";
import { typesOf } from "./resource-types.js";

const upsert: Operation<WriteArguments & { by: string[] }> = async (resource, args, call, info) => {
  const { runUpsert } = await import("../../records/write/upsert/upsert.js");
  const data = typeof args.id === "string" ? Object.assign(args.data ?? {}, { id: args.id }) : (args.data ?? {});
  const request = { action: "create", resource, data, versions: versionsOf(args), upsert: args.by } as const;
  return (await runUpsert(call.context, request, lookAhead(resource, info.fieldNodes, info))).record;
};

function mutation(resource: ResourceModel): OperationDefinition {
  const { name, key, access } = resource;
  const { record, update } = typesOf(resource);
  return {
    ...required(`upsert${name}`, record, "Updates the record that has the data's values in `by`, or else creates it."),
    kind: "mutation",
    rule: [...access.create, ...access.update],
    args: [
      required("by", [GraphQLString], "The fields of a unique key."),
      // An update's data has no id.
      ...(key.idField.readOnly ? [] : [optional("id", GraphQLID)]),
      ...(update ? [required("data", update)] : []),
      VERSION_ARG,
    ],
    resolve: on(record, upsert),
  };
}

export const upsertResolver = perResource((resource) => [mutation(resource)]);
