import type { Log } from "../../log.js";
import type { Model } from "../../model/model.js";
import type { Catalog } from "../catalog/catalog.js";
import { readCatalog } from "../catalog/read-catalog.js";
import type { Database } from "../database.js";
import { DatabaseError, failedWith } from "../database-error.js";
import { type Lease, withLease } from "../lease.js";
import { applyOneByOne } from "./applying/one-by-one.js";
import { StepFailed } from "./applying/step-failed.js";
import { applyTogether } from "./applying/together.js";
import type { Course, Intent } from "./course.js";
import { afterDataError, type ReviewData } from "./data-stage.js";
import { ddlFor } from "./ddl/ddl.js";
import { forgetSince, markInterrupted, settleUnfinished } from "./history.js";
import { missingTablesError } from "./missing-tables.js";
import { schemasNamedBy } from "./other-schemas.js";
import type { Change, Step } from "./planning/plan.js";
import { planMigration } from "./planning/plan-migration.js";
import { MigrationRefused, type MigrationReport } from "./report.js";
import { settledCatalog, survey } from "./survey.js";
import { wantedTables } from "./wanted-tables.js";

export type { Change, MigrationReport };

export const LOCK_WAIT_MS = 60_000;

export interface MigrateOptions extends Intent {
  readonly allowDataLoss?: boolean;
  /** Changes nothing, takes no lock, and reports its problems in place of throwing them. A missing table throws. */
  readonly plan?: boolean;
  /** How long to go on trying for a table that another program is using. */
  readonly lockWaitMs?: number;
  readonly log: Log;
  /** For an application with data migrations. */
  readonly reviewData?: ReviewData;
  /** Runs once the tables are ready, while the lock is still held. */
  readonly afterwards?: (schema: { readonly inForce: boolean }) => Promise<void>;
}

function changeOf({ description, statements, losesData = false }: Step): Change {
  return { description, statements, losesData };
}

/** Where changes commit one by one: a step that failed is not on record, nor is a schema of which nothing was made. */
async function forgetFailed(db: Database, { history }: Course, { cause, changedNothing }: StepFailed): Promise<void> {
  // The Data API cannot always tell how a statement ended.
  if (failedWith(cause, "timeout")) return;
  await (changedNothing && history.endId > 0 ? forgetSince(db, history.endId) : settleUnfinished(db, false));
}

