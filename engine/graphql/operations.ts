// GraphQL's translation to and from the pipeline.
import type { GraphQLResolveInfo } from "graphql";
import type { Call } from "../http/call.js";
import { resourceOfClass } from "../model/lookups.js";
import type { ResourceModel } from "../model/model.js";
import type { ResourceClass } from "../model/record-types.js";
import { getRecord } from "../records/get.js";
import { countRecords, listPage } from "../records/list.js";
import { createRecord, deleteRecord, updateRecord } from "../records/write/run.js";
import { readRowArguments, type RowArguments } from "./arguments.js";
import { lookAhead } from "./look-ahead.js";
import { named, selectedFields } from "./selected-fields.js";

export type Operation<A> = (resource: ResourceModel, args: A, call: Call, info: GraphQLResolveInfo) => Promise<unknown>;

export interface WriteArguments {
  readonly id?: string;
  readonly data?: object;
  readonly version?: string | null;
}

export function resourceOf({ runtime }: Call, type: ResourceClass): ResourceModel {
  return resourceOfClass(runtime.engine.model, type);
}

export const versionsOf = ({ version }: WriteArguments): string[] | undefined =>
  typeof version === "string" ? [version] : undefined;

export const get: Operation<{ id: string }> = (resource, { id }, call, info) =>
  getRecord(call.context, resource, id, lookAhead(resource, info.fieldNodes, info));

export const list: Operation<RowArguments> = async (resource, args, call, info) => {
  const selected = selectedFields(info.fieldNodes, info);
  const nodes = named(selected, "nodes");
  const count = named(selected, "totalCount").length > 0;
  const request = { ...readRowArguments(args), count, select: lookAhead(resource, nodes, info) };
  if (nodes.length === 0 && named(selected, "pageInfo").length === 0) {
    return { totalCount: await countRecords(call.context, resource, request) };
  }
  const { data, end, more, total } = await listPage(call.context, resource, request);
  return { nodes: data, totalCount: total, pageInfo: { endCursor: end, hasNextPage: more } };
};

export const create: Operation<WriteArguments> = (resource, { data = {} }, call, info) =>
  createRecord(call.context, resource, data, { select: lookAhead(resource, info.fieldNodes, info) });

export const update: Operation<WriteArguments> = (resource, args, call, info) =>
  updateRecord(call.context, resource, args.id, args.data ?? {}, {
    select: lookAhead(resource, info.fieldNodes, info),
    versions: versionsOf(args),
  });

export const remove: Operation<WriteArguments> = (resource, args, call) =>
  deleteRecord(call.context, resource, args.id, { versions: versionsOf(args) });
