import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { withoutNulls } from "../graphql/arguments.js";
import { lookAhead } from "../graphql/look-ahead.js";
import { type Operation, versionsOf, type WriteArguments } from "../graphql/operations.js";
import { defineObject, ID_ARG, optional, required, VERSION_ARG } from "../graphql/schema/define.js";
import { defineResolverClass, on, type OperationDefinition, perResource } from "../graphql/schema/resolver-class.js";
import { typesOf } from "../graphql/schema/resource-types.js";
import { DateTimeScalar, JsonScalar } from "../graphql/schema/scalars.js";
import type { ResourceModel } from "../model/model.js";
import { ADMIN_ROLE } from "../model/rules.js";
import { revertRecord } from "../records/history/go-back.js";
import { type HistoryRequest, readHistory } from "../records/history/read-history.js";
import { restoreRecord } from "../records/history/restore/restore.js";
import { LOG_FILTERS, type LogRequest, searchLog } from "../records/history/search-log.js";
import { historyGrants, restoreGrants } from "../records/plan/log-access.js";

export const PAGING = [optional("limit", GraphQLInt), optional("after", GraphQLString)];

const USER = defineObject("LoggedUser", [optional("id", GraphQLID), optional("username", GraphQLString)]);

const CHANGE = defineObject("LoggedChange", [
  ID_ARG,
  optional("position", GraphQLID, "Given where the log is followed with `since`."),
  required("resource", GraphQLString),
  optional("recordId", GraphQLID),
  required("title", GraphQLString),
  required("action", GraphQLString, "create, update, delete or restore."),
  optional("actionName", GraphQLString, "The action on the record that made the change."),
  optional("actionLabel", GraphQLString),
  required("at", DateTimeScalar),
  optional("user", USER),
  required("changes", JsonScalar, "`{ from, to }` by field name."),
  required("secretChanged", GraphQLBoolean),
]);

export const CHANGES = defineObject("LoggedChanges", [required("data", [CHANGE]), optional("next", GraphQLString)]);

const LogResolver = defineResolverClass([
  {
    ...required("history", CHANGES, "Searches the whole change log."),
    kind: "query",
    rule: [{ who: [ADMIN_ROLE] }],
    args: [...LOG_FILTERS.map((name) => optional(name, GraphQLString)), ...PAGING],
    resolve: (_source, args: LogRequest, call) => searchLog(call.context, withoutNulls(args)),
  },
]);

const history: Operation<HistoryRequest & { id: string }> = (resource, { id, ...paging }, call) =>
  readHistory(call.context, resource, id, withoutNulls(paging));

type WithFlags<Name extends string> = WriteArguments & Partial<Record<Name, boolean | null>>;

const revert: Operation<WithFlags<"before" | "skipMissing"> & { change: string }> = (resource, args, call, info) =>
  revertRecord(call.context, resource, args.id, args.change, {
    select: lookAhead(resource, info.fieldNodes, info),
    versions: versionsOf(args),
    before: args.before === true,
    skipMissing: args.skipMissing === true,
  });

const restore: Operation<WithFlags<"alone">> = (resource, { id, data, alone }, call, info) =>
  restoreRecord(call.context, resource, id, data ?? {}, {
    select: lookAhead(resource, info.fieldNodes, info),
    alone: alone === true,
  });

function operationsOf(resource: ResourceModel): OperationDefinition[] {
  if (!resource.history) return [];
  const { name, singular, access } = resource;
  const { record, update } = typesOf(resource);
  return [
    {
      ...required(`${singular}History`, CHANGES),
      kind: "query",
      rule: historyGrants(resource),
      args: [ID_ARG, ...PAGING],
      resolve: on(record, history),
    },
    {
      ...required(`revert${name}`, record, "Gives the record the values that it had just after the change."),
      kind: "mutation",
      rule: access.update,
      args: [
        ID_ARG,
        required("change", GraphQLID),
        VERSION_ARG,
        optional("before", GraphQLBoolean, "Goes to the values from just before the change."),
        optional("skipMissing", GraphQLBoolean, "Goes on without the related records that are gone."),
      ],
      resolve: on(record, revert),
    },
    {
      ...required(`restore${name}`, record, "Brings a deleted record back."),
      kind: "mutation",
      rule: restoreGrants(resource),
      args: [
        ID_ARG,
        ...(update ? [optional("data", update)] : []),
        optional("alone", GraphQLBoolean, "Leaves out what its delete took along. It needs the update rule."),
      ],
      resolve: on(record, restore),
    },
  ];
}

export const resolvers = [LogResolver];
export const resourceResolver = perResource(operationsOf);
