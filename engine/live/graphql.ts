import { GraphQLString } from "graphql";
import { WRITE_ACTION } from "../graphql/schema/batch-resolver.js";
import { defineArgs, defineObject } from "../graphql/schema/define.js";
import { ID_ARG, type OperationDefinition, perResource } from "../graphql/schema/resolver-class.js";
import { typesOf } from "../graphql/schema/resource-types.js";
import { ApiError } from "../model/errors.js";
import type { ResourceModel } from "../model/model.js";

export const subscriptionName = ({ singular }: ResourceModel): string => `${singular}Changed`;

/** Only declares the field: the sockets read the log, and execute the selection on each event. */
function operations(resource: ResourceModel): OperationDefinition[] {
  if (!resource.history) return [];
  const { record, filter } = typesOf(resource);
  const event = defineObject(`${resource.name}Changed`, [
    {
      name: "action",
      type: () => WRITE_ACTION,
      required: true,
      description: "Also `delete` when the record leaves the filter, or what the subscriber may read.",
    },
    ID_ARG,
    { name: "record", type: () => record, description: "As the change left it. Null with `delete`." },
    {
      name: "cursor",
      type: () => GraphQLString,
      required: true,
      description: "Pass it as `after` to go on from here.",
    },
  ]);
  return [
    {
      kind: "subscription",
      name: subscriptionName(resource),
      rule: resource.access.read,
      type: () => event,
      required: true,
      args: defineArgs([
        { name: "filter", type: () => filter },
        { name: "after", type: () => GraphQLString },
      ]),
      resolve: (source: unknown) => {
        if (source) return source;
        throw new ApiError("BAD_REQUEST", "A subscription needs a WebSocket. /api/meta gives its address.");
      },
    },
  ];
}

export const resourceResolver = perResource(operations);
