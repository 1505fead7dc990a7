import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { failedWith } from "../db/database-error.js";
import { stackOf } from "../log.js";
import { isPromise } from "../model/is-object.js";
import { type Context, logOf, type TransactionState } from "./context.js";

const ATTEMPTS = 6;
const BACKOFF_MS = 15;

const ambient = new AsyncLocalStorage<Context>();

/** Runs custom code so that any client it uses, also one that a service has kept, joins the context's transaction. */
export function sharingTransaction<T>(context: Context, work: () => T): T {
  return ambient.run(context, work);
}

export function joinShared(context: Context): Context {
  const shared = ambient.getStore();
  if (context.transaction?.open || !shared?.transaction?.open || shared.engine !== context.engine) return context;
  return { ...context, db: shared.db, transaction: shared.transaction, limits: shared.limits };
}

async function runAfterCommit(context: Context, callback: () => unknown): Promise<void> {
  const { limits, log } = context;
  try {
    const running = callback();
    if (isPromise(running)) await (limits?.deadline.race(Promise.resolve(running)) ?? running);
  } catch (error) {
    log?.report(error);
    logOf(context).error("A step after a commit failed. The write stands.", { error: stackOf(error) });
  }
}

/** Each runs once, so work that is done in parts can have them after each. */
export async function runLateChecks({ transaction }: Pick<Context, "transaction">): Promise<void> {
  for (const check of transaction?.lateChecks.splice(0) ?? []) await check();
}

async function runOnce<T>(
  context: Context,
  work: (context: Context) => Promise<T>,
  firstLocks: TransactionState["firstLocks"],
): Promise<T> {
  const transaction: TransactionState = {
    open: true,
    writeCount: 0,
    hookDepth: 0,
    lateChecks: [],
    firstLocks,
    beforeCommit: [],
    afterCommit: [],
  };
  let isAbandoned = false;
  let result: T;
  try {
    result = await (context.limits ?? context.engine.db).transaction(async (db) => {
      try {
        for (const name of [...firstLocks.keys()].toSorted()) await firstLocks.get(name)?.(db);
        const value = await work({ ...context, db, transaction });
        await runLateChecks({ transaction });
        for (const step of transaction.beforeCommit) await step();
        if (transaction.failure !== undefined) throw transaction.failure;
        return value;
      } finally {
        transaction.open = isAbandoned;
      }
    });
  } catch (error) {
    isAbandoned = transaction.open;
    throw (await transaction.diagnose?.(error)) ?? error;
  }
  for (const callback of transaction.afterCommit) await runAfterCommit(context, callback);
  return result;
}

/** For a transaction, or a statement outside one: a deadlock leaves nothing of either behind. */
export async function despiteDeadlocks<T>(run: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await run();
    } catch (error) {
      if (attempt === ATTEMPTS || !failedWith(error, "deadlock")) throw error;
      await sleep(Math.random() * BACKOFF_MS * 2 ** attempt);
    }
  }
}

/** Joins the open transaction, or starts one. A deadlock has rolled everything back, so `work` is run again. */
export async function inTransaction<T>(context: Context, work: (context: Context) => Promise<T>): Promise<T> {
  if (context.transaction) {
    try {
      return await work(context);
    } catch (error) {
      context.transaction.failure ??= error;
      throw error;
    }
  }
  const firstLocks: TransactionState["firstLocks"] = new Map();
  return despiteDeadlocks(() => runOnce(context, work, firstLocks));
}

/** For work that is made of any number of writes. */
export function inOpenEndedTransaction<T>(outer: Context, work: (context: Context) => Promise<T>): Promise<T> {
  return inTransaction(outer, (context) => {
    if (context.transaction) context.transaction.isOpenEnded = true;
    return work(context);
  });
}

class RolledBack extends Error {}

/** Does all of `work` in a transaction, and then rolls it back. */
export async function dryRun<T>(outer: Context, work: (context: Context) => Promise<T>): Promise<T> {
  let result: T | undefined;
  await inOpenEndedTransaction(outer, async (context) => {
    result = await work(context);
    await runLateChecks(context);
    throw new RolledBack();
  }).catch((error: unknown) => {
    if (!(error instanceof RolledBack)) throw error;
  });
  return result as T;
}
