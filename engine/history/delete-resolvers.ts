// A delete's dry run, and the deleted records. An application may have the names of these queries, and then keeps them.
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { withoutNulls } from "../graphql/arguments.js";
import { defineArgs, defineObject, type FieldDefinition, type TypeValue } from "../graphql/schema/define.js";
import { defineResolverClass, ID_ARG, type OperationDefinition } from "../graphql/schema/resolver-class.js";
import type { Call } from "../http/call.js";
import type { ResourceModel } from "../model/model.js";
import { anyone } from "../model/rules.js";
import { type DeletedRequest, listDeleted } from "../records/history/list-deleted.js";
import { readResource } from "../records/write/batch.js";
import { dryRunDelete } from "../records/write/dry-run/dry-run.js";
import { CHANGES, PAGING } from "./log-resolvers.js";

const field = (name: string, type: TypeValue, description?: string): FieldDefinition => ({
  name,
  type: () => type,
  required: true,
  description,
});
const RESOURCE = field("resource", GraphQLString, "As in its path: `items`.");
const COUNT = field("count", GraphQLInt);

const REFERRING = defineObject("Haricot_Referring", [
  RESOURCE,
  COUNT,
  field("records", [defineObject("Haricot_NamedRecord", [ID_ARG, field("title", GraphQLString)])], "The first few."),
]);

const REFUSED = defineObject("Haricot_RefusedDelete", [
  ID_ARG,
  field("code", GraphQLString),
  field("message", GraphQLString),
  field("referring", [REFERRING]),
  field("certain", GraphQLBoolean, "False where a hook may clear the way."),
]);

const SIDE_EFFECT = defineObject("Haricot_SideEffect", [
  RESOURCE,
  { name: "relation", type: () => GraphQLString, description: "What is cleared. Null for records that are deleted." },
  COUNT,
  field("restorable", GraphQLBoolean),
]);

const RESTORERS = defineObject(
  "Haricot_RestorableBy",
  ["you", "others", "nobody"].map((name) => field(name, GraphQLInt)),
);

const UNDECLARED = defineObject(
  "Haricot_Undeclared",
  ["columns", "foreignKeys"].map((name) => field(name, GraphQLBoolean)),
);

const DRY_RUN = defineObject("Haricot_DeleteDryRun", [
  field("deletable", [GraphQLID], "In an order in which a batch can delete them."),
  field("refused", [REFUSED]),
  field("sideEffects", [SIDE_EFFECT]),
  field("unseen", GraphQLString, "none, restorable or lost."),
  field("undeclared", UNDECLARED, "What the database may lose beyond the classes, for good."),
  field("restorableBy", RESTORERS),
  { name: "restorableDays", type: () => GraphQLFloat },
  field("complete", GraphQLBoolean),
]);

const resourceAt = ({ context }: Call, path: string): ResourceModel => readResource(context.engine.model, path);

const QUERIES: OperationDefinition[] = [
  {
    ...field("deleteDryRun", DRY_RUN, "Says what deleting the records would do. Open to whoever may delete them."),
    kind: "query",
    rule: [anyone],
    args: defineArgs([RESOURCE, field("ids", [GraphQLID])]),
    resolve: (_source, { resource, ids }: { resource: string; ids: string[] }, call) =>
      dryRunDelete(call.context, resourceAt(call, resource), ids),
  },
  {
    ...field("recentlyDeleted", CHANGES, "The deletes of the records that the caller can restore, newest first."),
    kind: "query",
    rule: [anyone],
    args: defineArgs([RESOURCE, { ...ID_ARG, required: false }, ...PAGING]),
    resolve: (_source, { resource, ...request }: DeletedRequest & { resource: string }, call) =>
      listDeleted(call.context, resourceAt(call, resource), withoutNulls(request)),
  },
];

export const overridableResolvers = QUERIES.map((query) => defineResolverClass([query]));
