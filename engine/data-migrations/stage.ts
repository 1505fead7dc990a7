// Runs the pending data migrations in turn, on tables that have both their old columns and their new ones.
import type { Database } from "../db/database.js";
import type { Lease } from "../db/lease.js";
import type { ReviewData } from "../db/migrations/data-stage.js";
import type { Change } from "../db/migrations/planning/plan.js";
import type { Log } from "../log.js";
import { type Context, type Engine, systemContext } from "../records/context.js";
import type { DataMigration } from "../records/services/data-migration.js";
import { failureOf } from "./failure.js";
import { leasedDatabase } from "./leased-database.js";
import { writeEntry } from "./ledger.js";
import { PassedOver } from "./passed-over.js";
import { checkOverrides, type Overrides, type Pending, reviewPending } from "./pending.js";
import { rowCountsOf } from "./reference-rows.js";
import { runOne } from "./run-one.js";

interface Parts extends Overrides {
  readonly migrations: readonly DataMigration[];
  readonly db: Database;
  readonly log: Log;
  readonly lockWaitMs: number;
  /** An engine on that database, ready for the tables as they are by then. */
  readonly openEngine: (db: Database) => Promise<Engine>;
}

function changeOf({ migration: { name }, skipped }: Pending): Change {
  return { description: `${skipped ? "Skip" : "Run"} the data migration ${name}`, statements: [] };
}

function describeApplied(loosened: boolean, done: readonly Pending[]): string {
  const names = done.filter(({ skipped }) => !skipped).map(({ migration }) => migration.name);
  const ran =
    names.length === 1
      ? `The data migration ${names[0]} has run, and does not run again.`
      : `The data migrations ${names.join(", ")} have run, and do not run again.`;
  const tables = "The changes to the tables that come before data migrations have been made, and stay.";
  return [...(loosened ? [tables] : []), ...(names.length > 0 ? [ran] : [])].join(" ");
}

async function runAll(
  parts: Parts,
  all: readonly Pending[],
  fingerprint: string,
  lease: Lease,
  done: Pending[],
  applied: () => string,
): Promise<void> {
  const { db, log, lockWaitMs } = parts;
  const passedOver = new PassedOver();
  const engine = await parts.openEngine(leasedDatabase(db, passedOver.watch(lease), lockWaitMs));
  // A second connection would wait for the lease's row, which the first one holds.
  const outer = systemContext({ engine: { ...engine, hasSpareConnection: false } });
  for (const pending of all) {
    const { migration, skipped, inNewDatabase } = pending;
    const { name } = migration;
    const countsRows = pending === all.findLast((one) => one.inNewDatabase);
    const record = async (context: Context): Promise<void> => {
      const rowCounts = countsRows ? await rowCountsOf(context) : undefined;
      await writeEntry(context.db, { name, outcome: skipped ? "skipped" : "ran", fingerprint }, rowCounts);
    };
    const attempt = (): Promise<void> => runOne(outer, skipped ? { name, run() {} } : migration, record);
    if (!skipped) log.info("Running a data migration.", { name });
    try {
      if (inNewDatabase)
        await passedOver.retrying(attempt, (reason) =>
          log.info("A statement has nothing to do in a new database.", { name, reason }),
        );
      else await attempt();
    } catch (error) {
      throw failureOf(error, pending, applied(), log);
    }
    done.push(pending);
  }
}

export function dataStageOf(parts: Parts): ReviewData {
  checkOverrides(parts.migrations, parts);
  return async (catalog, course) => {
    const { pending, ...review } = await reviewPending(parts.db, parts.migrations, parts, catalog, course);
    const done: Pending[] = [];
    const applied = (loosened: boolean): string => describeApplied(loosened, done);
    return {
      ...review,
      changes: pending.map(changeOf),
      applied,
      run: (lease, loosened) => runAll(parts, pending, course.fingerprint, lease, done, () => applied(loosened)),
    };
  };
}
