import { bindNumber } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import type { Attempt } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";

/**
 * For a job that has done part of its work, and is about to fail: later attempts get this payload. It does nothing once
 * another attempt has begun. It passes by the attempt's own context, since progress counts even after an abort.
 */
export async function replacePayload({ db }: Runtime, { job }: Attempt, payload: string): Promise<void> {
  await db.execute(sql`update haricot_job set payload = ${payload}
    where id = ${bindNumber(db, BigInt(job.id))} and attempts = ${bindNumber(db, job.attempt)}`);
}
