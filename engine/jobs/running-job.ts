import { loggingSqlTo } from "../db/drivers/sql-log.js";
import type { JobKind } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { traceJob } from "../monitoring/trace-work.js";
import { type Context, systemContext } from "../records/context.js";
import { RequestLimits } from "../records/limits/request-limits.js";
import { JobError } from "../records/services/job.js";
import { inOpenEndedTransaction, sharingTransaction } from "../records/transaction.js";
import { JobLog } from "./job-log.js";
import { decodePayload } from "./payload.js";
import type { Claim, Queue } from "./queue.js";

/** A job that takes its process down must not do so for ever. */
const MOST_LOSSES = 10;

/** Why an attempt was ended from outside. It is no failure of the job's. */
export class Interrupted extends Error {
  override readonly name = "AbortError";

  constructor(readonly why: "stopped" | "lost") {
    super(why === "stopped" ? "The server is stopping." : "The job is no longer this worker's.");
  }
}

/** One attempt at a job. JavaScript cannot stop its code, so once it is aborted the database refuses that code. */
export class RunningJob {
  readonly log: JobLog;
  readonly #aborter = new AbortController();
  readonly #limits: RequestLimits;
  /** Of a transactional job. From `written` on its row is locked or done, so no other worker can have taken it. */
  #completion?: "written" | "committed";

  constructor(
    private readonly runtime: Runtime,
    private readonly queue: Queue,
    readonly kind: JobKind,
    readonly claim: Claim,
    private readonly timeoutMs: number,
  ) {
    this.log = new JobLog(runtime, kind, claim);
    this.#limits = new RequestLimits(runtime.db, runtime.memory, timeoutMs);
  }

  interrupt(why: Interrupted["why"]): void {
    if (why === "lost" && this.#completion) return;
    this.#aborter.abort(new Interrupted(why));
    this.#limits.deadline.start(0);
  }

  /** Settles as the job's code does. A transactional job is marked as done by then; any other is still to be. */
  run(): Promise<void> {
    const { log, claim } = this;
    const run = (): Promise<void> => this.#run();
    const { logSql } = this.runtime.settings.database;
    return traceJob({ ...claim, attempt: claim.attempts }, log, logSql ? () => loggingSqlTo(log, run) : run);
  }

  async #run(): Promise<void> {
    const [limits, { signal }] = [this.#limits, this.#aborter];
    try {
      await limits.run(() => limits.deadline.race(this.#work()));
    } catch (error) {
      if (limits.deadline.hasPassed) this.#timeOut();
      // Only its steps after the commit were cut short.
      if (this.#completion === "committed") return;
      const cause: unknown = signal.aborted ? signal.reason : error;
      if (!(cause instanceof Interrupted)) this.log.reportFailure(cause);
      throw cause;
    } finally {
      limits.end();
    }
  }

  #timeOut(): void {
    const seconds = Math.round(this.timeoutMs / 100) / 10;
    this.#aborter.abort(new JobError(`The job was stopped at its time limit of ${seconds} s.`));
  }

  async #work(): Promise<void> {
    const { runtime, queue, kind, claim } = this;
    if (claim.losses >= MOST_LOSSES) {
      const cause = "It may be crashing its process, using up the memory, or blocking the event loop.";
      throw new JobError(`Its worker went silent during ${MOST_LOSSES} attempts. ${cause}`, { retry: false });
    }
    const [limits, { signal }] = [this.#limits, this.#aborter];
    limits.allowLongWork(this.timeoutMs);
    const payload = decodePayload(await queue.payloadOf(claim));
    const job = { id: claim.id, attempt: claim.attempts, runAt: new Date(claim.runAt) };
    const call = (context: Context): unknown => kind.run(payload, { context, job, signal });
    const outer = { ...systemContext(runtime), db: limits.db, limits, log: this.log };
    await (kind.transactional ? this.#transact(outer, call) : call(outer));
  }

  async #transact(outer: Context, call: (context: Context) => unknown): Promise<void> {
    const { runtime, queue, kind, claim } = this;
    // The transaction may hold the only connection, and the lease could then not be renewed.
    if (!runtime.engine.hasSpareConnection && !runtime.db.embedded)
      await queue.renew([claim], this.timeoutMs + queue.leaseMs);
    await inOpenEndedTransaction(outer, async (context) => {
      this.#completion = undefined;
      await sharingTransaction(context, () => call(context));
      if ((await queue.complete([claim], kind.hidesPayload ?? false, context.db)) === 0) throw new Interrupted("lost");
      this.#completion = "written";
      context.transaction?.afterCommit.unshift(() => (this.#completion = "committed"));
    });
  }
}
