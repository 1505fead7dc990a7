// The jobs that a worker holds: how many it may run at once, their leases, and their end.
import type { JobKind } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { waitAtMost } from "../monitoring/wait-at-most.js";
import { describeFailure } from "./failure.js";
import { type Outcome, Outcomes } from "./outcomes.js";
import type { Claim, Queue } from "./queue.js";
import { RunningJob } from "./running-job.js";

const RENEWALS_PER_LEASE = 3;

interface Listeners {
  /** A job's code has ended, so there is room for another. */
  readonly onRoom: () => void;
  readonly onOutcome: (outcome: Outcome) => void;
}

/** A transaction keeps its connection, and requests need the others. */
function mostTransactions({ settings: { database } }: Runtime): number {
  if (database.driver === "data-api") return Infinity;
  return database.driver === "tcp" ? Math.max(1, Math.floor(database.poolSize / 2)) : 1;
}

export class Crew {
  readonly #working = new Set<RunningJob>();
  /** Until its outcome is written. */
  readonly #held = new Map<RunningJob, Promise<void>>();
  readonly #outcomes: Outcomes;
  #renewer?: NodeJS.Timeout;
  #isRenewing = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly queue: Queue,
    private readonly concurrency: number,
    private readonly listeners: Listeners,
  ) {
    this.#outcomes = new Outcomes(queue);
  }

  get isIdle(): boolean {
    return this.#held.size === 0;
  }

  idsOf(kind: JobKind): string[] {
    return [...this.#held.keys()].flatMap((job) => (job.kind === kind ? job.claim.id : []));
  }

  /** How many more jobs of this kind may start now. */
  roomFor(kind: JobKind): number {
    const places = kind.hasOwnPlaces ? (kind.concurrency ?? this.concurrency) : this.concurrency;
    const competes = (other: JobKind): boolean => (kind.hasOwnPlaces ? other === kind : !other.hasOwnPlaces);
    const kindsIn = (jobs: Iterable<RunningJob>): JobKind[] => [...jobs].map((job) => job.kind).filter(competes);
    const working = kindsIn(this.#working);
    const rooms = [
      places - working.length,
      // While outcomes cannot be written, more work would only be done twice.
      places * 3 - kindsIn(this.#held.keys()).length,
      (kind.concurrency ?? Infinity) - working.filter((other) => other === kind).length,
      kind.transactional
        ? mostTransactions(this.runtime) - working.filter((one) => one.transactional).length
        : Infinity,
    ];
    return Math.min(...rooms);
  }

  start(kind: JobKind, claim: Claim, timeoutMs: number): void {
    const job = new RunningJob(this.runtime, this.queue, kind, claim, timeoutMs);
    this.#working.add(job);
    this.#held.set(job, this.#see(job));
    this.#renewer ??= setInterval(() => void this.#renew(), this.queue.leaseMs / RENEWALS_PER_LEASE).unref();
  }

  /** Lets the jobs go on for a while, and then hands those that are left back to the queue. */
  async dismiss(graceMs: number): Promise<void> {
    const ended = Promise.all(this.#held.values());
    await waitAtMost(graceMs, ended);
    for (const job of this.#working) job.interrupt("stopped");
    await ended;
  }

  async #see(job: RunningJob): Promise<void> {
    const failure = await job.run().then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    this.#working.delete(job);
    this.listeners.onRoom();
    const outcome = await this.#outcomes.record(job, failure);
    this.#held.delete(job);
    if (this.isIdle) {
      clearInterval(this.#renewer);
      this.#renewer = undefined;
    }
    this.listeners.onOutcome(outcome);
  }

  async #renew(): Promise<void> {
    const jobs = [...this.#working];
    if (this.#isRenewing || jobs.length === 0) return;
    this.#isRenewing = true;
    try {
      await this.runtime.waker?.wakeAt?.(Date.now() + this.queue.leaseMs);
      const lost = await this.queue.renew(jobs.map(({ claim }) => claim));
      for (const job of jobs) if (lost.includes(job.claim) && this.#working.has(job)) job.interrupt("lost");
    } catch (error) {
      this.runtime.log.warn("The leases of running jobs could not be renewed.", { reason: describeFailure(error) });
    } finally {
      this.#isRenewing = false;
    }
  }
}
