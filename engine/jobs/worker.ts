import { Sweep } from "../db/sweep.js";
import type { JobKind, QueuedJob } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { despiteDeadlocks } from "../records/transaction.js";
import { Agenda } from "./agenda.js";
import { Crew } from "./crew.js";
import type { Schedule } from "./cron.js";
import { kindsOf } from "./kinds.js";
import type { Outcome } from "./outcomes.js";
import { type Claim, Queue } from "./queue.js";
import { tidyJobs } from "./tidy.js";

/** So that a clock that is set, or a machine that has slept, delays nothing for long. */
const LONGEST_SLEEP_MS = 60_000;
/** A worker that has jobs to get on with puts off its survey for this long. */
const STALE_MS = 1_000;
/** A job whose time limit is longer than the worker's own may start only this early. */
const HEAD_START_MS = 5_000;

export interface WorkerOptions {
  /** By default that of the settings. */
  readonly concurrency?: number;
  /** How long `work` waits for a job that is not due yet. By default it returns as soon as none is due. */
  readonly patienceMs?: number;
  /** How often it looks for jobs that other processes have queued. By default it relies on `wake`. */
  readonly pollMs?: number;
  /** When the host ends this worker, in milliseconds since 1970. It starts no job that could not finish by then. */
  readonly endsAt?: number;
  /** Sets the queue's clock forward, for a test of what is due later. */
  readonly aheadMs?: number;
  readonly onOutcome?: (outcome: Outcome) => void;
}

/** Runs queued jobs and fires schedules. Any number of workers can share a database. */
export class Worker {
  readonly #kinds: ReadonlyMap<string, JobKind>;
  readonly #queue: Queue;
  readonly #crew: Crew;
  readonly #agenda: Agenda;
  readonly #sweep = new Sweep();
  #schedules?: readonly Schedule[];
  #scheduleAt = 0;
  #surveyAt = 0;
  /** Something has happened that the agenda does not show. */
  #isStale = true;
  #readyAt?: number;
  #lastSeenAt = 0;
  #isStopped = false;
  #working?: Promise<unknown>;
  #isRoused = false;
  #rouse?: () => void;

