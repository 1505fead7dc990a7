import { DatabaseError } from "../../db/database-error.js";
import { sql } from "../../db/sql.js";
import type { Call } from "../../http/call.js";
import { expectsJobs } from "../kinds.js";

/** An application that declares none still has jobs once it sends mail. */
export async function hasJobs({ runtime, context }: Call): Promise<boolean> {
  if (expectsJobs(runtime)) return true;
  try {
    return (await context.db.query(sql`select state from haricot_job limit 1`)).length > 0;
  } catch (error) {
    // The rest of the panel opens without this page.
    if (error instanceof DatabaseError) return false;
    throw error;
  }
}
