import { type CurrentCutoff, unlessStopped } from "../cutoff.js";
import type { Database } from "../database.js";
import { intercept } from "../intercept.js";

/** Has the host wait for every call, also for one that its caller has given up on, or has never awaited. */
export function awaitedByHost(database: Database, cutoff: CurrentCutoff): Database {
  function awaited<T>(call: Promise<T>, isRead = false): Promise<T> {
    const current = cutoff();
    // A read holds no lock. It is waited for only because a write may follow it.
    current?.waitFor(isRead ? unlessStopped(current.stopWork, () => call) : call);
    return call;
  }

  return {
    ...intercept(database, (send, _statement, isRead) => awaited(send(), isRead)),
    transaction: (work, options) => awaited(database.transaction(work, options)),
  };
}
