import { describeFailure } from "../../engine/jobs/failure.js";
import type { Outcome } from "../../engine/jobs/outcomes.js";
import { Worker } from "../../engine/jobs/worker.js";
import { stopRequested } from "../stop-requested.js";
import { countOf, nameOf, print, timeOf } from "./print.js";
import { whoRuns, WOKEN } from "./who-runs.js";
import type { Session } from "./with-jobs.js";

/** How long a job may go on after Ctrl-C, before it goes back to the queue. */
export const GRACE_MS = 5_000;

function describe(outcome: Outcome): string {
  const { state, error } = outcome;
  if (state === "done") return `${nameOf(outcome)} is done.`;
  if (state === "lost") return `${nameOf(outcome)} has no saved outcome, and may run again.`;
  return `${nameOf(outcome)} ${state === "failed" ? "has failed" : "is to be tried again"}: ${describeFailure(error)}`;
}

/** Works off what is due, schedules included. False if a job that it ran is not done. */
export async function runDue(session: Session): Promise<boolean> {
  const { runtime, stage } = session;
  if (stage) {
    stage.committed([]);
    const sentence = await whoRuns(session);
    print(sentence);
    return sentence === WOKEN;
  }
  let done = 0;
  const unfinished = new Set<string>();
  const worker = new Worker(runtime, {
    // JOB_CONCURRENCY=0 keeps a server from running jobs, and this command is asked to.
    concurrency: Math.max(1, runtime.settings.jobs.concurrency),
    onOutcome(outcome) {
      print(describe(outcome));
      if (outcome.state !== "done") return void unfinished.add(outcome.id);
      unfinished.delete(outcome.id);
      done++;
    },
  });
  let neededAt: number | void;
  try {
    neededAt = await Promise.race([worker.work(), stopRequested()]);
  } finally {
    await worker.stop(GRACE_MS);
  }
  const ran = done + unfinished.size;
  const rest = unfinished.size > 0 ? `: ${done} done, ${unfinished.size} not` : "";
  const next = neededAt ? ` The next is due at ${timeOf(new Date(neededAt).toISOString())}.` : "";
  print(`${ran === 0 ? "No job was due" : `Ran ${countOf(ran)} here${rest}`}.${next}`);
  return unfinished.size === 0;
}
