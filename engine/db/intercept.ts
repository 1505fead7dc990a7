import type { Executor } from "./database.js";
import type { Sql } from "./sql.js";

/** Runs one statement by calling `send`. DDL is given as its text, and the application's own SQL as its text without values. */
export type Interceptor = <T>(send: () => Promise<T>, statement: Sql | string, isRead?: boolean) => Promise<T>;

/** The same database or transaction, with each of its own statements passing through `around`. */
export function intercept<E extends Executor>(executor: E, around: Interceptor): E {
  const statements: Omit<Executor, "dialect"> = {
    query: (statement, limit) => around(() => executor.query(statement, limit), statement, true),
    execute: (statement) => around(() => executor.execute(statement), statement),
    runPlain: (statement, limit) => around(() => executor.runPlain(statement, limit), statement.shown),
    define: (statement, options) => around(() => executor.define(statement, options), statement),
  };
  return { ...executor, ...statements };
}