  constructor(
    private readonly runtime: Runtime,
    private readonly options: WorkerOptions = {},
  ) {
    const { concurrency, leaseMs } = runtime.settings.jobs;
    this.#kinds = new Map(kindsOf(runtime).map((kind) => [kind.name, kind]));
    this.#queue = new Queue(runtime.db, leaseMs, options.aheadMs);
    this.#agenda = new Agenda(options.pollMs ?? 2 * LONGEST_SLEEP_MS);
    this.#crew = new Crew(runtime, this.#queue, options.concurrency ?? concurrency, {
      onRoom: () => this.#stir(),
      onOutcome: (outcome) => {
        this.#markStale();
        if (outcome.state === "waiting") this.#agenda.add(outcome.name, Date.now());
        options.onOutcome?.(outcome);
        this.#stir();
      },
    });
  }

  /** Tells it of jobs that have been committed. */
  wake(jobs: readonly QueuedJob[]): void {
    const [now, { aheadMs = 0 }] = [Date.now(), this.options];
    for (const { name, runAt } of jobs)
      if (this.#kinds.has(name)) this.#agenda.add(name, runAt === undefined ? now : runAt - aheadMs);
    this.#stir();
  }

  /**
   * Works until nothing is due within its patience. Gives the time at which a worker is next needed, which has passed
   * if jobs are left that this one had no time for. If the database fails it throws, and the running jobs go on.
   */
  work(): Promise<number | undefined> {
    const working = this.#work();
    this.#working = working.catch(() => undefined);
    return working;
  }

  /** Starts no more jobs. Those that are still running after `graceMs` go back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.#isStopped = true;
    this.#stir();
    await this.#working;
    await this.#crew.dismiss(graceMs);
  }

  async #work(): Promise<number | undefined> {
    const { patienceMs = 0, endsAt = Infinity } = this.options;
    await this.#prepare();
    this.#surveyAt = 0;
    while (!this.#isStopped) {
      this.#isRoused = false;
      this.#checkClock();
      if (Date.now() >= this.#scheduleAt) await this.#fireSchedules();
      if (Date.now() >= this.#surveyAt) await this.#survey();
      if (await this.#claimNext()) continue;
      const isBusy = this.#agenda.entries.some(([name, dueAt]) => dueAt <= Date.now() && this.#fits(name, dueAt));
      if (this.#isStale && !isBusy) {
        await this.#survey();
        continue;
      }
      const { entries } = this.#agenda;
      const startable = entries.filter(([name, dueAt]) => this.#fits(name, dueAt) && this.#roomFor(name) > 0);
      const nextAt = Math.min(startable[0]?.[1] ?? Infinity, this.#scheduleAt);
      const neededAt = Math.min(entries[0]?.[1] ?? Infinity, this.#scheduleAt);
      const isDone =
        nextAt > Math.min(Date.now() + patienceMs, endsAt) || (neededAt < nextAt && neededAt <= Date.now());
      if (isDone && this.#crew.isIdle) return neededAt === Infinity ? undefined : neededAt;
      await this.#sleep(Math.min(nextAt, this.#surveyAt) - Date.now());
    }
    return undefined;
  }

  async #prepare(): Promise<void> {
    if (this.#schedules) return;
    const { app, db, ready } = this.runtime;
    await ready?.();
    if (db.embedded) await this.#queue.expireLeases();
    const hasSchedules = app.jobs.some(({ schedule }) => schedule !== undefined);
    this.#schedules = hasSchedules ? (await import("./cron.js")).schedulesOf(app) : [];
    if (!hasSchedules) this.#scheduleAt = Infinity;
  }

  /** A clock that is set back would put off all that is planned, so the database is asked again. */
  #checkClock(): void {
    const now = Date.now();
    if (now < this.#lastSeenAt) {
      this.#surveyAt = 0;
      if (this.#scheduleAt < Infinity) this.#scheduleAt = 0;
    }
    this.#lastSeenAt = now;
  }

  async #fireSchedules(): Promise<void> {
    const { fireSchedules } = await import("./timetable.js");
    const waitMs = await fireSchedules(this.runtime, this.#schedules ?? [], this.options.aheadMs);
    this.#scheduleAt = Date.now() + waitMs;
    this.#surveyAt = 0;
  }

  async #survey(): Promise<void> {
    const names = [...this.#kinds.keys()];
    this.#isStale = false;
    this.#surveyAt = Date.now() + (this.options.pollMs ?? Infinity);
    await this.#agenda.refresh(async () => (names.length > 0 ? this.#queue.survey(names) : new Map()));
    // The first jobs come first.
    if (this.#readyAt) await this.#sweep.runIfDue(() => tidyJobs(this.runtime, [...this.#kinds.values()]));
    this.#readyAt ??= Date.now();
  }

  /** False if no job can start now. */
  async #claimNext(): Promise<boolean> {
    const now = Date.now();
    const [name] =
      this.#agenda.entries.find(([one, dueAt]) => dueAt <= now && this.#fits(one, now) && this.#roomFor(one) > 0) ?? [];
    if (name === undefined || this.#isStopped) return false;
    const [kind, count] = [this.#kind(name), Math.min(this.#roomFor(name), this.#queue.mostClaimed)];
    await this.runtime.waker?.wakeAt?.(now + this.#queue.leaseMs);
    const claim = (): Promise<Claim[]> => this.#queue.claim(name, count, this.#crew.idsOf(kind));
    const claims = await this.#agenda.take(name, count, () => despiteDeadlocks(claim));
    this.#markStale();
    const timeoutMs = Math.min(kind.timeoutMs, (this.options.endsAt ?? Infinity) - Date.now());
    for (const one of claims) this.#crew.start(kind, one, Math.max(0, timeoutMs));
    return true;
  }

  #kind(name: string): JobKind {
    return this.#kinds.get(name) as JobKind;
  }

  #roomFor(name: string): number {
    return this.#crew.roomFor(this.#kind(name));
  }

  /** Whether a job that is due then could run to its time limit before the host ends the worker. */
  #fits(name: string, dueAt: number): boolean {
    const { endsAt = Infinity } = this.options;
    const startAt = Math.max(dueAt, Date.now());
    const isEarly = startAt < Math.min((this.#readyAt ?? startAt) + HEAD_START_MS, endsAt);
    return isEarly || startAt + this.#kind(name).timeoutMs <= endsAt;
  }

  #markStale(): void {
    this.#isStale = true;
    this.#surveyAt = Math.min(this.#surveyAt, Date.now() + STALE_MS);
  }

  #stir(): void {
    this.#isRoused = true;
    this.#rouse?.();
  }

  async #sleep(ms: number): Promise<void> {
    if (this.#isRoused) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#rouse = resolve;
      timer = setTimeout(resolve, Math.min(ms, this.options.pollMs ?? LONGEST_SLEEP_MS));
    });
    clearTimeout(timer);
  }
}
