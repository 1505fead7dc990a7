import { unwrapResolverError } from "@apollo/server/errors";
import { type FormattedExecutionResult, GraphQLError, type GraphQLFormattedError } from "graphql";
import type { HttpResponse } from "../http/messages.js";
import type { ApiError } from "../model/errors.js";
import type { ScopedLog } from "../monitoring/scoped-log.js";
import { toApiError } from "../records/to-api-error.js";

const LONGEST_MESSAGE = 500;
// What Apollo calls the faults of a request that never reaches a resolver.
const DOCUMENT_FAULTS = [
  "GRAPHQL_PARSE_FAILED",
  "GRAPHQL_VALIDATION_FAILED",
  "BAD_USER_INPUT",
  "OPERATION_RESOLUTION_FAILURE",
];
const REQUEST_FAULTS = [...DOCUMENT_FAULTS, "BAD_REQUEST", "PERSISTED_QUERY_NOT_SUPPORTED"];

// graphql-js's messages for a result that does not fit its type. That is the server's fault, and they can quote the value.
const WRONG_RESULT = /^(Expected Iterable, |(Int|Float|String|Boolean|ID|Enum "\w+") cannot represent )/;

export function formatApiError({ code, message, details }: ApiError): GraphQLFormattedError {
  return { message, extensions: { code, ...details } };
}

/** graphql-js repeats a bad variable's whole value, and that may hold a password. */
function withoutValue({ message }: GraphQLFormattedError, error: unknown): string {
  const variable = /^Variable "(\$\w+)" got invalid value /.exec(message)?.[1];
  const reason = error instanceof GraphQLError ? (error.originalError?.message ?? "") : "";
  if (variable === undefined) return message;
  const place = / at "([\w.[\]]+)"; $/.exec(message.slice(0, message.length - reason.length))?.[1];
  return `Variable "${variable}" is invalid${place ? ` at "${place}"` : ""}. ${reason}`;
}

/** Where REST's spelling is tried on an argument that is an enum. */
function withHint(message: string): string {
  const name = /Enum "(\w+)" cannot represent|exist in "(\w+)" enum/.exec(message)?.slice(1).join("") ?? "";
  if (name === "_Archived") return `${message} Use ACTIVE, ARCHIVED or ALL.`;
  const isKey = name.endsWith("GroupField") && /"\w+[:.]\w/.test(message);
  return isKey ? `${message} A period or a related field goes in keys, like keys: ["issuedOn:month"].` : message;
}

/** graphql-js wraps what is no Error, and writes its members into the message. */
const asThrown = (error: unknown): unknown =>
  error instanceof Error && error.name === "NonErrorThrown" && "thrownValue" in error ? error.thrownValue : error;

/** Gives GraphQL's errors the codes that REST has. */
export function formatError(formatted: GraphQLFormattedError, error: unknown, log: ScopedLog): GraphQLFormattedError {
  const { locations, path, extensions } = formatted;
  if (!path && REQUEST_FAULTS.includes(String(extensions?.code))) {
    const message = withHint(withoutValue(formatted, error).slice(0, LONGEST_MESSAGE));
    return { message, locations, extensions: { code: "BAD_REQUEST", reason: extensions?.code } };
  }
  const cause = unwrapResolverError(error);
  // A hand-written resolver's own GraphQLError, or graphql-js's error about an argument, is meant for the caller.
  if (
    cause instanceof GraphQLError &&
    !WRONG_RESULT.test(cause.message) &&
    (!cause.originalError || cause.originalError instanceof GraphQLError)
  ) {
    const code = extensions?.code === "INTERNAL_SERVER_ERROR" ? "BAD_REQUEST" : extensions?.code;
    return { ...formatted, extensions: { ...extensions, code } };
  }
  return { ...formatApiError(toApiError(asThrown(cause), log)), locations, path };
}

/**
 * GraphQL over HTTP gives a faulty document 400 only as `application/graphql-response+json`. A client that takes plain
 * JSON cannot tell a 400 from a proxy's, and gets 200. Apollo gives 400 to both.
 */
export function withLegacyStatus(response: HttpResponse): HttpResponse {
  if (response.status !== 400 || !response.headers["content-type"]?.startsWith("application/json")) return response;
  const { errors: [first] = [] } = JSON.parse(String(response.body)) as FormattedExecutionResult;
  return DOCUMENT_FAULTS.includes(String(first?.extensions?.reason)) ? { ...response, status: 200 } : response;
}
