import type { Context } from "../../../records/context.js";
import { isTransient, reportFailure } from "../failures.js";
import { cutRun } from "./run-table.js";
import { Halt } from "./starter.js";

/** Ends the run for an error that another try would meet again. Any other is thrown. */
export async function endFor(context: Context, id: string, error: unknown): Promise<undefined> {
  if (error instanceof Halt) await cutRun(context.db, id, error.state, error.message);
  else if (isTransient(context, error)) throw error;
  else await cutRun(context.db, id, "failed", reportFailure(context, error).message);
  return undefined;
}
