import type { Executor } from "../db/database.js";
import { failedWith } from "../db/database-error.js";
import { instant, ownTable } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import { Sweep } from "../db/sweep.js";
import type { AccountsModel } from "../model/accounts-model.js";
import { PROOF_TABLE, SETUP_TABLE } from "./second-factor/tables.js";
import { ATTEMPT_TABLE, BROWSER_TABLE, ONE_TIME_TOKEN_TABLE, SESSION_TABLE } from "./tables.js";

/** Clears expired rows. Sign-ins call it. */
export function createSweeper(db: Executor, accounts?: AccountsModel): () => Promise<void> {
  const sweep = new Sweep();
  const tables = [SESSION_TABLE, ATTEMPT_TABLE, BROWSER_TABLE, ONE_TIME_TOKEN_TABLE];
  if (accounts?.secondFactor) tables.push(PROOF_TABLE, SETUP_TABLE);
  const clear = async (): Promise<boolean> => {
    try {
      for (const table of tables)
        await db.execute(sql`delete from ${ownTable(table)} where expires_at <= ${instant(db, Date.now())}`);
    } catch (error) {
      // Another instance is sweeping too.
      if (!failedWith(error, "deadlock")) throw error;
    }
    return false;
  };
  return () => sweep.runIfDue(clear);
}
