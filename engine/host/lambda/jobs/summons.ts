// In a burst of writes one invocation of the worker serves all who commit before it starts. Otherwise Lambda would
// start an instance for each, since none is ready yet, and they would take the account's concurrency from the API.
import type { Database } from "../../../db/database.js";
import { dropLease, takeLease } from "../../../db/lease.js";

const NAME = "worker-summoned";
/** Longer than a cold start. Should the invocation be lost, the writers' wake-ups make up for it. */
const LIFETIME_MS = 10_000;

/** After the commit. False if a worker has been invoked, and has yet to look at the queue. */
export const isFirstToSummon = (db: Database): Promise<boolean> => takeLease(db, NAME, LIFETIME_MS).catch(() => true);

/** For the worker, before it looks at the queue; and for a writer that has failed to invoke it. */
export const clearSummons = (db: Database): Promise<void> => dropLease(db, NAME);
