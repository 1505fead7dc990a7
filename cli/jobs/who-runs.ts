import { expectsJobs } from "../../engine/jobs/kinds.js";
import type { Session } from "./with-jobs.js";

export const WOKEN = "The stage's worker has been woken, and runs what is due.";

/** A sentence on what takes the jobs that this command has made due, and does not run. It wakes a stage's worker. */
export async function whoRuns({ runtime, stage }: Session): Promise<string> {
  if (stage) {
    if (await stage.flush()) return WOKEN;
    return stage.hasWorker
      ? "The stage's worker could not be woken, and runs what is due at its next wake-up."
      : "This stage has no worker, so only a server on the same database runs what is due.";
  }
  // A server that expects no jobs does not look for any, and the embedded database has no server just now.
  return runtime.db.embedded || !expectsJobs(runtime)
    ? "What is due runs when a server next starts, or now with haricot jobs run."
    : "A running server takes what is due within a second. With none, use haricot jobs run.";
}
