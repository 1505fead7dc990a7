import { tripling } from "../http/backoff.js";
import type { JobKind } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import type { Job } from "../records/services/job.js";

export const DEFAULT_TIMEOUT_SECONDS = 300;

function kindOf(declared: Job<never>): JobKind {
  const { name, retries = 10, retryDelaySeconds = 1, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = declared;
  return {
    name,
    retries,
    delayMs: tripling(retryDelaySeconds * 1000),
    timeoutMs: timeoutSeconds * 1000,
    transactional: declared.transactional,
    concurrency: declared.concurrency,
    run(payload, { context, job, signal }) {
      const jobContext = Object.assign(context.engine.container.outsideRequest(context), { job, signal });
      return declared.run(payload as never, jobContext);
    },
  };
}

/** The application's jobs, and then those of the features. */
export function kindsOf(runtime: Runtime): JobKind[] {
  return [...runtime.app.jobs.map(kindOf), ...runtime.features.flatMap(({ jobs }) => jobs?.(runtime) ?? [])];
}

/** Whether the application's declarations or settings call for a worker. */
export const expectsJobs = (runtime: Runtime): boolean => kindsOf(runtime).some(({ isUnexpected }) => !isUnexpected);