/** Without a lease it only plans. After data migrations it runs again, for what they had to come before. */
async function run(
  db: Database,
  model: Model,
  options: MigrateOptions,
  lease?: Lease,
  earlierWarnings: readonly string[] = [],
): Promise<MigrationReport> {
  const { mode, log, afterwards, lockWaitMs = LOCK_WAIT_MS } = options;
  const waiting = { db, log, lockWaitMs };
  const read = (schemas: readonly string[]): Promise<Catalog> =>
    lease ? settledCatalog(waiting, schemas) : readCatalog(db, schemas);
  const wanted = wantedTables(model);
  const { catalog, course } = await survey(db, wanted, options, read);
  const { fingerprint, history, inForce } = course;
  const missing = course.error ? undefined : missingTablesError(db, catalog, course.request.specs);
  if (missing) throw missing;
  const data = course.error ? undefined : await options.reviewData?.(catalog, course);
  const awaitsData = data !== undefined && data.changes.length > 0;
  const request = { ...course.request, awaitsData };
  const plan = await planMigration(db, catalog, request);
  const steps = plan.steps.filter(({ afterData }) => !(awaitsData && afterData));
  const notes = [...course.notes, ...(data?.notes ?? [])];
  const changes = steps.map(changeOf);
  const warnings = [...course.warnings, ...plan.warnings];
  const problems = course.error ? [course.error.message] : plan.problems;
  (plan.losses.length > 0 ? problems : warnings).push(...(data?.cautions ?? []));
  const losses = options.allowDataLoss ? [] : plan.losses;
  const report = { changes, warnings, problems, losses, fingerprint };
  if (!lease) {
    const later = plan.steps.filter((step) => !steps.includes(step)).map(changeOf);
    return {
      ...report,
      changes: [...changes, ...(data?.changes ?? []), ...later],
      warnings: [...warnings, ...(data?.warnings ?? [])],
      outcome: inForce ? "planned" : "superseded",
    };
  }
  if (course.notice) log[course.notice.level](course.notice.message);
  if (course.error) throw course.error;
  for (const warning of data?.warnings ?? []) log.warn(warning);
  // A rollback must not fail, nor drop what a data migration has yet to read.
  if (awaitsData && options.skipIfSuperseded) return { ...report, changes: [], outcome: "superseded" };
  if (problems.length + losses.length > 0) throw new MigrationRefused(report);

  const hasWork = steps.length + notes.length > 0;
  if (history.unfinished !== undefined && (inForce || hasWork)) {
    const made = !plan.steps.some(({ description }) => description === history.unfinished);
    await (history.standing === "current" ? settleUnfinished(db, made) : markInterrupted(db));
  }
  if (hasWork) {
    const ddl = ddlFor(db.dialect, catalog);
    // The tables are ready by then, and the old code may be failing on them already.
    const onSkipped =
      mode === "start" ? ({ message }: StepFailed) => void warnings.push(message.replace("\n", " ")) : undefined;
    const apply = ddl.transactional ? applyTogether : applyOneByOne;
    const recordedAs = inForce ? fingerprint : (history.inForce ?? fingerprint);
    try {
      await apply({ ...waiting, steps, notes, ddl, lease, onSkipped, fingerprint: recordedAs });
    } catch (error) {
      if (ddl.transactional || !(error instanceof StepFailed)) throw error;
      // A killed run's last statement goes on in the server, and may have made this very change in the meantime.
      const { description } = error.step;
      const left =
        error.cause instanceof DatabaseError
          ? await planMigration(db, (await survey(db, wanted, options, read)).catalog, request)
          : plan;
      if (left.steps.some((step) => step.description === description)) {
        // If this fails the next run makes up for it, and the error matters more.
        await forgetFailed(db, course, error).catch(() => {});
        throw error;
      }
      const rest = await run(db, model, options, lease, earlierWarnings);
      const done = changes.slice(0, steps.indexOf(error.step) + 1);
      return { ...rest, outcome: "applied", changes: [...done, ...rest.changes] };
    }
  }
  if (steps.length > 0) log.info("Migrated the database.", { changes: steps.length });
  for (const warning of warnings.filter((one) => !earlierWarnings.includes(one))) log.warn(warning);
  if (awaitsData) {
    await data.run(lease, steps.length > 0);
    const rest = await run(db, model, { ...options, reviewData: undefined }, lease, warnings).catch(
      (error: unknown) => {
        throw afterDataError(error, data.applied(steps.length > 0));
      },
    );
    const all = [...changes, ...data.changes, ...rest.changes];
    return { ...rest, outcome: "applied", changes: all, warnings: [...new Set([...warnings, ...rest.warnings])] };
  }
  if (course.fits) await afterwards?.({ inForce });
  return { ...report, outcome: !inForce ? "superseded" : steps.length > 0 ? "applied" : "upToDate" };
}

/** Makes the database fit the model, or throws a SetupError that says why not, and what has been applied. */
export function migrate(db: Database, model: Model, options: MigrateOptions): Promise<MigrationReport> {
  if (options.plan) return run(db, model, options);
  const onWait = (): void => options.log.info("Waiting for another process to finish its migration.");
  // The wrong database is left without even the lease's table.
  const onFirstUse = async (): Promise<void> => {
    const existing = wantedTables(model).filter((spec) => spec.existing);
    const missing =
      existing.length > 0 && missingTablesError(db, await readCatalog(db, schemasNamedBy(existing)), existing);
    if (missing) throw missing;
  };
  return withLease(db, "migration", (lease) => run(db, model, options, lease), { onWait, onFirstUse });
}
