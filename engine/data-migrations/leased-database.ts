import type { Database } from "../db/database.js";
import type { Lease } from "../db/lease.js";

/**
 * The database as a data migration sees it. Each statement is in a transaction that holds the lease and has no time
 * limit, so a process that has been replaced writes nothing, and one that is busy is not replaced.
 */
export function leasedDatabase(db: Database, lease: Lease, _lockWaitMs: number): Database {
  const transaction: Database["transaction"] = (work) => lease.transaction(work);
  return {
    ...db,
    transaction,
    query: (statement, limit) => transaction((inner) => inner.query(statement, limit)),
    execute: (statement) => transaction((inner) => inner.execute(statement)),
  };
}
