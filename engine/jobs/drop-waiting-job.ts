import type { Executor } from "../db/database.js";
import { bindNumber, selectList } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import { mergeKey, type NewJob } from "./add-jobs.js";

/** Takes back the job of that name and key, unless it has started. */
export async function dropWaitingJob(db: Executor, job: Required<Pick<NewJob, "name" | "key">>): Promise<void> {
  const hasKey = sql`merge_key = ${mergeKey(job)}`;
  // By its id, since on MySQL a write by the key can deadlock with a claim.
  const [[id] = []] = await db.query(sql`select ${selectList(db, ["id"])} from haricot_job where ${hasKey}`);
  if (id) await db.execute(sql`delete from haricot_job where id = ${bindNumber(db, BigInt(id))} and attempts = 0`);
}
