import { DatabaseError, type FailureKind, type OversizedResult } from "../db/database-error.js";
import { stackOf } from "../log.js";
import { ApiError, type ErrorCode } from "../model/errors.js";
import { apiError, type Message, msg } from "../model/message.js";
import type { ScopedLog } from "../monitoring/scoped-log.js";
import { isTooDeep, TREE_TOO_DEEP } from "./sql/subtree.js";

const RETRY_SECONDS = 2;

/** A caller is not told which tables. */
export const TABLES_DO_NOT_FIT = msg`database.tablesDoNotFit: The database's tables do not fit this version of the application, as during a deploy. The server's log says how.`;
const INTERNAL = msg`server.internal: Something went wrong on the server. Its log has the cause.`;
const TRIGGER_FAILED = msg`database.triggerFailed: A trigger or function in the database has failed. The server's log has the cause.`;
const DISK_FULL = msg`database.diskFull: The database's disk is full. Try again once there is room.`;
/** The database does not say where the value came from. */
const BAD_VALUE = msg`database.badValue: The database cannot work with a value in the request, or with a stored one in a formula or a view.`;
/** Where no write explains it: at a commit, in the application's own SQL, or in a view's function. */
const REFUSED = msg`database.refused: A constraint, trigger or function in the database refuses this request.`;
const REFUSALS: Partial<Record<FailureKind, ErrorCode>> = {
  check: "VALIDATION_FAILED",
  unique: "CONFLICT",
  foreignKey: "CONFLICT",
};

/** After these the caller is told when to try again. */
const PASSING: Partial<Record<FailureKind, Message>> = {
  unavailable: msg`database.unavailable: The database is not answering just now. Try again shortly.`,
  timeout: msg`database.timeout: The database took too long. Ask for less, or try again shortly.`,
  deadlock: msg`database.deadlock: Too many writes met at once, and nothing was changed. Try again.`,
  missingTable: TABLES_DO_NOT_FIT,
  missingColumn: TABLES_DO_NOT_FIT,
};
const STOPPED: typeof PASSING = {
  outOfTime: msg`database.stopped: The request was stopped at its time limit. What it had written by then may have been saved: look before you repeat it.`,
  interrupted: msg`database.heldTooLong: The write took so long that it kept others from the database, and was undone.`,
};

function fromDatabase(error: DatabaseError): ApiError | undefined {
  const { kind, details } = error;
  // In the application's own SQL that is a mistake, which no deploy will mend.
  if (details.ownSql !== undefined && PASSING[kind] === TABLES_DO_NOT_FIT) return undefined;
  const passing = kind === "unavailable" && details.diskFull ? DISK_FULL : PASSING[kind];
  if (passing) return apiError("UNAVAILABLE", passing, { retryAfter: details.retryAfter ?? RETRY_SECONDS });
  if (STOPPED[kind]) return apiError("UNAVAILABLE", STOPPED[kind]);
  if (kind === "badValue" && isTooDeep(error.message)) return apiError("TOO_LARGE", TREE_TOO_DEEP);
  if (kind === "badValue") return apiError("BAD_REQUEST", BAD_VALUE);
  if (REFUSALS[kind]) return apiError(REFUSALS[kind], REFUSED);
  if (kind !== "oversized") return undefined;
  const message = msg`database.resultTooLarge: That takes reading more than the limit of ${{ limit: (error as OversizedResult).limitBytes }} bytes. Ask for fewer records, fields or relations.`;
  return apiError("TOO_LARGE", message);
}

/** What `toApiError` has given. It may come by again, from a stream or a socket, and has been logged. */
const explained = new WeakSet<ApiError>();

function logFault(error: unknown, log: ScopedLog): void {
  if (log.report(error)) log.error("A request failed.", { error: stackOf(error) });
}

function explain(error: unknown, log: ScopedLog): ApiError {
  const known = error instanceof DatabaseError ? fromDatabase(error) : undefined;
  if (!known) {
    logFault(error, log);
    return apiError("INTERNAL", error instanceof DatabaseError && error.details.inTrigger ? TRIGGER_FAILED : INTERNAL);
  }
  const { kind, details, message } = error as DatabaseError;
  if (known.code === "UNAVAILABLE" && log.report(error))
    log.warn("The database failed a request.", { reason: details.advice ?? message });
  const { constraint, raised, ownSql } = details;
  // Its message has been cut down to the reason.
  if (ownSql !== undefined && known.code !== "UNAVAILABLE")
    log.warn("The database refused the application's SQL.", { error: stackOf(error) });
  else if (REFUSALS[kind]) log.warn("The database refused a request.", { kind, constraint, raised });
  else if (kind === "badValue") log.warn("The database refused a request.", { kind, reason: message });
  return known;
}

/**
 * What a caller is told of any failure. SQL, driver text and stacks go to the log alone, and what is the server's fault
 * goes to `onError` too.
 */
export function toApiError(error: unknown, log: ScopedLog): ApiError {
  if (!(error instanceof ApiError)) {
    const told = explain(error, log);
    explained.add(told);
    return told;
  }
  const isFault = error.code === "INTERNAL" || (error.code === "UNAVAILABLE" && error.cause !== undefined);
  if (isFault && !explained.has(error)) logFault(error.cause ?? error, log);
  return error;
}
