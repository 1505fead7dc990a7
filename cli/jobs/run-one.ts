import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { JobKind } from "../../engine/http/job-kind.js";
import type { Runtime } from "../../engine/http/runtime.js";
import { Crew } from "../../engine/jobs/crew.js";
import { kindNamed, OWN_PREFIX } from "../../engine/jobs/manage/job-rows.js";
import { queueByHand } from "../../engine/jobs/manage/queue-by-hand.js";
import { readJob } from "../../engine/jobs/manage/read.js";
import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { Queue } from "../../engine/jobs/queue.js";
import { stopRequested } from "../stop-requested.js";
import { countOf, nameOf, print, timeOf } from "./print.js";
import { GRACE_MS } from "./run-due.js";
import { whoRuns } from "./who-runs.js";
import type { Session } from "./with-jobs.js";

const LOOK_EVERY_MS = 1_000;
/** A worker that cannot be invoked is woken by a schedule, which can take this long. */
const START_WITHIN_MS = 150_000;

/** False if a server's worker was quicker. */
async function runHere(runtime: Runtime, { id, name }: ListedJob): Promise<boolean> {
  await runtime.ready?.();
  const queue = new Queue(runtime.db, runtime.settings.jobs.leaseMs);
  const [claim] = await queue.claim(name, 1, [], id);
  if (!claim) return false;
  const kind = kindNamed(runtime, name) as JobKind;
  await new Promise<void>((resolve, reject) => {
    const crew = new Crew(runtime, queue, 1, { onRoom() {}, onOutcome: () => resolve() });
    crew.start(kind, claim, kind.timeoutMs);
    stopRequested()
      .then(() => crew.dismiss(GRACE_MS))
      .catch(reject);
  });
  return true;
}

/** Until another worker's attempt has ended, or none has begun for long. */
async function follow({ runtime, context }: Session, { id }: ListedJob): Promise<ListedJob> {
  for (const startBy = Date.now() + START_WITHIN_MS; ; await sleep(LOOK_EVERY_MS)) {
    const job = await readJob(runtime, context, id);
    if (job.attempts > 0 ? job.state !== "running" : Date.now() > startBy) return job;
  }
}

function describe(job: ListedJob): string {
  const { id, state, error, attempts, nextAt } = job;
  if (state === "done") return `${nameOf(job)} is done.`;
  if (state === "failed") return `${nameOf(job)} has failed, and is kept for haricot jobs retry ${id}: ${error}`;
  if (attempts === 0)
    return `${nameOf(job)} has not started, and stays queued. The worker may be busy, or may not have this job.`;
  if (state === "running") return `${nameOf(job)} has no saved outcome, and may run again.`;
  return `${nameOf(job)} is not done, and stays queued for another attempt at ${timeOf(nextAt)}${error === null ? "." : `: ${error}`}`;
}

/** Queues one of the application's jobs, and sees its first attempt through. True if it is done. */
export async function runOne(session: Session, name: string, payload: unknown): Promise<boolean> {
  const { runtime, context, stage } = session;
  const queued = await queueByHand(runtime, context, { name, payload, key: OWN_PREFIX + randomUUID() });
  const ranHere = !stage && (await runHere(runtime, queued));
  if (stage) print(`${nameOf(queued)} is queued. ${await whoRuns(session)}`);
  else if (!ranHere) print(`${nameOf(queued)} was taken by a running server.`);
  if (stage && !stage.hasWorker) return false;
  const job = ranHere ? await readJob(runtime, context, queued.id) : await follow(session, queued);
  print(describe(job));
  const others = session.countQueued() - 1;
  if (others > 0) print(`It has queued ${countOf(others)}. ${await whoRuns(session)}`);
  return job.state === "done";
}
