// A run that has not ended always has a job: each job either ends its run, or queues the next before it returns.
import type { Runtime } from "../../../http/runtime.js";
import { addJobs, dropWaitingJob } from "../../../jobs/public.js";
import type { Context } from "../../../records/context.js";
import { EACH_JOB, ONCE_JOB } from "../kinds.js";
import { deleteParts } from "./parts.js";

/** How many records the next step takes, and how many in a row have met a fault of the server's. */
export interface Pace {
  size: number;
  faults: number;
}

export interface Turn extends Partial<Pace> {
  /** The run's. */
  readonly id: string;
  /** How often it has come to a version that lacks its action. */
  readonly waits?: number;
}

/** A job that is waiting for this run takes the new time, so there is never more than one. */
export function queueTurn(runtime: Runtime, context: Context, name: string, turn: Turn, inMs?: number): Promise<void> {
  const runAt = inMs === undefined ? undefined : Date.now() + inMs;
  return addJobs(runtime, context, [{ name, key: turn.id, payload: JSON.stringify(turn), runAt }]);
}

/** For a run that has ended. The job goes last: if this is cut off, it does the rest. */
export async function clearUp({ db }: Context, id: string, name?: string): Promise<void> {
  await deleteParts(db, id);
  for (const one of name ? [name] : [EACH_JOB, ONCE_JOB]) await dropWaitingJob(db, { name: one, key: id });
}
