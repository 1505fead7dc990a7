import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "../db/sql.js";
import type { QueuedJob, Waker } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { expectsJobs } from "./kinds.js";
import type { Worker } from "./worker.js";

const POLL_MS = 1_000;
const PAUSE_AFTER_FAILURE_MS = 1_000;
const GRACE_MS = 5_000;

/** The worker of a Node server. An application that has no jobs gets one only when it first sends mail. */
export class NodeJobs implements Waker {
  readonly #stopping = new AbortController();
  #runtime?: Runtime;
  #worker?: Worker;
  #serving?: Promise<void>;

  /** Returns at once. */
  start(runtime: Runtime): void {
    if (runtime.settings.jobs.concurrency === 0) return;
    this.#runtime = runtime;
    if (expectsJobs(runtime)) return this.committed([]);
    // What an earlier run left behind. If the database fails here, the next job or start finds it.
    runtime.db.query(sql`select state from haricot_job where state in ('waiting', 'running') limit 1`).then(
      (rows) => rows.length > 0 && this.committed([]),
      () => undefined,
    );
  }

  committed(jobs: readonly QueuedJob[]): void {
    this.#worker?.wake(jobs);
    if (this.#runtime) this.#serving ??= this.#serve(this.#runtime);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#worker?.stop(GRACE_MS);
    await this.#serving;
  }

  async #serve(runtime: Runtime): Promise<void> {
    const [{ Worker }, { describeFailure }] = await Promise.all([import("./worker.js"), import("./failure.js")]);
    const { signal } = this.#stopping;
    // No other process can add a job to the embedded database.
    const worker = new Worker(runtime, { patienceMs: Infinity, pollMs: runtime.db.embedded ? undefined : POLL_MS });
    this.#worker = worker;
    for (let reportedAt = 0; !signal.aborted;) {
      try {
        await worker.work();
      } catch (error) {
        if (Date.now() - reportedAt > 60_000) {
          reportedAt = Date.now();
          runtime.log.warn("The queue of jobs cannot be read. The worker keeps trying.", {
            reason: describeFailure(error),
          });
        }
        await sleep(PAUSE_AFTER_FAILURE_MS, undefined, { signal }).catch(() => undefined);
      }
    }
  }
}
