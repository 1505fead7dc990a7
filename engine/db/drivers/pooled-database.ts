import { DatabaseError } from "../database-error.js";
import type { Database, WriteResult } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import type { Sql } from "../sql.js";
import { StaleStatement } from "./connection.js";
import { Pool, type PoolOptions } from "./pool.js";
import { runTransaction } from "./transaction.js";

/** A Database over connections. What may be sent twice is decided here and nowhere else. */
export function pooledDatabase(dialect: Dialect, options: PoolOptions): Database {
  const pool = new Pool(options);

  async function run(statement: Sql, isRead: boolean): Promise<WriteResult> {
    let connection = await pool.acquire();
    try {
      return await connection.run(statement);
    } catch (error) {
      if (error instanceof DatabaseError && error.kind === "oversized") throw error;
      if (isRead && !connection.alive) connection = await pool.replace();
      else if (!(error instanceof StaleStatement)) throw error;
      return await connection.run(statement);
    } finally {
      pool.release(connection);
    }
  }

  return {
    dialect,
    query: (statement) => run(statement, true).then((result) => result.rows),
    execute: (statement) => run(statement, false),

    async define(statement, defineOptions) {
      const connection = await pool.acquire();
      try {
        await connection.define(statement, defineOptions);
      } finally {
        pool.release(connection);
      }
    },

    async transaction(work) {
      let connection = await pool.acquire();
      try {
        await connection.control("begin").catch(async (error: unknown) => {
          if (connection.alive) throw error;
          connection = await pool.replace();
          await connection.control("begin");
        });
        return await runTransaction(connection, dialect, work);
      } finally {
        pool.release(connection);
      }
    },

    close: () => pool.close(),
  };
}
