import type { Context } from "../records/context.js";
import { inOpenEndedTransaction, inTransaction, sharingTransaction } from "../records/transaction.js";
import type { DataMigration } from "../records/services/data-migration.js";

/** Runs a data migration, and then `record`: in the same transaction, unless it is not transactional. */
export async function runOne(
  outer: Context,
  migration: DataMigration,
  record: (context: Context) => Promise<void>,
): Promise<void> {
  const run = (context: Context): unknown => {
    const request = context.engine.container.outsideRequest(context);
    return sharingTransaction(context, () => migration.run(request));
  };
  if (migration.transactional === false) {
    await run(outer);
    return inTransaction(outer, record);
  }
  await inOpenEndedTransaction(outer, async (context) => {
    await run(context);
    await record(context);
  });
}
