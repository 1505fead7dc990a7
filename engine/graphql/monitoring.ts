import type { ApolloServerPlugin, GraphQLRequestListener } from "@apollo/server";
import { unwrapResolverError } from "@apollo/server/errors";
import { failedWith } from "../db/database-error.js";
import type { Call } from "../http/call.js";
import { hasIdempotencyKey } from "../http/idempotency-key.js";
import { RequestLog, type RequestObservers } from "../http/request-log.js";
import { jsonLog } from "../log.js";
import { loadSpans } from "../monitoring/tracing.js";

/** Apollo formats an error without its request. */
const logs = new WeakMap<object, RequestLog>();

const REQUEST = { method: "POST", path: "/graphql" };
const NOBODY: RequestObservers = { log: jsonLog(() => {}), app: { routes: [] } };

/** An error of Apollo's own, from before it has begun the request, has no known id. */
export function logOfError(observers: RequestObservers, error: unknown): RequestLog {
  return logs.get(Object(error) as object) ?? new RequestLog(observers, REQUEST);
}

const listener: GraphQLRequestListener<Call> = {
  async didEncounterErrors({ errors, contextValue: call }) {
    for (const error of errors) {
      // A keyed mutation is run again after a deadlock. If none of its runs succeeds, it throws the last.
      const isRetried = failedWith(unwrapResolverError(error), "deadlock") && hasIdempotencyKey(call);
      logs.set(error, isRetried && call.context.transaction ? new RequestLog(NOBODY, REQUEST) : call.log);
    }
  },
  async didResolveOperation({ operation, contextValue: call }) {
    if (operation) call.log.operation = { type: operation.operation, name: operation.name?.value };
  },
};

export const monitoringPlugin: ApolloServerPlugin<Call> = { requestDidStart: () => Promise.resolve(listener) };

/** The span is named after the operation's type alone, since clients choose its name. A document can hold values. */
export function traceOperation<T>(log: RequestLog, execute: () => Promise<T>): Promise<T> {
  const traced = loadSpans()?.then(async (spans) => {
    const open = spans.startStep("GraphQL Operation");
    try {
      return await open.run(execute);
    } finally {
      const { type, name } = log.operation ?? {};
      if (type) open.span.updateName(type);
      open.span.setAttributes({ "graphql.operation.type": type, "graphql.operation.name": name });
      if (log.hasReported) open.fail("_OTHER");
      open.span.end();
    }
  });
  return traced ?? execute();
}
