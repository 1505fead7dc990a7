import type { Log } from "../log.js";
import type { Context } from "../records/context.js";
import type { DataMigration } from "../records/services/data-migration.js";
import { inOpenEndedTransaction, inTransaction, sharingTransaction } from "../records/transaction.js";
import { type Entry, writeEntry } from "./ledger.js";
import { OpenCalls } from "./open-calls.js";
import type { PassedOver } from "./passed-over.js";
import type { Pending } from "./pending.js";
import { rowCountsOf } from "./reference-rows.js";

export interface Runner {
  /** On a database that `passedOver` watches. */
  readonly context: Context;
  readonly passedOver: PassedOver;
  readonly log: Log;
  readonly fingerprint: string;
  /** The one after which a new database has all its reference rows. */
  readonly lastInNewDatabase?: DataMigration;
}

async function record(
  runner: Runner,
  context: Context,
  migration: DataMigration,
  outcome: Entry["outcome"],
): Promise<void> {
  const rowCounts = migration === runner.lastInNewDatabase ? await rowCountsOf(context) : undefined;
  await writeEntry(context.db, { name: migration.name, outcome, fingerprint: runner.fingerprint }, rowCounts);
}

const recordAlone = (runner: Runner, migration: DataMigration, outcome: Entry["outcome"]): Promise<void> =>
  inTransaction(runner.context, (context) => record(runner, context, migration, outcome));

async function runToItsEnd({ log }: Runner, context: Context, migration: DataMigration): Promise<void> {
  const calls = new OpenCalls();
  const given = context.engine.container.outsideRequest(context);
  // Changed in place, since services get their client from this object.
  Object.assign(given, { records: calls.watch(given.records) });
  await sharingTransaction(context, () => migration.run(given));
  if (!(await calls.settle())) return;
  log.warn("A data migration returned while some of its calls were under way. They have ended now. Await each call.", {
    name: migration.name,
  });
}

async function attempt(runner: Runner, migration: DataMigration): Promise<void> {
  if (migration.transactional === false) {
    await runToItsEnd(runner, runner.context, migration);
    return recordAlone(runner, migration, "ran");
  }
  await inOpenEndedTransaction(runner.context, async (context) => {
    await runToItsEnd(runner, context, migration);
    await record(runner, context, migration, "ran");
  });
}

/** Runs a data migration and records it: in one transaction, unless it is not transactional. */
export async function runPending(runner: Runner, { migration, skipped, inNewDatabase }: Pending): Promise<void> {
  const { passedOver, log } = runner;
  const { name } = migration;
  if (skipped) return recordAlone(runner, migration, "skipped");
  log.info("Running a data migration.", { name });
  // A failed statement ends its transaction, so the data migration starts again without it.
  for (passedOver.begin(); ;) {
    try {
      return await attempt(runner, migration);
    } catch (error) {
      if (inNewDatabase && passedOver.add(error)) {
        log.info("A statement has nothing to do in a new database.", { name, reason: error.message });
        continue;
      }
      if (passedOver.isEmpty || !(error instanceof TypeError)) throw error;
      log.warn("A data migration needs rows that a new database lacks, and is skipped.", {
        name,
        reason: error.message,
      });
      return recordAlone(runner, migration, "skipped");
    }
  }
}
