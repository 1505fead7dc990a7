// What works on a Node server, and on AWS would cost more or do less than its author expects.
import { BACKGROUND_MS } from "../engine/actions/bulk/kinds.js";
import { LEAD_MS, windDownMs } from "../engine/host/lambda/jobs/wake-up.js";
import { type Schedule, schedulesOf } from "../engine/jobs/cron.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../engine/jobs/kinds.js";
import type { AppOutline } from "./app-outline.js";
import type { StackPlan } from "./stack/plan.js";

const WEEK_MS = 7 * 86_400_000;
/** A job's last spare wake-up comes this long after it, at the latest. */
const AFTERMATH_MS = 3 * 60_000;
const MOSTLY = 0.5;

const IN_SUBNETS =
  "The functions run in your subnets, and wake the worker through Lambda and EventBridge Scheduler. Without a NAT " +
  "gateway, or interface endpoints for both, writes that queue a job are slow and their jobs do not run.";

/** Of a week from its next run, the share in which this schedule alone keeps the cluster awake. */
function awakeShare(schedule: Schedule, pauseMs: number): number {
  const start = schedule.nextAfter(Date.now());
  let [time, awakeMs] = [start, 0];
  while (time < start + WEEK_MS) {
    // Runs that come closer together change nothing, and there could be one a second.
    const next = schedule.nextAfter(time + AFTERMATH_MS);
    awakeMs += Math.min(next - time, pauseMs + AFTERMATH_MS);
    time = next;
  }
  return awakeMs / (time - start);
}

function scheduleWarnings(schedule: Schedule, { database, parameters }: StackPlan): string[] {
  const subject = `The schedule "${schedule.expression}" of the job ${schedule.name}`;
  const canPause = database.driver === "data-api" && parameters.minCapacity === 0;
  const share = canPause ? awakeShare(schedule, parameters.pauseAfterSeconds * 1000) : 0;
  const first = schedule.nextAfter(Date.now());
  const warnings: string[] = [];
  if (share >= MOSTLY) {
    const extent = share > 0.99 ? "from ever pausing" : `awake about ${Math.round(share * 100)}% of the time`;
    warnings.push(
      `${subject} keeps Aurora ${extent}, and it is billed while awake. Run the job less often, or set minCapacity above 0 if that is meant.`,
    );
  }
  if (schedule.nextAfter(first) - first < LEAD_MS)
    warnings.push(`${subject} is finer than Scheduler's minute, so on AWS some of its runs merge into one.`);
  return warnings;
}

export function jobWarnings(
  outline: AppOutline,
  plan: StackPlan,
  worker: { readonly key: string; readonly timeoutSeconds: number },
): string[] {
  const mostSeconds = worker.timeoutSeconds - windDownMs(worker.timeoutSeconds * 1000) / 1000;
  const tooLong = outline.jobs.flatMap(({ name, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS }) =>
    timeoutSeconds > mostSeconds
      ? `The job ${name} may take ${timeoutSeconds} s, but the function ${worker.key} stops it after ${mostSeconds} s. ` +
        "Lower its timeoutSeconds and split the work, or raise the function's timeout, up to 900."
      : [],
  );
  const cutShort = (outline.bulkActions ?? []).flatMap(({ name, job }) =>
    job === "once" && BACKGROUND_MS / 1000 > mostSeconds
      ? `The action ${name} may take ${BACKGROUND_MS / 1000} s in the background, but the function ${worker.key} stops it after ${mostSeconds} s.`
      : [],
  );
  return [
    ...schedulesOf(outline).flatMap((schedule) => scheduleWarnings(schedule, plan)),
    ...tooLong,
    ...cutShort,
    ...(plan.database.vpc ? [IN_SUBNETS] : []),
  ];
}
