// Runs the queue's jobs when it is woken, and before it ends sees to it that it is woken again.
import { setTimeout as sleep } from "node:timers/promises";
import type { App } from "../../../app.js";
import type { Environment } from "../../../config/settings.js";
import { unlessStopped } from "../../../db/cutoff.js";
import type { Outcome } from "../../../jobs/outcomes.js";
import type { Log } from "../../../log.js";
import { SetupError } from "../../../model/errors.js";
import { type Instance, openInstance } from "../instance.js";
import { type Invocation, Invocations, LONGEST_INVOCATION_MS } from "../invocations.js";
import { Shift, type ShiftEnd } from "./shift.js";
import { WakeCalls } from "./wake-calls.js";
import {
  DEFAULT_WORKERS,
  type WakeUp,
  wakingMinute,
  windDownMs,
  WORKER_VARIABLES,
  WORKERS_VARIABLE,
} from "./wake-up.js";

/** Lambda takes 16 for a loop, where it can count them. After these, Scheduler carries on a minute later. */
export const MOST_HOPS = 10;
const AFTER_FAILURE_MS = 5 * 60_000;
const SCHEDULER_PAUSES_MS = [250, 1_000, 3_000];

const NOT_RECOGNISED =
  "This function has not been deployed as the worker. Its handler's file must call workerFunction, with the plugin haricot/serverless.";

/** On a grid, so that Lambda's two retries ask for the same wake-up. With one each, the failures would multiply. */
const afterFailure = (): ShiftEnd => ({ nextAt: Math.ceil(Date.now() / AFTER_FAILURE_MS) * AFTER_FAILURE_MS });

export class WorkerHost {
  readonly #invocations: Invocations;
  readonly #calls: WakeCalls;
  #opened?: Promise<Instance>;
  /** The minute of the last reminder that it made, which most invocations in a row would make again. */
  #reminded?: number;

  constructor(
    private readonly app: App,
    private readonly env: Environment,
    private readonly log: Log,
  ) {
    this.#invocations = new Invocations(log);
    this.#calls = new WakeCalls(env);
  }

  /** It throws when the database or Scheduler fails, so that Lambda tries again and the alarm goes off. */
  async handle({ minute, hops = 0 }: WakeUp, msLeft = LONGEST_INVOCATION_MS): Promise<void> {
    if (!this.env[WORKER_VARIABLES.functionArn]) throw new SetupError(NOT_RECOGNISED);
    const endsAt = Date.now() + msLeft - windDownMs(msLeft);
    const instance = await this.#open();
    // The reminder stays, so that the jobs go on once this is set back.
    if (instance.runtime.settings.jobs.concurrency === 0) return this.log.warn("JOB_CONCURRENCY is 0, so no job runs.");

    await this.#invocations.run(msLeft, async (invocation) => {
      const working = unlessStopped(invocation?.stopWork, () => this.#work(instance, endsAt, invocation));
      const { nextAt, isOutOfTime } = await working.catch(afterFailure);
      if (isOutOfTime && hops < MOST_HOPS) await this.#spare(this.#calls.invoke({ hops: hops + 1 }));
      if (nextAt < Infinity) await this.#scheduleNext(instance, nextAt);
      // Last, so that at any moment either this minute's reminder exists or the next one's.
      if (minute !== undefined) await this.#spare(this.#calls.dropReminder(minute));
      await working;
    });
  }

  async close(): Promise<void> {
    await (await this.#opened)?.runtime.db.close();
    this.#opened = undefined;
  }

  #open(): Promise<Instance> {
    this.#opened ??= openInstance(this.app, this.env, this.log, { cutoff: this.#invocations.current });
    this.#opened.catch(() => (this.#opened = undefined));
    return this.#opened;
  }

  async #work(instance: Instance, endsAt: number, invocation?: Invocation): Promise<ShiftEnd> {
    const { runtime, waker, flushChanges } = instance;
    const began = Date.now();
    const tally: Record<Outcome["state"], number> = { done: 0, waiting: 0, failed: 0, lost: 0 };
    let flushed = Promise.resolve();
    const shift = new Shift(runtime, {
      endsAt,
      slots: Number(this.env[WORKERS_VARIABLE]) || DEFAULT_WORKERS,
      isCovered: (time) => waker.hasArmed(time),
      onOutcome({ state }) {
        tally[state]++;
        // One at a time, so that jobs that end together share an event.
        flushed = flushed.then(flushChanges);
        invocation?.waitFor(flushed);
      },
    });
    // What a job queues is run here, with no further invocation.
    waker.listener = (jobs) => shift.worker.wake(jobs);
    const end = await shift.run().finally(() => flushed);
    const next = end.nextAt < Infinity ? new Date(wakingMinute(end.nextAt)).toISOString() : undefined;
    this.log.info("worker", { ...tally, ms: Date.now() - began, next });
    return end;
  }

  async #scheduleNext({ waker }: Instance, time: number): Promise<void> {
    for (const pauseMs of [...SCHEDULER_PAUSES_MS, undefined]) {
      const minute = wakingMinute(time);
      const reminding = this.#reminded === minute || this.#spare(this.#calls.addReminder(minute));
      const [isArmed, isReminded] = [await waker.arm(minute), await reminding];
      if (isReminded) this.#reminded = minute;
      if (isArmed && isReminded) return;
      if (pauseMs) await sleep(pauseMs);
    }
    throw new Error("The worker's next wake-up could not be scheduled. The log says why.");
  }

  /** For a call that another makes up for. False if it failed. */
  #spare(call: Promise<void>): Promise<boolean> {
    return call.then(
      () => true,
      (error: unknown) => (this.log.warn("A call to wake the worker failed.", { reason: String(error) }), false),
    );
  }
}
