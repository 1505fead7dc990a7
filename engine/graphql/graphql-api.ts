import { ApolloServer, HeaderMap } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { assertValidSchema, type FormattedExecutionResult, type GraphQLSchema } from "graphql";
import type { App } from "../app.js";
import { mediaType, parseJson, readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Feature } from "../http/feature.js";
import { hasIdempotencyKey } from "../http/idempotency-key.js";
import { type HttpResponse, json } from "../http/messages.js";
import type { Runtime } from "../http/runtime.js";
import { type ApiError, ERROR_STATUS } from "../model/errors.js";
import { stringifyExactly } from "../model/exact-json.js";
import { isObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";
import { apiError, msg } from "../model/message.js";
import { responseTooLarge, roomAfter } from "../records/limits/json-size.js";
import { WeightedCache } from "../records/limits/weighted-cache.js";
import { toApiError } from "../records/to-api-error.js";
import { countCopies } from "./count-copies.js";
import { DocumentCache } from "./document-cache.js";
import { checkDocumentLimits } from "./document-limits.js";
import { formatApiError, formatError, withLegacyStatus } from "./format-error.js";
import { mutateOnce, takesKey } from "./keyed-mutation.js";
import { logOfError, monitoringPlugin, traceOperation } from "./monitoring.js";
import { readyRowsPlugin } from "./ready-rows.js";
import { buildAppSchema } from "./schema/build-schema.js";
import { storedValuesPlugin } from "./stored-values.js";
import { checkVariables, UNCHECKED_BYTES } from "./variable-limits.js";

export type GraphqlApi = (call: Call) => Promise<HttpResponse>;

const CHECKED_CHARACTERS = 500_000;
// Apollo negotiates the response's type from these, and tells a forged form from a real request.
const FORWARDED_HEADERS = ["accept", "content-type", "apollo-require-preflight", "x-apollo-operation-name"];

/** Aliases repeat a value, and their own names, until no process could hold the text. */
function stringifyWithin(maxBytes: number, result: FormattedExecutionResult): string {
  if (roomAfter(result, maxBytes) >= 0) return `${stringifyExactly(result)}\n`;
  const warning = msg`graphql.mutationRan: A mutation without an Idempotency-Key has run all the same.`;
  const error = responseTooLarge(maxBytes, warning);
  return `${JSON.stringify({ errors: [formatApiError(error)], data: null })}\n`;
}

async function startApollo(schema: GraphQLSchema, runtime: Runtime): Promise<ApolloServer<Call>> {
  const { app, settings, memory } = runtime;
  const { introspection } = settings.security;
  const documents = new DocumentCache();
  const server = new ApolloServer<Call>({
    schema,
    documentStore: {
      get: async (key) => documents.get(key),
      set: async (key, document) => documents.set(key, document),
      delete: async (key) => documents.delete(key),
    },
    nodeEnv: "production",
    introspection,
    // "Did you mean" would spell the schema out, a name at a time.
    hideSchemaDetailsFromClientErrors: !introspection,
    includeStacktraceInErrorResponses: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    // A GET cannot mutate, and a cookie on a POST is checked against the request's origin.
    csrfPrevention: false,
    formatError: (formatted, error) => formatError(formatted, error, logOfError(runtime, error)),
    stringifyResult: (result) => stringifyWithin(memory.bytesForOne, result),
    plugins: [
      monitoringPlugin,
      storedValuesPlugin(schema),
      readyRowsPlugin(schema, app.model),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await server.start();
  return server;
}

/** `large` is the request again, if its variables need checking. */
async function readGraphqlRequest({ request }: Call): Promise<{ body?: unknown; query: unknown; large?: unknown }> {
  if (request.method !== "POST") {
    const parameters = new URLSearchParams(request.query);
    const text = parameters.get("variables") ?? "";
    const variables = text && parseJson(text, msg`source.variables: The variables parameter`);
    const large = text.length > UNCHECKED_BYTES && { ...Object.fromEntries(parameters), variables };
    return { query: parameters.get("query"), large };
  }
  if (mediaType(request) !== "application/json") {
    const message = msg`graphql.notJson: Send {"query": "…"} with Content-Type: application/json.`;
    throw apiError("UNSUPPORTED_MEDIA_TYPE", message);
  }
  const body = await readBody(request);
  const large = (await request.body(LIMITS.bodyBytes)).length > UNCHECKED_BYTES && body;
  return { body, query: isObject(body) ? body.query : undefined, large };
}

function errorResponse(error: ApiError): HttpResponse {
  const response = json(ERROR_STATUS[error.code], { errors: [formatApiError(error)] });
  if (error.details.retryAfter !== undefined)
    response.headers["retry-after"] = String(Math.ceil(error.details.retryAfter));
  return response;
}

/** `isChecked` is for a bundle, whose schema was validated as it was packaged. */
export async function createGraphqlApi(app: App, features: readonly Feature[], isChecked = false): Promise<GraphqlApi> {
  const schema = await buildAppSchema(app, features);
  if (isChecked) Object.assign(schema, { __validationErrors: [] });
  assertValidSchema(schema);
  let started: Promise<ApolloServer<Call>> | undefined;
  const checked = new WeightedCache<number>(CHECKED_CHARACTERS);

  /** Checks a query's limits, and gives the copies that its aliases make. */
  function check(query: string): number {
    let copies = checked.get(query);
    if (copies !== undefined) return copies;
    const document = checkDocumentLimits(query);
    copies = document ? countCopies(document) : 1;
    checked.set(query, copies, query.length);
    return copies;
  }

  const respond: GraphqlApi = async (call) => {
    const { request, runtime } = call;
    const { body, query, large } = await readGraphqlRequest(call);
    if (typeof query === "string") call.limits.memory.copies = check(query);
    const { introspection } = runtime.settings.security;
    const fault = checkVariables(schema, large, !introspection);
    if (fault) {
      const formatted = { ...fault.toJSON(), extensions: { code: "BAD_USER_INPUT" } };
      return json(400, { errors: [formatError(formatted, fault, call.log)] });
    }
    await call.identity.identify();
    const headers = new HeaderMap();
    for (const name of FORWARDED_HEADERS)
      if (request.headers[name] !== undefined) headers.set(name, request.headers[name]);
    const apollo = await (started ??= startApollo(schema, runtime));
    const execute = async (): Promise<HttpResponse> => {
      const result = await apollo.executeHTTPGraphQLRequest({
        httpGraphQLRequest: { method: request.method, search: request.query, headers, body },
        context: () => Promise.resolve(call),
      });
      if (result.body.kind !== "complete") throw new Error("An incremental response needs graphql 17.");
      return { status: result.status ?? 200, headers: Object.fromEntries(result.headers), body: result.body.string };
    };
    const isKeyed = hasIdempotencyKey(call) && takesKey(schema, body);
    return withLegacyStatus(await traceOperation(call.log, isKeyed ? () => mutateOnce(call, body, execute) : execute));
  };
  return (call) => respond(call).catch((error: unknown) => errorResponse(toApiError(error, call.log)));
}
