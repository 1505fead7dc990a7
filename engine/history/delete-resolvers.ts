// A delete's dry run, and the deleted records. An application may have the names of these queries, and then keeps them.
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { withoutNulls } from "../graphql/arguments.js";
import { defineObject, ID_ARG, optional, required } from "../graphql/schema/define.js";
import { defineResolverClass, type OperationDefinition } from "../graphql/schema/resolver-class.js";
import type { Call } from "../http/call.js";
import { readResource } from "../model/lookups.js";
import type { ResourceModel } from "../model/model.js";
import { anyone } from "../model/rules.js";
import { type DeletedRequest, listDeleted } from "../records/history/list-deleted.js";
import { dryRunDelete } from "../records/write/dry-run/dry-run.js";
import { CHANGES, PAGING } from "./log-resolvers.js";

const RESOURCE = required("resource", GraphQLString, "As in its path: `items`.");
const COUNT = required("count", GraphQLInt);

const NAMED = defineObject("Haricot_NamedRecord", [ID_ARG, required("title", GraphQLString)]);
const REFERRING = defineObject("Haricot_Referring", [RESOURCE, COUNT, required("records", [NAMED], "The first few.")]);

const UNDECLARED_ROWS = defineObject("Haricot_UndeclaredRows", [
  optional("resource", GraphQLString),
  optional("table", GraphQLString, "Where no class has the table."),
  optional("cleared", [GraphQLString], "The fields or columns that the database clears."),
  COUNT,
]);

const REFUSED = defineObject("Haricot_RefusedDelete", [
  ID_ARG,
  required("code", GraphQLString),
  required("message", GraphQLString),
  required("referring", [REFERRING]),
  required("undeclared", [UNDECLARED_ROWS], "The rows for whose sake the database refuses it."),
  required("certain", GraphQLBoolean, "False where a hook or a trigger may clear the way."),
]);

const SIDE_EFFECT = defineObject("Haricot_SideEffect", [
  RESOURCE,
  optional("relation", GraphQLString, "What is cleared. Null for records that are deleted."),
  COUNT,
  required("restorable", GraphQLBoolean),
]);

const RESTORER_COUNTS = ["you", "others", "nobody"].map((name) => required(name, GraphQLInt));
const RESTORERS = defineObject("Haricot_RestorableBy", RESTORER_COUNTS);

const UNDECLARED_FLAGS = ["columns", "foreignKeys"].map((name) => required(name, GraphQLBoolean));
const UNDECLARED = defineObject("Haricot_Undeclared", [
  ...UNDECLARED_FLAGS,
  optional("secrets", GraphQLBoolean, "True where a restore would come back without some secrets."),
  required("rows", [UNDECLARED_ROWS], "What the database deletes or clears by itself."),
  required("counted", GraphQLBoolean, "False where there may be more rows."),
]);

const DRY_RUN = defineObject("Haricot_DeleteDryRun", [
  required("deletable", [GraphQLID], "In an order in which a batch can delete them."),
  required("refused", [REFUSED]),
  required("sideEffects", [SIDE_EFFECT]),
  required("unseen", GraphQLString, "none, restorable or lost."),
  required("undeclared", UNDECLARED, "What the database may lose beyond the classes, for good."),
  required("restorableBy", RESTORERS),
  optional("restorableDays", GraphQLFloat),
  required("complete", GraphQLBoolean),
]);

const resourceAt = ({ context }: Call, path: string): ResourceModel => readResource(context.engine.model, path);

const QUERIES: OperationDefinition[] = [
  {
    ...required("deleteDryRun", DRY_RUN, "Says what deleting the records would do. Open to whoever may delete them."),
    kind: "query",
    rule: [anyone],
    args: [RESOURCE, required("ids", [GraphQLID])],
    resolve: (_source, { resource, ids }: { resource: string; ids: string[] }, call) =>
      dryRunDelete(call.context, resourceAt(call, resource), ids),
  },
  {
    ...required("recentlyDeleted", CHANGES, "The deletes of the records that the caller can restore, newest first."),
    kind: "query",
    rule: [anyone],
    args: [RESOURCE, optional("id", GraphQLID), ...PAGING],
    resolve: (_source, { resource, ...request }: DeletedRequest & { resource: string }, call) =>
      listDeleted(call.context, resourceAt(call, resource), withoutNulls(request)),
  },
];

export const overridableResolvers = QUERIES.map((query) => defineResolverClass([query]));
