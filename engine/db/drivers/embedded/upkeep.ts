import type { Database } from "../../database.js";
import { sql } from "../../sql.js";

const DUE_AFTER_BYTES = 8 * 1024 * 1024;

/**
 * The embedded engine has no background processes, so nothing else would reclaim dead rows, refresh the planner's
 * statistics or trim the write-ahead log. Does so once enough has been written since the last checkpoint.
 */
export async function tidyIfDue(database: Database): Promise<void> {
  // In a transaction, which waits its turn. A plain read could interrupt a request's idle transaction.
  const [row] = await database.transaction((transaction) =>
    transaction.query(sql`select cast(pg_current_wal_insert_lsn() - redo_lsn as text) from pg_control_checkpoint()`),
  );
  if (Number(row?.[0]) < DUE_AFTER_BYTES) return;
  await database.define("vacuum analyze");
  await database.define("checkpoint");
}
