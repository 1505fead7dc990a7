import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import type { ResourceModel } from "../../model/model.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import { LOG_FILTERS, type LogRequest, searchLog } from "../../records/history/search-log.js";
import { historyGrants, restoreGrants } from "../../records/plan/log-access.js";
import { withoutNulls } from "../arguments.js";
import * as operations from "../operations.js";
import { type AnyClass, defineArgs, defineObject, type FieldDefinition } from "./define.js";
import { defineResolverClass, ID_ARG, on, type OperationDefinition, VERSION_ARG } from "./resolver-class.js";
import { typesOf } from "./resource-types.js";
import { DateTimeScalar, JsonScalar } from "./scalars.js";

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

export const LogResolver: AnyClass = defineResolverClass([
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

export function historyOperations(resource: ResourceModel): OperationDefinition[] {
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
      resolve: on(record, operations.history),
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
      resolve: on(record, operations.revert),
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
      resolve: on(record, operations.restore),
    },
  ];
}
