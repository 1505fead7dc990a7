import type { Database, Executor } from "../../db/database.js";

/** Calls `count` for each statement, inside a transaction or not. */
export function countStatements(database: Database, count: () => void): Database {
  const counted = (executor: Executor): Executor => ({
    dialect: executor.dialect,
    maxRowBytes: executor.maxRowBytes,
    query: (statement, limit) => (count(), executor.query(statement, limit)),
    execute: (statement) => (count(), executor.execute(statement)),
    define: (statement, options) => (count(), executor.define(statement, options)),
  });
  return {
    ...counted(database),
    transaction: (work, options) => database.transaction((inner) => work(counted(inner)), options),
    close: () => database.close(),
  };
}
