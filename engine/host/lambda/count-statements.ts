import type { Database } from "../../db/database.js";
import { intercept, type Interceptor } from "../../db/intercept.js";

/** Calls `count` for each statement, inside a transaction or not. */
export function countStatements(database: Database, count: () => void): Database {
  const counted: Interceptor = (send) => (count(), send());
  return {
    ...intercept(database, counted),
    transaction: (work, options) => database.transaction((inner) => work(intercept(inner, counted)), options),
  };
}
