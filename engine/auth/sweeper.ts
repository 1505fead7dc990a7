import type { Executor } from "../db/database.js";
import { DatabaseError } from "../db/database-error.js";
import { instant, ownTable } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import { ATTEMPT_TABLE, BROWSER_TABLE, SESSION_TABLE } from "./tables.js";

const SWEEP_EVERY_MS = 10 * 60_000;

/** Clears expired rows. Sign-ins call it, and no timer does, so it never wakes an idle database. */
export function createSweeper(db: Executor): () => Promise<void> {
  let dueAt = 0;
  return async () => {
    const now = Date.now();
    if (now < dueAt) return;
    dueAt = now + SWEEP_EVERY_MS;
    try {
      for (const table of [SESSION_TABLE, ATTEMPT_TABLE, BROWSER_TABLE]) {
        await db.execute(sql`delete from ${ownTable(table)} where expires_at <= ${instant(db, now)}`);
      }
    } catch (error) {
      // Another instance is sweeping too.
      if (!(error instanceof DatabaseError && error.kind === "deadlock")) throw error;
    }
  };
}
