import type { GraphQLError, GraphQLFormattedError } from "graphql";
import { formatApiError, formatError } from "../../graphql/format-error.js";
import type { RequestLog } from "../../http/request-log.js";
import type { Runtime } from "../../http/runtime.js";
import { toApiError } from "../../records/to-api-error.js";

/** The close codes that graphql-transport-ws has no name for. Its stock client reconnects after all three. */
export const CLOSE = { goingAway: 1001, tryLater: 1013, forbidden: 4403 } as const;

/** Ends a socket. */
export class Closing extends Error {
  constructor(
    readonly code: number,
    reason: string,
  ) {
    super(reason);
  }
}

/** What is wrong with a subscription's document or variables. */
export class Faulty extends Error {
  constructor(
    readonly reason: "GRAPHQL_PARSE_FAILED" | "GRAPHQL_VALIDATION_FAILED" | "BAD_USER_INPUT",
    readonly errors: readonly GraphQLError[],
  ) {
    super(reason);
  }
}

/** As the same error would be given over HTTP. */
export function shown(
  { settings }: Runtime,
  log: RequestLog,
  error: GraphQLError,
  code: string,
): GraphQLFormattedError {
  const formatted = formatError({ ...error.toJSON(), extensions: { code, ...error.extensions } }, error, log);
  if (settings.security.introspection) return formatted;
  return { ...formatted, message: formatted.message.replace(/ ?Did you mean.+\?$/, "") };
}

export function errorPayload(runtime: Runtime, log: RequestLog, error: unknown): GraphQLFormattedError[] {
  return error instanceof Faulty
    ? error.errors.map((one) => shown(runtime, log, one, error.reason))
    : [formatApiError(toApiError(error, log))];
}

export function errorMessage(runtime: Runtime, log: RequestLog, id: string, error: unknown): string {
  return JSON.stringify({ id, type: "error", payload: errorPayload(runtime, log, error) });
}
