import { type CurrentCutoff, outOfTime } from "../cutoff.js";
import { OversizedResult } from "../database-error.js";
import type { Database, ResultLimit, WriteResult } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import type { Sql } from "../sql.js";
import { StaleStatement } from "./connection.js";
import { Pool, type PoolOptions } from "./pool.js";
import { runTransaction } from "./transaction.js";

/** A Database over connections. What may be sent twice is decided here and nowhere else. */
export function pooledDatabase(dialect: Dialect, options: PoolOptions, cutoff?: CurrentCutoff): Database {
  const pool = new Pool(options);

  async function run(statement: Sql, use: "read" | "write", limit?: ResultLimit): Promise<WriteResult> {
    const stopAll = cutoff?.()?.stopAll;
    let connection = await pool.acquire(use);
    let wasCut = false;
    try {
      if (stopAll?.aborted) throw outOfTime();
      return await connection.run(statement, limit);
    } catch (error) {
      if ((wasCut = error instanceof OversizedResult)) throw error;
      if (use === "read" && !connection.alive) connection = await pool.replace();
      else if (!(error instanceof StaleStatement)) throw error;
      return await connection.run(statement, limit);
    } finally {
      pool.release(connection, use, wasCut);
    }
  }

  /** An idle transaction gives way after half the time that a read may wait, so that the read has not timed out yet. */
  function mustGiveWay(idleMs: number): boolean {
    if (idleMs < options.waitMs / 2 || !pool.turns.isStarving) return false;
    pool.turns.putTransactionsLast();
    return true;
  }

  return {
    dialect,
    query: (statement, limit) => run(statement, "read", limit).then((result) => result.rows),
    execute: (statement) => run(statement, "write"),

    async runPlain(statement, limit) {
      const stopAll = cutoff?.()?.stopAll;
      const connection = await pool.acquire("write");
      let wasCut = statement.runsCode;
      try {
        if (stopAll?.aborted) throw outOfTime();
        return await connection.runPlain(statement, limit);
      } catch (error) {
        wasCut ||= error instanceof OversizedResult;
        throw error;
      } finally {
        // A procedure may have left settings, locks or an open transaction behind.
        if (statement.runsCode) await connection.close();
        pool.release(connection, "write", wasCut);
      }
    },

    async define(statement, defineOptions) {
      const connection = await pool.acquire("transaction");
      try {
        await connection.define(statement, defineOptions);
      } finally {
        pool.release(connection, "transaction");
      }
    },

    async transaction(work, { mayInterrupt, brief, untimed } = {}) {
      const use = brief ? "write" : "transaction";
      const stop = cutoff?.()?.stopWork;
      let connection = await pool.acquire(use);
      try {
        await connection.control("begin").catch(async (error: unknown) => {
          if (connection.alive) throw error;
          connection = await pool.replace();
          await connection.control("begin");
        });
        const lifted: typeof work = async (executor) => {
          if (untimed) await connection.liftTimeLimit?.(untimed.lockTimeoutMs);
          return work(executor);
        };
        return await runTransaction(connection, dialect, untimed ? lifted : work, { stop, mayInterrupt, mustGiveWay });
      } finally {
        pool.release(connection, use);
      }
    },

    close: () => pool.close(),
  };
}
