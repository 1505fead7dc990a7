import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { withoutNulls } from "../graphql/arguments.js";
import { lookAhead } from "../graphql/look-ahead.js";
import { type Operation, versionsOf, type WriteArguments } from "../graphql/operations.js";
import { type AnyClass, defineArgs, defineObject, type FieldDefinition } from "../graphql/schema/define.js";
import {
  defineResolverClass,
  ID_ARG,
  on,
  type OperationDefinition,
  perResource,
  VERSION_ARG,
} from "../graphql/schema/resolver-class.js";
import { typesOf } from "../graphql/schema/resource-types.js";
import { DateTimeScalar, JsonScalar } from "../graphql/schema/scalars.js";
import type { ResourceModel } from "../model/model.js";
import { ADMIN_ROLE } from "../model/rules.js";
import { revertRecord } from "../records/history/go-back.js";
import { type HistoryRequest, readHistory } from "../records/history/read-history.js";
import { restoreRecord } from "../records/history/restore/restore.js";
import { LOG_FILTERS, type LogRequest, searchLog } from "../records/history/search-log.js";
import { historyGrants, restoreGrants } from "../records/plan/log-access.js";

const text = (name: string, required = true): FieldDefinition => ({ name, type: () => GraphQLString, required });
const flag = (name: string, description: string): FieldDefinition => ({
  name,
  type: () => GraphQLBoolean,
  description,
});
export const PAGING: FieldDefinition[] = [{ name: "limit", type: () => GraphQLInt }, text("after", false)];

const USER = defineObject("LoggedUser", [{ name: "id", type: () => GraphQLID }, text("username", false)]);

const CHANGE = defineObject("LoggedChange", [
  ID_ARG,
  { name: "position", type: () => GraphQLID, description: "Given where the log is followed with `since`." },
  text("resource"),
  { name: "recordId", type: () => GraphQLID },
  text("title"),
  { ...text("action"), description: "create, update, delete or restore." },
  { name: "at", type: () => DateTimeScalar, required: true },
  { name: "user", type: () => USER },
  { name: "changes", type: () => JsonScalar, required: true, description: "`{ from, to }` by field name." },
  { name: "secretChanged", type: () => GraphQLBoolean, required: true },
]);

export const CHANGES: AnyClass = defineObject("LoggedChanges", [
  { name: "data", type: () => [CHANGE], required: true },
  text("next", false),
]);

const LogResolver = defineResolverClass([
  {
    kind: "query",
    name: "history",
    description: "Searches the whole change log.",
    rule: [{ who: [ADMIN_ROLE] }],
    type: () => CHANGES,
    required: true,
    args: defineArgs([...LOG_FILTERS.map((name) => text(name, false)), ...PAGING]),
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
  const mutation = { kind: "mutation", type: () => record, required: true } as const;
  return [
    {
      kind: "query",
      name: `${singular}History`,
      rule: historyGrants(resource),
      type: () => CHANGES,
      required: true,
      args: defineArgs([ID_ARG, ...PAGING]),
      resolve: on(record, history),
    },
    {
      ...mutation,
      name: `revert${name}`,
      description: "Gives the record the values that it had just after the change.",
      rule: access.update,
      args: defineArgs([
        ID_ARG,
        { ...ID_ARG, name: "change" },
        VERSION_ARG,
        flag("before", "Goes to the values from just before the change."),
        flag("skipMissing", "Goes on without the related records that are gone."),
      ]),
      resolve: on(record, revert),
    },
    {
      ...mutation,
      name: `restore${name}`,
      description: "Brings a deleted record back.",
      rule: restoreGrants(resource),
      args: defineArgs([
        ID_ARG,
        ...(update ? [{ name: "data", type: () => update }] : []),
        flag("alone", "Leaves out what its delete took along. It needs the update rule."),
      ]),
      resolve: on(record, restore),
    },
  ];
}

export const resolvers = [LogResolver];
export const resourceResolver = perResource(operationsOf);
