import type { Environment, Settings } from "../../../config/settings.js";
import type { Database } from "../../../db/database.js";
import type { QueuedJob, Waker } from "../../../http/job-kind.js";
import type { Log } from "../../../log.js";
import type { WakeCalls } from "./wake-calls.js";
import { LEAD_MS, minuteOf, wakingMinute, WORKER_VARIABLES } from "./wake-up.js";

/** While Scheduler is out of reach, not every write waits for it. */
const REST_MS = 10_000;
const BURST_MS = 5_000;

const NO_WORKER =
  "Jobs or mail were queued, but this stack has no worker, so they wait in the queue. Declare the jobs or set up " +
  "mail, and deploy again: the deploy then adds the worker, or says what it needs.";

/** Wakes the worker function on behalf of one instance, or one command. None of its members fails. */
export class LambdaWaker implements Waker {
  /** In the worker itself, which is awake: takes what is committed. */
  listener?: (jobs: readonly QueuedJob[]) => void;
  readonly hasWorker: boolean;
  /** The minutes that have been asked for, and whether Scheduler has each. */
  readonly #minutes = new Map<number, Promise<boolean>>();
  #restsUntil = 0;
  #invokedAt = 0;
  /** Of the jobs committed since the last flush. */
  #earliest = Infinity;
  readonly #names = new Set<string>();

  constructor(
    private readonly env: Environment,
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly db?: Database,
  ) {
    this.hasWorker = Boolean(env[WORKER_VARIABLES.functionArn]);
  }

  readonly wakeAt = async (time: number): Promise<void> => {
    if (this.hasWorker && Date.now() >= this.#restsUntil) await this.arm(time);
  };

  committed(jobs: readonly QueuedJob[]): void {
    if (this.listener) return this.listener(jobs);
    // A write may make jobs due without naming them.
    if (jobs.length === 0) this.#earliest = 0;
    for (const { name, runAt = 0 } of jobs) {
      this.#earliest = Math.min(this.#earliest, runAt);
      this.#names.add(name);
    }
  }

  /**
   * Before the instance is frozen. The earliest job is enough, since the worker sees to the wake-up for the next.
   * False if a worker is needed and has not been woken.
   */
  async flush(): Promise<boolean> {
    const [dueAt, jobs] = [this.#earliest, [...this.#names].join(", ")];
    if (dueAt === Infinity) return true;
    this.#earliest = Infinity;
    this.#names.clear();
    if (!this.hasWorker) {
      // With none, the jobs are meant for a server elsewhere.
      if (this.settings.jobs.concurrency > 0) this.log.error(NO_WORKER, { jobs });
      return false;
    }
    // Each way stands in for the other.
    const isWoken =
      dueAt < Date.now() + LEAD_MS
        ? (await this.#invoke()) || (await this.arm(dueAt))
        : (await this.arm(dueAt)) || (await this.#invoke());
    if (!isWoken) this.log.error("The worker cannot be woken, so these jobs wait for its next wake-up.", { jobs });
    return isWoken;
  }

  /** False if Scheduler has not taken the wake-up. */
  arm(time: number): Promise<boolean> {
    const minute = wakingMinute(time);
    for (const known of this.#minutes.keys()) if (known < Date.now()) this.#minutes.delete(known);
    const armed = this.#minutes.get(minute) ?? this.#schedule(minute);
    this.#minutes.set(minute, armed);
    return armed;
  }

  /** Whether this instance knows of a wake-up in the very minute for that time. */
  async hasArmed(time: number): Promise<boolean> {
    return (await this.#minutes.get(minuteOf(time))) ?? false;
  }

  async #schedule(minute: number): Promise<boolean> {
    if (await this.#call("A wake-up could not be scheduled.", (calls) => calls.schedule(minute))) return true;
    this.#minutes.delete(minute);
    this.#restsUntil = Date.now() + REST_MS;
    return false;
  }

  /** An instance that queues jobs only now and then is spared the statements that find out about the others. */
  async #invoke(): Promise<boolean> {
    const { db } = this;
    const isBurst = Date.now() < this.#invokedAt + BURST_MS;
    this.#invokedAt = Date.now();
    return this.#call("The worker could not be invoked.", async (calls) => {
      if (!db || !isBurst) return calls.invoke({});
      const { clearSummons, isFirstToSummon } = await import("./summons.js");
      if (await isFirstToSummon(db))
        await calls.invoke({}).catch((error: unknown) => clearSummons(db).finally(() => Promise.reject(error)));
    });
  }

  async #call(failure: string, call: (calls: WakeCalls) => Promise<void>): Promise<boolean> {
    try {
      await call(new (await import("./wake-calls.js")).WakeCalls(this.env));
      return true;
    } catch (error) {
      this.log.warn(failure, { reason: String(error) });
      return false;
    }
  }
}
