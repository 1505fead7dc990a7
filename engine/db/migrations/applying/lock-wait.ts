// Everyone who needs a table queues behind a statement that is waiting to alter it. So a migration waits only a moment
// at a time, and lets the queue drain in between.
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "../../../log.js";
import { tableName } from "../../../model/table-ref.js";
import { cancelDdl, findRunningDdl, holdersOfTables } from "../../catalog/lock-holders.js";
import { failedWith } from "../../database-error.js";
import type { Database, Executor } from "../../database.js";
import type { Touch } from "../planning/plan.js";

/** Under PostgreSQL's deadlock_timeout, so that in a deadlock the migration gives way, and not a request. */
const LOCK_TIMEOUT_MS = 500;
const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 8_000;
const WATCH_MS = 1_000;
const LOOKS_PER_LOG_LINE = 10;

export interface Waiting {
  readonly db: Database;
  readonly log: Log;
  /** How long to wait, over all tries, for each lock that another session holds. */
  readonly lockWaitMs: number;
}

/** One try has failed to get these tables. */
class Blocked extends Error {
  constructor(readonly touches: readonly Touch[]) {
    super("A table is locked.");
  }
}

export class GaveUp extends Error {
  constructor(what: string, holders: string, { lockWaitMs }: Waiting) {
    super(`Gave up after ${lockWaitMs / 1000} s of waiting for ${what}, held by ${holders}.`);
  }
}

export const lockTimeoutOf = ({ lockWaitMs }: Waiting): number => Math.max(Math.min(LOCK_TIMEOUT_MS, lockWaitMs), 1);

/** For use within `retryWhileBlocked`. */
export async function defineBriefly(
  db: Executor,
  statement: string,
  touches: readonly Touch[],
  lockTimeoutMs: number,
): Promise<void> {
  // A table that this run has made is known to nobody else.
  if (touches.length === 0) return db.define(statement);
  try {
    await db.define(statement, { lockTimeoutMs });
  } catch (error) {
    throw failedWith(error, "locked", "deadlock") ? new Blocked(touches) : error;
  }
}

/** A blocked `attempt` must have let go of every lock that it had. */
export async function retryWhileBlocked(waiting: Waiting, attempt: () => Promise<void>): Promise<void> {
  const { db, log, lockWaitMs } = waiting;
  // Counted, not timed: an attempt may do minutes of work before it needs its last lock.
  for (let waitedMs = 0, pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      const tables = [...new Set(error.touches.map(({ table }) => table))];
      const readersToo = error.touches.some(({ how }) => how !== "share");
      const heldBy = await holdersOfTables(db, tables, readersToo);
      const table = tables.map(tableName).join(" or ");
      waitedMs += lockTimeoutOf(waiting);
      if (waitedMs >= lockWaitMs) throw new GaveUp(`the table ${table}`, heldBy, waiting);
      log.warn("The migration needs a table that is in use, and will try again.", { table, heldBy });
    }
    const pause = Math.min(pauseMs, lockWaitMs - waitedMs);
    await sleep(pause);
    waitedMs += pause;
  }
}

/**
 * Follows the statement that builds `name`, until it has ended or been held up for too long. Such a statement stops no
 * traffic, but waits for every older transaction, and has no lock timeout outside a transaction of its own.
 */
async function watch(waiting: Waiting, name: string, signal?: AbortSignal): Promise<GaveUp | undefined> {
  const { db, log, lockWaitMs } = waiting;
  const everyMs = Math.max(Math.min(WATCH_MS, lockWaitMs), 10);
  for (let blockedLooks = 0; ;) {
    await sleep(everyMs, undefined, { signal });
    const running = await findRunningDdl(db, name);
    if (!running && !signal) return undefined;
    if (!running?.blockedBy) {
      blockedLooks = 0;
      continue;
    }
    const fields = { building: name, heldBy: running.blockedBy };
    if (blockedLooks++ % LOOKS_PER_LOG_LINE === 0)
      log.warn("The migration is waiting for an older transaction. Reads and writes go on.", fields);
    if (blockedLooks * everyMs < lockWaitMs) continue;
    if (signal) await cancelDdl(db, running);
    return new GaveUp(`the lock that ${name} needs`, running.blockedBy, waiting);
  }
}

/** Runs a statement that lets reads and writes go on, and cancels it if it is blocked for too long. */
export async function defineWatched(waiting: Waiting, statement: string, name: string): Promise<void> {
  const ended = new AbortController();
  // The statement needs no watcher, which may find no free connection.
  const watching = watch(waiting, name, ended.signal).catch(() => undefined);
  try {
    await waiting.db.define(statement);
  } catch (error) {
    ended.abort();
    throw (await watching) ?? error;
  }
  ended.abort();
  await watching;
}

/** The server goes on building an index for a process that was killed. Says whether it was. */
export async function awaitOrphanedBuild(waiting: Waiting, name: string): Promise<boolean> {
  if (!(await findRunningDdl(waiting.db, name))) return false;
  waiting.log.info("Waiting for an index that an earlier run began to build.", { index: name });
  const failure = await watch(waiting, name);
  if (failure) throw failure;
  return true;
}
