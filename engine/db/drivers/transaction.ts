import { outOfTime, unlessStopped } from "../cutoff.js";
import { DatabaseError } from "../database-error.js";
import type { Executor } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import type { Connection } from "./connection.js";

const WATCH_MS = 250;

/** What may end the transaction before its work does. The two functions are asked while no statement runs. */
interface Interruptions {
  readonly stop?: AbortSignal;
  readonly mayInterrupt?: () => boolean;
  readonly mustGiveWay: (idleMs: number) => boolean;
}

/** Runs `work` on a connection whose transaction has begun, and ends the transaction. */
export async function runTransaction<T>(
  connection: Connection,
  dialect: Dialect,
  work: (transaction: Executor) => Promise<T>,
  { stop, mayInterrupt, mustGiveWay }: Interruptions,
): Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  let failure: { readonly error: unknown } | undefined;
  let ended = false;
  let running = 0;
  let idleSince = Date.now();
  let timer: NodeJS.Timeout | undefined;

  function inTurn<R>(call: () => Promise<R>): Promise<R> {
    if (ended) return Promise.reject(new Error("This transaction has ended. Await each statement inside it."));
    running++;
    const result = last.then(() => {
      // After a deadlock MySQL has left the transaction, and would commit each later statement by itself.
      if (failure) throw failure.error;
      return call();
    });
    last = result.then(finished, (error: unknown) => {
      failure ??= { error };
      finished();
    });
    return result;
  }

  function finished(): void {
    running--;
    idleSince = Date.now();
  }

  function interruption(): DatabaseError | undefined {
    if (running > 0) return undefined;
    if (!connection.alive) return new DatabaseError("unavailable", "An open transaction lost its connection.");
    if (!mayInterrupt?.()) idleSince = Date.now();
    const idleMs = Date.now() - idleSince;
    if (!mustGiveWay(idleMs)) return undefined;
    const seconds = Math.round(idleMs / 1000);
    return new DatabaseError("interrupted", `A transaction was idle for ${seconds} s while reads waited.`);
  }

  const watched = (working: Promise<T>): Promise<T> =>
    new Promise<T>((resolve, reject) => {
      working.then(resolve, reject);
      timer = setInterval(() => {
        const reason = interruption();
        if (reason) reject(failure?.error ?? reason);
      }, WATCH_MS).unref();
    }).finally(() => clearInterval(timer));

  const executor: Executor = {
    dialect,
    query: (statement, limit) => inTurn(async () => (await connection.run(statement, limit)).rows),
    execute: (statement) => inTurn(() => connection.run(statement)),
    runPlain: (statement, limit) => inTurn(() => connection.runPlain(statement, limit)),
    define: (statement, options) => inTurn(() => connection.define(statement, options)),
  };
  // A rollback would have to wait behind the statement.
  function hangUp(): void {
    if (running > 0) connection.cut?.(outOfTime());
  }
  stop?.addEventListener("abort", hangUp);

  try {
    const working = unlessStopped(stop, () => work(executor));
    const result = await (mayInterrupt ? watched(working) : working);
    ended = true;
    await last;
    if (failure) throw failure.error;
    await connection.control("commit");
    return result;
  } catch (error) {
    ended = true;
    failure ??= { error };
    await last;
    if (connection.alive) await connection.control("rollback").catch(() => connection.close());
    throw error;
  } finally {
    stop?.removeEventListener("abort", hangUp);
  }
}
