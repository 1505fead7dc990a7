import { GraphQLString } from "graphql";
import { archivedArgs } from "../graphql/schema/archive-types.js";
import { WRITE_ACTION } from "../graphql/schema/batch-resolver.js";
import { defineObject, ID_ARG, optional, required } from "../graphql/schema/define.js";
import { type OperationDefinition, perResource } from "../graphql/schema/resolver-class.js";
import { typesOf } from "../graphql/schema/resource-types.js";
import { apiError, msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";

const ABOUT_ACTION = "Also `delete` when the record leaves the filter, or what the subscriber may read.";

export const subscriptionName = ({ singular }: ResourceModel): string => `${singular}Changed`;

/** Only declares the field: the sockets read the log, and execute the selection on each event. */
function operations(resource: ResourceModel): OperationDefinition[] {
  if (!resource.history) return [];
  const { record, filter } = typesOf(resource);
  const event = defineObject(`${resource.name}Changed`, [
    required("action", WRITE_ACTION, ABOUT_ACTION),
    ID_ARG,
    optional("record", record, "As the change left it. Null with `delete`."),
    required("cursor", GraphQLString, "Pass it as `after` to go on from here."),
  ]);
  return [
    {
      ...required(subscriptionName(resource), event),
      kind: "subscription",
      rule: resource.access.read,
      args: [optional("filter", filter), optional("after", GraphQLString), ...archivedArgs(resource)],
      resolve: (source: unknown) => {
        if (source) return source;
        const message = msg`live.needsSocket: A subscription needs a WebSocket. /api/meta gives its address.`;
        throw apiError("BAD_REQUEST", message);
      },
    },
  ];
}

export const resourceResolver = perResource(operations);
