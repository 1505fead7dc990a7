// From a client's subscribe message to what it asks of the feed.
import {
  type DocumentNode,
  getArgumentValues,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  Kind,
  OperationTypeNode,
  parse,
  validate,
} from "graphql";
import type { SubscribePayload } from "graphql-ws";
import { readRowArguments } from "../../graphql/arguments.js";
import { DocumentCache } from "../../graphql/document-cache.js";
import { checkDocumentLimits } from "../../graphql/document-limits.js";
import { lookAhead } from "../../graphql/look-ahead.js";
import { fragmentsOf, named, selectedFields } from "../../graphql/selected-fields.js";
import { apiError, msg } from "../../model/message.js";
import type { Model } from "../../model/model.js";
import type { Interest } from "../feed/watch.js";
import { subscriptionName } from "../graphql.js";
import { Faulty } from "./errors.js";

export interface Operation extends Interest {
  readonly request: SubscribePayload;
  readonly document: DocumentNode;
  readonly after?: string;
  /** The same for operations that differ in their cursor alone. */
  readonly key: string;
  /** The same for operations that read the same fields, under filters that differ in their values alone. */
  readonly family: string;
}

export type ReadOperation = (request: SubscribePayload) => Operation;

function checked(schema: GraphQLSchema, query: string): DocumentNode {
  checkDocumentLimits(query);
  let document: DocumentNode;
  try {
    document = parse(query);
  } catch (error) {
    throw error instanceof GraphQLError ? new Faulty("GRAPHQL_PARSE_FAILED", [error]) : error;
  }
  const errors = validate(schema, document);
  if (errors.length > 0) throw new Faulty("GRAPHQL_VALIDATION_FAILED", errors);
  return document;
}

const outlineOf = (filter: unknown): string | undefined =>
  JSON.stringify(filter, (_, part: unknown) => (typeof part === "object" ? part : 0));

export function operationReader(model: Model, schema: GraphQLSchema): ReadOperation {
  const documents = new DocumentCache();
  const resources = new Map(model.resources.map((resource) => [subscriptionName(resource), resource]));

  return (request) => {
    const { query, operationName, variables } = request;
    const document = documents.get(query) ?? checked(schema, query);
    documents.set(query, document);
    const operation = getOperationAST(document, operationName);
    if (!operation) {
      const message = msg`live.unknownOperation: operationName must name one of the document's operations.`;
      throw apiError("BAD_REQUEST", message);
    }
    if (operation.operation !== OperationTypeNode.SUBSCRIPTION) {
      const message = msg`live.notASubscription: The socket takes subscriptions only. POST queries and mutations to /graphql.`;
      throw apiError("BAD_REQUEST", message);
    }
    const values = getVariableValues(schema, operation.variableDefinitions ?? [], variables ?? {});
    if (values.errors) throw new Faulty("BAD_USER_INPUT", values.errors);

    // All that the look-ahead reads.
    const info = { schema, fragments: fragmentsOf(document), variableValues: values.coerced } as GraphQLResolveInfo;
    const nodes = selectedFields([operation], info);
    const [node] = nodes;
    const resource = node && resources.get(node.name.value);
    const field = node && schema.getSubscriptionType()?.getFields()[node.name.value];
    if (!resource || !field)
      throw apiError("BAD_REQUEST", msg`live.oneResource: A subscription must select one resource's changes.`);

    const { filter, archived, after } = readRowArguments(getArgumentValues(field, node, values.coerced));
    const select = lookAhead(resource, named(selectedFields(nodes, info), "record"), info);
    const given = node.arguments?.find(({ name }) => name.value === "after")?.value;
    const others = { ...variables, ...(given?.kind === Kind.VARIABLE && { [given.name.value]: undefined }) };
    const key = JSON.stringify([query, operationName, others, filter, select]);
    const family = JSON.stringify([resource.name, select, outlineOf(filter), archived]);
    return { resource, filter, archived, select, request, document, key, family, after: after || undefined };
  };
}
