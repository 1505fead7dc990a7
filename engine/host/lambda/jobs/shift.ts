// What the worker does with the queue in one invocation.
import { setTimeout as sleep } from "node:timers/promises";
import { heldLeases, withFreeLease } from "../../../db/lease.js";
import type { Runtime } from "../../../http/runtime.js";
import { kindsOf } from "../../../jobs/kinds.js";
import { Queue } from "../../../jobs/queue.js";
import { Worker, type WorkerOptions } from "../../../jobs/worker.js";
import { despiteDeadlocks } from "../../../records/transaction.js";
import { clearSummons } from "./summons.js";
import { LEAD_MS } from "./wake-up.js";

/** Waiting this long costs less than waking again, and covers a job's first retries. */
const PATIENCE_MS = 10_000;
/** Only while it is running anyway. An invocation that finds every slot taken counts on it. */
const POLL_MS = 1_000;
/** A dead worker's slot is free before any wake-up that it has left behind. */
const SLOT_MS = LEAD_MS / 2;

interface ShiftOptions extends Pick<WorkerOptions, "onOutcome"> {
  readonly endsAt: number;
  /** How many invocations may work at once. */
  readonly slots: number;
  /** Whether a wake-up is known to come on time for a job due then. */
  readonly isCovered: (time: number) => Promise<boolean>;
}

export interface ShiftEnd {
  /** When a worker is next needed. */
  readonly nextAt: number;
  /** Jobs are left that this invocation had no time for. */
  readonly isOutOfTime?: boolean;
}

const isImminent = (time: number): boolean => time <= Date.now() + PATIENCE_MS;

export class Shift {
  readonly worker: Worker;
  readonly #slots: string[];

  constructor(
    private readonly runtime: Runtime,
    private readonly options: ShiftOptions,
  ) {
    const { endsAt, onOutcome, slots } = options;
    this.worker = new Worker(runtime, { endsAt, onOutcome, patienceMs: PATIENCE_MS, pollMs: POLL_MS });
    this.#slots = Array.from({ length: slots }, (_, index) => `worker-${index + 1}`);
  }

  /** Slots are leases, since an account with a new one's quota can reserve no concurrency. */
  async run(): Promise<ShiftEnd> {
    const { db } = this.runtime;
    await despiteDeadlocks(() => clearSummons(db));
    for (let waitUntil = 0; ;) {
      const worked = await withFreeLease(db, this.#slots, SLOT_MS, () => this.#work(waitUntil));
      // Those that hold the slots may yet die.
      if (worked === undefined) return { nextAt: Date.now() };
      if (isImminent(worked)) return { nextAt: worked, isOutOfTime: true };
      // Only now that the slot is free, or a job whose own invocation found none could be missed.
      const nextAt = Math.min(worked, await this.#nextDue());
      if (isImminent(nextAt)) continue;
      if (waitUntil > 0 || !(await this.#isWorthWaiting(nextAt))) return { nextAt };
      waitUntil = nextAt;
      // After the wait it would be too late to ask for the minute that follows, in which a schedule may be due again.
      await this.runtime.waker?.wakeAt?.(nextAt);
    }
  }

  async #work(waitUntil: number): Promise<number> {
    try {
      let nextAt = (await this.worker.work()) ?? Infinity;
      while (nextAt < waitUntil + PATIENCE_MS && !isImminent(nextAt)) {
        await sleep(POLL_MS);
        nextAt = (await this.worker.work()) ?? Infinity;
      }
      return nextAt;
    } catch (error) {
      // The jobs that have begun keep their time.
      await this.worker.stop(Math.max(0, this.options.endsAt - Date.now()));
      throw error;
    }
  }

  async #nextDue(): Promise<number> {
    const { db, settings } = this.runtime;
    const names = kindsOf(this.runtime).map(({ name }) => name);
    if (names.length === 0) return Infinity;
    const waits = await new Queue(db, settings.jobs.leaseMs).survey(names);
    return Date.now() + Math.min(...waits.values());
  }

  /** It is too soon for Scheduler, and no other worker is there to see to it. */
  async #isWorthWaiting(time: number): Promise<boolean> {
    const { endsAt, isCovered } = this.options;
    if (time > Math.min(Date.now() + LEAD_MS, endsAt) || (await isCovered(time))) return false;
    return (await heldLeases(this.runtime.db, this.#slots)).length === 0;
  }
}
