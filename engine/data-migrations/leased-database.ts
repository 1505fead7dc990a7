import type { Database } from "../db/database.js";
import type { Lease } from "../db/lease.js";

/** Enough to wait for a renewal of the lease. */
const SHORTEST_LOCK_WAIT_MS = 1_000;

/**
 * The database as a data migration sees it. Each statement is in a transaction that holds the lease and has no time
 * limit, so a process that has been replaced writes nothing, and one that is busy is not replaced.
 */
export function leasedDatabase(db: Database, lease: Lease, lockWaitMs: number): Database {
  const lockTimeoutMs = Math.max(lockWaitMs, SHORTEST_LOCK_WAIT_MS);
  const transaction: Database["transaction"] = (work) => lease.transaction(work, { untimed: { lockTimeoutMs } });
  return {
    ...db,
    transaction,
    query: (statement, limit) => transaction((inner) => inner.query(statement, limit)),
    execute: (statement) => transaction((inner) => inner.execute(statement)),
    // A procedure may commit by itself, and MySQL does at any DDL.
    runPlain: (statement, limit) =>
      statement.runsCode
        ? lease.renew().then(() => db.runPlain(statement, limit))
        : transaction((inner) => inner.runPlain(statement, limit)),
    define: (statement, options) => lease.renew().then(() => db.define(statement, options)),
  };
}
