// Runs the pending data migrations in turn, on tables that have both their old columns and their new ones.
import type { Database } from "../db/database.js";
import type { Lease } from "../db/lease.js";
import type { ReviewData } from "../db/migrations/data-stage.js";
import type { Change } from "../db/migrations/planning/plan.js";
import type { Log } from "../log.js";
import { type Engine, systemContext } from "../records/context.js";
import type { DataMigration } from "../records/services/data-migration.js";
import { failureOf } from "./failure.js";
import { leasedDatabase } from "./leased-database.js";
import { PassedOver } from "./passed-over.js";
import { checkOverrides, type Overrides, type Pending, reviewPending } from "./pending.js";
import { type Runner, runPending } from "./runner.js";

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

async function openRunner(
  parts: Parts,
  lease: Lease,
  pending: readonly Pending[],
  fingerprint: string,
): Promise<Runner> {
  const { db, log, lockWaitMs } = parts;
  const passedOver = new PassedOver();
  const engine = await parts.openEngine(passedOver.watch(leasedDatabase(db, lease, lockWaitMs)));
  // A second connection would wait for the lease's row, which the first one holds.
  const context = systemContext({ engine: { ...engine, hasSpareConnection: false } });
  const lastInNewDatabase = pending.findLast(({ inNewDatabase }) => inNewDatabase)?.migration;
  return { context, passedOver, log, fingerprint, lastInNewDatabase };
}

export function dataStageOf(parts: Parts): ReviewData {
  checkOverrides(parts.migrations, parts);
  return async (catalog, course) => {
    const { pending, ...review } = await reviewPending(parts.db, parts.migrations, parts, catalog, course);
    return {
      ...review,
      changes: pending.map(changeOf),
      applied: (loosened) => describeApplied(loosened, pending),
      async run(lease, loosened) {
        const runner = await openRunner(parts, lease, pending, course.fingerprint);
        for (const [position, next] of pending.entries()) {
          await runPending(runner, next).catch((error: unknown) => {
            throw failureOf(error, next, describeApplied(loosened, pending.slice(0, position)), parts.log);
          });
        }
      },
    };
  };
}
