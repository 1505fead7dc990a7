// An upsert is a create or an update like any other. It finds out which in the same transaction.
import { DatabaseError } from "../../../db/database-error.js";
import { ApiError } from "../../../model/errors.js";
import type { Context, RecordData, TransactionState } from "../../context.js";
import type { SelectRequest, WriteRequest } from "../../requests.js";
import { inTransaction } from "../../transaction.js";
import type { ResultOptions } from "../results.js";
import { runWrite, runWrites } from "../run.js";
import { planUpserts, resolveUpserts, type Upsert } from "./resolve.js";

/** A create that has lost a race for its key is run again, as after a deadlock, and is then an update. */
function runAgainIfOvertaken(transaction: TransactionState, upserts: readonly Upsert[]): void {
  const { diagnose } = transaction;
  transaction.diagnose = async (last) => {
    for (const holders of new Set(upserts.map((upsert) => upsert.holders)))
      if (await holders.wasOvertaken()) return new DatabaseError("deadlock", "Another write took an upsert's key.");
    return diagnose?.(last);
  };
}

/** Calls `write` with the requests as they turn out. */
function withUpserts<T>(
  outer: Context,
  requests: readonly WriteRequest[],
  write: (context: Context, resolved: readonly WriteRequest[]) => Promise<T>,
): Promise<T> {
  async function run(context: Context): Promise<T> {
    const upserts = planUpserts(context, requests);
    const resolved = await resolveUpserts(requests, upserts);
    try {
      return await write(context, resolved);
    } catch (error) {
      if (context.transaction && error instanceof ApiError && error.code === "CONFLICT")
        runAgainIfOvertaken(context.transaction, upserts);
      throw error;
    }
  }
  // As with a create, custom code may catch the refusal of its input and go on.
  if (outer.transaction) return run(outer);
  // Bad input opens no transaction.
  planUpserts(outer, requests);
  return inTransaction(outer, run);
}

/** `beforeUpdate` is given the id of the record that was found, and may throw to refuse. */
export function runUpsert(
  outer: Context,
  request: WriteRequest,
  select?: SelectRequest,
  beforeUpdate?: (id: unknown) => void,
): Promise<{ record: RecordData; isNew: boolean }> {
  return withUpserts(outer, [request], async (context, [resolved = request]) => {
    const isNew = resolved.action === "create";
    if (!isNew) beforeUpdate?.(resolved.id);
    return { record: await runWrite(context, resolved, select), isNew };
  });
}

/** As `runWrites`. `created` has the positions of the upserts that made a record. */
export function runWithUpserts(
  outer: Context,
  requests: readonly WriteRequest[],
  limit: number,
  options: ResultOptions,
): Promise<{ results: RecordData[]; created: number[] }> {
  return withUpserts(outer, requests, async (context, resolved) => ({
    results: await runWrites(context, resolved, limit, options),
    created: resolved.flatMap(({ upsert, action }, position) => (upsert && action === "create" ? position : [])),
  }));
}
