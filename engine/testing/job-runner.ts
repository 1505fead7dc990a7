import type { Runtime } from "../http/runtime.js";
import { Crew } from "../jobs/crew.js";
import { enqueue } from "../jobs/enqueue.js";
import { kindsOf } from "../jobs/kinds.js";
import type { Outcome } from "../jobs/outcomes.js";
import { Queue } from "../jobs/queue.js";
import { Worker } from "../jobs/worker.js";
import { type Shapes, soundOptions } from "../model/build/shapes.js";
import { isObject } from "../model/is-object.js";
import { didYouMean } from "../model/suggest.js";
import { systemContext } from "../records/context.js";
import type { JobOutcome, RunJobsOptions } from "./test-app.js";

const OPTIONS: Shapes<RunJobsOptions> = {
  at: { fits: (at) => isFinite(Number(at)) && typeof at === "object" && at !== null, wanted: "a valid Date" },
  aheadMs: { fits: (ms) => Number.isFinite(ms) && Number(ms) >= 0, wanted: "a number of milliseconds, from 0" },
  limit: { fits: (limit) => Number.isInteger(limit) && Number(limit) > 0, wanted: "a whole number, from 1" },
};

export function refuse(subject: string, problem: string): never {
  throw new TypeError(`${subject} ${problem}`);
}

/** Runs jobs only when it is asked to. */
export class JobRunner {
  #last: Promise<unknown> = Promise.resolve();

  constructor(private readonly runtime: Runtime) {}

  readonly run = (what: unknown = {}, payload?: unknown): Promise<JobOutcome[]> => {
    const name = isObject(what) && typeof what.run === "function" ? what.name : what;
    const running = this.#last.then(() =>
      typeof name === "string" ? this.#runOne(name, payload) : this.#runDue(what as RunJobsOptions),
    );
    this.#last = running.catch(() => undefined);
    return running;
  };

  async idle(): Promise<void> {
    await this.#last;
  }

  async #runDue(options: RunJobsOptions): Promise<Outcome[]> {
    const { at, aheadMs = 0, limit = 1_000 } = soundOptions(refuse, "runJobs", options, OPTIONS);
    if (at && options.aheadMs !== undefined) refuse("runJobs", "takes at or aheadMs. Remove one.");
    const outcomes: Outcome[] = [];
    let stopping: Promise<void> | undefined;
    const worker: Worker = new Worker(this.runtime, {
      concurrency: 1,
      aheadMs: at ? Math.max(0, at.getTime() - Date.now()) : aheadMs,
      onOutcome(outcome) {
        if (outcomes.push(outcome) > limit) stopping ??= worker.stop(0);
      },
    });
    try {
      await worker.work();
    } finally {
      await (stopping ?? worker.stop(0));
    }
    if (!stopping) return outcomes;
    const fix = "If the jobs do not queue each other without end, give it a higher limit.";
    throw new Error(`runJobs stopped after ${limit} attempts, the last at ${outcomes.at(-1)?.name}. ${fix}`);
  }

  /** Through the queue, so that its payload, its transaction and its retries are the real ones. */
  async #runOne(name: string, payload: unknown): Promise<Outcome[]> {
    const { runtime } = this;
    const names = runtime.app.jobs.map((job) => job.name);
    const kind = names.includes(name) ? kindsOf(runtime).find((one) => one.name === name) : undefined;
    if (!kind)
      refuse(`The job ${name}`, `is not registered.${didYouMean(name, names) || " Add it to jobs in defineApp."}`);
    // Due before any other of its name, so that it is the one that is claimed.
    await enqueue(runtime, systemContext(runtime), { name }, payload, { runAt: new Date(0) });
    const queue = new Queue(runtime.db, runtime.settings.jobs.leaseMs);
    const [claim] = await queue.claim(name, 1, []);
    if (!claim) throw new Error(`Another worker on this database has taken the job ${name}.`);
    return new Promise((resolve) => {
      const crew = new Crew(runtime, queue, 1, { onRoom() {}, onOutcome: (outcome) => resolve([outcome]) });
      crew.start(kind, { ...claim, runAt: Date.now() }, kind.timeoutMs);
    });
  }
}
