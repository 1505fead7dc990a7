import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { hasCode, messageOf, request } from "../api/request.js";
import { jobPath } from "./queries.js";
import { timeUntil, titleOf } from "./wording.js";

/** About a minute in all. Then the page asks no more, so that an idle database can pause. */
const PAUSES_MS = [200, 400, 800, 1_600, 2_000, 3_000, 4_000, ...Array.from({ length: 10 }, () => 5_000)];

export interface Report {
  readonly severity: "info" | "success" | "warning" | "error";
  readonly text: string;
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Undefined until the attempt that was asked for has ended. */
function outcomeOf(job: ListedJob, queued: ListedJob): Report | undefined {
  const { state, attempts, error, nextAt } = job;
  if (attempts === queued.attempts || state === "running") return undefined;
  if (state === "done") return { severity: "success", text: `${titleOf(job)} is done.` };
  if (!nextAt) return { severity: "error", text: `${titleOf(job)} has failed: ${error}` };
  const text = `${titleOf(job)} is not done, and is due again ${timeUntil(nextAt)}${error === null ? "." : `: ${error}`}`;
  return { severity: "warning", text };
}

/** Reports each change in a job that has just been made due, until its attempt has ended. */
export async function followJob(queued: ListedJob, signal: AbortSignal, report: (one: Report) => void): Promise<void> {
  const title = titleOf(queued);
  report({ severity: "info", text: `${title} is queued.` });
  let { state } = queued;
  try {
    for (const ms of PAUSES_MS) {
      await pause(ms);
      const job = await request<ListedJob>(jobPath(queued.id), { signal });
      const outcome = outcomeOf(job, queued);
      if (outcome) return report(outcome);
      if (job.state !== state) report({ severity: "info", text: `${title} is ${job.state}.` });
      state = job.state;
    }
    const text =
      state === "running" ? "is still running." : "has not started. The workers may be busy, or switched off.";
    report({ severity: "info", text: `${title} ${text} Refresh to see how it ends.` });
  } catch (error) {
    if (signal.aborted) return;
    const text = hasCode(error, "NOT_FOUND") ? "has been deleted." : `could not be followed. ${messageOf(error)}`;
    report({ severity: "warning", text: `${title} ${text}` });
  }
}
