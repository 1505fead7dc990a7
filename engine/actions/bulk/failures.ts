import { DatabaseError, failedWith } from "../../db/database-error.js";
import { ApiError } from "../../model/errors.js";
import type { ErrorSource } from "../../monitoring/on-error.js";
import { ScopedLog } from "../../monitoring/scoped-log.js";
import type { Context } from "../../records/context.js";
import { toApiError } from "../../records/to-api-error.js";

/** For a script or a test, which is neither a request nor a job. */
class UnscopedLog extends ScopedLog {
  protected readonly fields = {};
  protected readonly source = { id: "" } as ErrorSource;
}

/** The error is not the record's fault, so another attempt may succeed. */
export function isTransient({ limits }: Context, error: unknown): boolean {
  if (limits?.deadline.hasPassed) return true;
  if (error instanceof ApiError) return error.code === "UNAVAILABLE";
  // A table or a column can be missing during a deploy. In the application's own SQL that is a mistake.
  const isMisfit = error instanceof DatabaseError && error.details.ownSql === undefined;
  return (
    failedWith(error, "unavailable", "timeout", "deadlock", "outOfTime", "interrupted") ||
    (isMisfit && failedWith(error, "missingTable", "missingColumn"))
  );
}

/** Gives the error that the starter is told. An unexpected one also goes to the log and to `onError`. */
export function reportFailure({ log, engine }: Context, error: unknown): ApiError {
  return toApiError(error, log ?? new UnscopedLog({ log: engine.log, app: {} }));
}
