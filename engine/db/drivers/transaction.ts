import type { Executor } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import type { Connection } from "./connection.js";

/** Runs `work` on a connection whose transaction has begun, and ends the transaction. */
export async function runTransaction<T>(
  connection: Connection,
  dialect: Dialect,
  work: (transaction: Executor) => Promise<T>,
): Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  let failure: { readonly error: unknown } | undefined;
  let ended = false;

  function inTurn<R>(call: () => Promise<R>): Promise<R> {
    if (ended) return Promise.reject(new Error("This transaction has ended. Await each statement inside it."));
    const result = last.then(() => {
      // After a deadlock MySQL has left the transaction, and would commit each later statement by itself.
      if (failure) throw failure.error;
      return call();
    });
    last = result.catch((error: unknown) => (failure ??= { error }));
    return result;
  }

  try {
    const result = await work({
      dialect,
      query: (statement) => inTurn(async () => (await connection.run(statement)).rows),
      execute: (statement) => inTurn(() => connection.run(statement)),
      define: (statement, options) => inTurn(() => connection.define(statement, options)),
    });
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
  }
}
