import { GraphQLInt, GraphQLString } from "graphql";
import { anyone } from "../../model/rules.js";
import { runBatch } from "../../records/write/batch.js";
import { type AnyClass, defineEnum, defineInput, defineObject, optional, required, VERSION_ARG } from "./define.js";
import { defineResolverClass } from "./resolver-class.js";
import { JsonScalar } from "./scalars.js";

export const WRITE_ACTION = defineEnum("WriteAction", ["create", "update", "delete"]);

const OPERATION = defineInput("BatchOperation", [
  required("op", WRITE_ACTION),
  required("resource", GraphQLString, "As in its REST path: `items`."),
  optional("id", JsonScalar, 'An id, or `{ ref: "name" }`.'),
  optional("data", JsonScalar),
  VERSION_ARG,
  optional("ref", GraphQLString, "Names the new record for later operations."),
  optional("action", GraphQLString, "On an update: runs this action on the record, with `data` as its input."),
  optional("upsert", [GraphQLString], "On a create: the fields of a unique key. A record that has it is updated."),
]);

const RESULT = defineObject("BatchResult", [
  required("results", [JsonScalar], "Each operation's record, as REST gives it."),
  optional("created", [GraphQLInt], "The positions of the upserts that made a record."),
]);

export const BatchResolver: AnyClass = defineResolverClass([
  {
    ...required("batch", RESULT, "Runs all the operations or none, each under its own resource's rules."),
    kind: "mutation",
    rule: [anyone],
    args: [required("operations", [OPERATION])],
    resolve: (_source, { operations }: { operations: unknown }, call) => runBatch(call.context, operations),
  },
]);
