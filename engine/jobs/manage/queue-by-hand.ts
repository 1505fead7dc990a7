import type { Row } from "../../db/database.js";
import { sql } from "../../db/sql.js";
import type { Runtime } from "../../http/runtime.js";
import type { Context } from "../../records/context.js";
import { inTransaction } from "../../records/transaction.js";
import { mergeKey } from "../add-jobs.js";
import { enqueue } from "../enqueue.js";
import { jobReader, selectJobs } from "./job-rows.js";
import type { ListedJob } from "./types.js";

interface ByHand {
  readonly name: string;
  readonly payload?: unknown;
  readonly key: string;
}

/** Queues one of the application's jobs, and finds it again by its key before any worker can take it. */
export function queueByHand(runtime: Runtime, outer: Context, { name, payload, key }: ByHand): Promise<ListedJob> {
  return inTransaction(outer, async (context) => {
    const { db } = context;
    await enqueue(runtime, context, { name }, payload, { key });
    const [row] = await db.query(sql`${selectJobs(db)} where merge_key = ${mergeKey({ name, key })} for update`);
    return jobReader(runtime)(row as Row);
  });
}
