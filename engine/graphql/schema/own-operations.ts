// For a feature whose GraphQL names an application may have too. Its types are named `Haricot_…`.
import { GraphQLInt, GraphQLString } from "graphql";
import { type AnyClass, defineObject, optional, required } from "./define.js";
import { defineResolverClass, type OperationDefinition } from "./resolver-class.js";

export const PAGING = [optional("limit", GraphQLInt), optional("after", GraphQLString)];

export const definePage = (name: string, item: AnyClass): AnyClass =>
  defineObject(name, [required("data", [item]), optional("next", GraphQLString)]);

/** For `overridableResolvers`. Where the application has an operation `jobs`, this one is `haricot_jobs`. */
export const givingWay = (operations: readonly OperationDefinition[]): AnyClass[][] =>
  operations.map((operation) =>
    [operation.name, `haricot_${operation.name}`].map((name) => defineResolverClass([{ ...operation, name }])),
  );
