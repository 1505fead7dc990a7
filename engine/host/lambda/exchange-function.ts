// Carries out the imports and exports that would outlast the gateway's timeout.
import type { App } from "../../app.js";
import type { Environment } from "../../config/settings.js";
import type { Job, StoredJob } from "../../exchange/jobs/job.js";
import { logOfJob, runJob } from "../../exchange/jobs/run-job.js";
import type { Log } from "../../log.js";
import { openInstance } from "./instance.js";
import { Invocations } from "./invocations.js";

// Time to finish the current chunk, roll back and store the outcome.
const RESERVE_MS = 30_000;

export type ExchangeFunction = (
  job: Job | StoredJob,
  context?: { getRemainingTimeInMillis(): number },
) => Promise<void>;

/** Jobs are rare, so no connection is kept between them. */
export async function runExchange(
  app: App,
  env: Environment,
  functionLog: Log,
  job: Job | StoredJob,
  msLeft = Infinity,
): Promise<void> {
  const began = Date.now();
  const log = logOfJob({ app, log: functionLog }, job);
  const invocations = new Invocations(log);
  const { runtime, flush } = await openInstance(app, env, log, { cutoff: invocations.current });
  try {
    const deadline = began + Math.max(msLeft - RESERVE_MS, msLeft / 2);
    await invocations.run(began + msLeft - Date.now(), () =>
      runJob(runtime, { engine: runtime.engine, db: runtime.db, caller: job.caller }, job, { deadline, log }),
    );
    log.info("job", { kind: job.task.kind, resource: job.resource, ms: Date.now() - began });
  } finally {
    await flush();
    await runtime.db.close();
  }
}
