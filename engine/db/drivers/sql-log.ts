import { AsyncLocalStorage } from "node:async_hooks";
import type { Log } from "../../log.js";
import { DatabaseError } from "../database-error.js";
import type { Database, Executor } from "../database.js";
import { intercept } from "../intercept.js";
import type { Sql } from "../sql.js";

// It slows every promise once it is in use, which it is only with the SQL log.
const scopes = new AsyncLocalStorage<{ log?: Log }>();

/** The statements of `work` are logged there. Those of a loop that it starts, such as the worker's, only until it ends. */
export function loggingSqlTo<T>(log: Log, work: () => Promise<T>): Promise<T> {
  const scope: { log?: Log } = { log };
  return scopes.run(scope, work).finally(() => delete scope.log);
}

/** Logs each statement with its placeholders and its time. Values stay out, and so do error messages, which quote them. */
export function withSqlLog(database: Database, log: Log): Database {
  const textOf = (statement: Sql | string): string =>
    typeof statement === "string" ? statement : database.dialect.name === "postgres" ? statement.text : statement.sql;
  let transactions = 0;

  async function timed<T>(sql: string, transaction: number | undefined, call: () => Promise<T>): Promise<T> {
    const start = performance.now();
    let failed: string | undefined;
    try {
      return await call();
    } catch (error) {
      failed = error instanceof DatabaseError ? error.kind : "other";
      throw error;
    } finally {
      const ms = Math.round((performance.now() - start) * 100) / 100;
      (scopes.getStore()?.log ?? log).info("sql", { sql, ms, transaction, failed });
    }
  }

  const logged = <E extends Executor>(executor: E, transaction?: number): E =>
    intercept(executor, (send, statement) => timed(textOf(statement), transaction, send));

  return {
    ...logged(database),
    transaction(work, options) {
      const number = ++transactions;
      return timed("-- whole transaction", number, () =>
        database.transaction((inner) => work(logged(inner, number)), options),
      );
    },
  };
}
