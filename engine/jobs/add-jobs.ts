import { createHash } from "node:crypto";
import { statementNow } from "../db/clock.js";
import type { Executor } from "../db/database.js";
import { bindNumber } from "../db/own-values.js";
import { empty, join, raw, type Sql, sql } from "../db/sql.js";
import type { QueuedJob } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { currentTraceparent } from "../monitoring/trace-work.js";
import type { Context, TransactionState } from "../records/context.js";
import { despiteDeadlocks } from "../records/transaction.js";

const ROWS_AT_ONCE = 500;
/** Longer than a commit can take. */
const COMMIT_MS = 60_000;

export interface NewJob extends QueuedJob {
  /** As `encodePayload` gives it. Plain JSON will do, if no member's name starts with a dollar sign. */
  readonly payload: string | null;
  readonly key?: string;
}

const ON_SAME_KEY = {
  postgres: (time: Sql) =>
    sql` on conflict (merge_key) do update set payload = excluded.payload, run_at = ${time}, next_at = ${time}`,
  mysql: (time: Sql) => sql` on duplicate key update payload = values(payload), run_at = ${time}, next_at = ${time}`,
};

export const mergeKey = ({ name, key }: Pick<NewJob, "name" | "key">): string | null =>
  key === undefined
    ? null
    : createHash("sha256")
        .update(JSON.stringify([name, key]))
        .digest("hex");

function insertion(db: Executor, jobs: readonly NewJob[], traceparent: string | null): Sql {
  const now = raw(statementNow(db));
  const dueAt = ({ runAt }: NewJob): Sql => (runAt === undefined ? now : bindNumber(db, runAt));
  const rows = jobs.map((job) => {
    const { name, payload, key = null } = job;
    return sql`(${name}, ${payload}, 'waiting', ${dueAt(job)}, ${dueAt(job)}, ${key}, ${mergeKey(job)}, ${now},
      ${traceparent})`;
  });
  const keyed = jobs.find(({ key }) => key !== undefined);
  // One that is due keeps its place in the queue, or steady repeats would hold it back for ever.
  const time = keyed && (keyed.runAt === undefined ? sql`least(haricot_job.next_at, ${now})` : dueAt(keyed));
  return sql`insert into haricot_job (name, payload, state, run_at, next_at, job_key, merge_key, created_at, traceparent)
    values ${join(rows)}${time ? ON_SAME_KEY[db.dialect.name](time) : empty}`;
}

async function insert({ db, transaction }: Context, jobs: readonly NewJob[]): Promise<void> {
  const traceparent = (await currentTraceparent()) ?? null;
  const plain = jobs.filter(({ key }) => key === undefined);
  for (let at = 0; at < plain.length; at += ROWS_AT_ONCE)
    await db.execute(insertion(db, plain.slice(at, at + ROWS_AT_ONCE), traceparent));
  for (const job of jobs.filter(({ key }) => key !== undefined)) {
    const merge = (): Promise<unknown> => db.execute(insertion(db, [job], traceparent));
    // On MySQL it can deadlock with the claim of the job that has its key.
    await (transaction ? merge() : despiteDeadlocks(merge));
  }
}

/** What each transaction has queued, so that it wakes the worker once. */
const queuedIn = new WeakMap<TransactionState, QueuedJob[]>();

/**
 * Has a worker learn of the jobs that `write` makes due, once they are committed, and also if this process dies
 * just then.
 */
export async function wakingWorker<T>(
  { waker }: Runtime,
  { transaction }: Context,
  jobs: readonly QueuedJob[],
  write: () => Promise<T>,
): Promise<T> {
  if (!waker) return write();
  const inCaseOfDeath = async (): Promise<void> => waker.wakeAt?.(Date.now() + COMMIT_MS);
  if (!transaction) {
    await inCaseOfDeath();
    const result = await write();
    await waker.committed(jobs);
    return result;
  }
  const queued = queuedIn.get(transaction) ?? [];
  if (!queuedIn.has(transaction)) {
    queuedIn.set(transaction, queued);
    transaction.beforeCommit.push(inCaseOfDeath);
    transaction.afterCommit.unshift(() => waker.committed(queued));
  }
  for (const { name, runAt } of jobs) queued.push({ name, runAt });
  return write();
}

/** Queues jobs, in the context's transaction if it has one. */
export async function addJobs(runtime: Runtime, context: Context, jobs: readonly NewJob[]): Promise<void> {
  if (jobs.length > 0) await wakingWorker(runtime, context, jobs, () => insert(context, jobs));
}
