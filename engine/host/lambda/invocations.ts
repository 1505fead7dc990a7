// Lambda kills a function that is late, and freezes one that has responded. Either would leave a transaction open, so
// an invocation stops its work early, and responds only when all its database calls have ended.
import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Cutoff, unlessStopped } from "../../db/cutoff.js";
import type { Log } from "../../log.js";
import { flushReports } from "../../monitoring/flush-reports.js";
import { logUnhandledRejections } from "../unhandled-rejections.js";

/** For cancelling a statement and rolling back: a handful of calls, and their repeats. */
const RESERVE_MS = 3_000;
/** Of the reserve, the part that is kept for the response. */
const RESPONSE_SHARE = 1 / 6;
const HEAD_START_MS = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const LEFT_OVER =
  "The function's time ran out before the database had answered. Rows may stay locked for some minutes.";

export const LONGEST_INVOCATION_MS = 900_000;

export interface LambdaContext {
  readonly awsRequestId?: string;
  getRemainingTimeInMillis?(): number;
}

export class Invocation implements Cutoff {
  /** Just before `stopWork`, in milliseconds since 1970. A request that stops itself can say what it has changed. */
  readonly workEndsAt: number;
  private readonly work = new AbortController();
  private readonly all = new AbortController();
  readonly stopWork: AbortSignal = this.work.signal;
  readonly stopAll: AbortSignal = this.all.signal;
  private readonly pending = new Set<Promise<unknown>>();
  private readonly timers: NodeJS.Timeout[];

  constructor(msLeft: number) {
    const reserveMs = Math.min(RESERVE_MS, msLeft / 3);
    this.workEndsAt = Date.now() + msLeft - reserveMs - HEAD_START_MS;
    this.timers = [
      setTimeout(() => this.work.abort(), msLeft - reserveMs),
      setTimeout(() => this.all.abort(), msLeft - reserveMs * RESPONSE_SHARE),
    ];
    setMaxListeners(0, this.stopWork, this.stopAll);
  }

  waitFor(work: Promise<unknown>): void {
    const forget = (): void => void this.pending.delete(settled);
    const settled: Promise<void> = work.then(forget, forget);
    this.pending.add(settled);
  }

  /** For a request that has passed a shorter time limit of its own. */
  stopWorkNow(): void {
    this.work.abort();
  }

  /** Waits until the database has nothing under way, or until `stopAll`. */
  async drain(): Promise<void> {
    await unlessStopped(this.stopAll, async () => {
      // Code that nobody awaits sends its next statement a moment after the last.
      for (await nextTurn(); this.pending.size > 0; await nextTurn()) await Promise.all(this.pending);
    }).catch(() => undefined);
  }

  /** It also waits for `onError` and the export of spans. False if time ran out with a statement still under way. */
  async end(): Promise<boolean> {
    await this.drain();
    await unlessStopped(this.stopAll, flushReports).catch(() => undefined);
    for (const timer of this.timers) clearTimeout(timer);
    return this.pending.size === 0;
  }
}

/** The invocations of one instance. Lambda gives it one at a time, so whatever the database is doing belongs to that. */
export class Invocations {
  private readonly open: Invocation[] = [];
  readonly current = (): Invocation | undefined => this.open.at(-1);

  constructor(private readonly log: Log) {
    if (process.env.LAMBDA_TASK_ROOT) logUnhandledRejections(log);
  }

  /** There is no `msLeft` where a program other than Lambda calls the handler. */
  async run<T>(msLeft: number | undefined, work: (invocation?: Invocation) => Promise<T>): Promise<T> {
    if (msLeft === undefined || msLeft > LONGEST_TIMER_MS) return work().finally(flushReports);
    const invocation = new Invocation(msLeft);
    this.open.push(invocation);
    try {
      return await work(invocation);
    } finally {
      if (!(await invocation.end())) this.log.warn(LEFT_OVER);
      this.open.splice(this.open.indexOf(invocation), 1);
    }
  }
}
