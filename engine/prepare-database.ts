import type { App } from "./app.js";
import { authOf } from "./auth/create-auth.js";
import { warnOfAccountWriters } from "./auth/guard/account-writers.js";
import { keepPassword } from "./auth/password/kept-password.js";
import { exemptPassword } from "./auth/password/passwords-off.js";
import { generatePassword } from "./auth/password/passwords.js";
import { createAdministrator, createMissingRoles, hasAdministrator } from "./auth/provision/first-accounts.js";
import { foreseeAdministrator, liveTableOf } from "./auth/provision/foresee-administrator.js";
import { statusWarning } from "./auth/provision/status-columns.js";
import { warnOfSignInRoutes } from "./auth/route-warnings.js";
import { readOutline } from "./db/catalog/outline.js";
import { readWithoutRollback } from "./db/catalog/without-rollback.js";
import { sourceWarnings } from "./db/ids/source-warnings.js";
import { ownsTable } from "./db/migrations/ownership.js";
import type { MigrationReport } from "./db/migrations/report.js";
import { followRenames } from "./files/holders.js";
import type { Runtime } from "./http/runtime.js";
import { SCHEDULES } from "./jobs/feature.js";
import { type AppMigrateOptions, migrateApp } from "./migrate-app.js";
import { hasDerived } from "./model/derived.js";
import { ApiError, SetupError } from "./model/errors.js";
import type { ResourceModel } from "./model/model.js";
import { tableName } from "./model/table-ref.js";
import { Records } from "./records/client.js";
import { type Context, systemContext } from "./records/context.js";
import { listRecords } from "./records/list.js";
import { everyRecord } from "./records/plan/archived.js";
import { inTransaction } from "./records/transaction.js";
import { createRuntime, type RuntimeParts } from "./runtime.js";

type MigrateOptions = Omit<AppMigrateOptions, "afterwards">;

export interface Prepared {
  readonly report: MigrationReport;
  /** The administrator, if this run made one. */
  readonly admin?: { readonly username: string; readonly generatedPassword?: string };
}

/** What data migrations have put into a new database does not count. */
export async function firstWithRecords(
  runtime: Runtime,
  ignored: readonly (ResourceModel | undefined)[],
): Promise<ResourceModel | undefined> {
  const context = systemContext(runtime);
  const except = [...ignored];
  if (runtime.app.migrations.length > 0)
    except.push(...(await (await import("./data-migrations/reference-rows.js")).withOnlyReferenceRows(context)));
  for (const resource of context.engine.model.resources.filter((one) => !one.view && !except.includes(one))) {
    const request = { limit: 1, archived: everyRecord(resource), select: { fields: [] } };
    if ((await listRecords(context, resource, request)).data.length > 0) return resource;
  }
  return undefined;
}

/** An ApiError is worded for the caller of an API, and would not say that it comes from the seed. */
export async function runSeed({ seed }: App, context: Context, password: string): Promise<void> {
  try {
    await seed?.({ records: new Records(context), password });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new SetupError(`The seed function was refused, and added nothing. ${error.message}`, { cause: error });
  }
}

/** Roles, the first administrator and, in a new embedded database, the sample data. */
async function createFirstRecords(runtime: Runtime): Promise<Prepared["admin"]> {
  const { app, settings } = runtime;
  const { accounts } = app.model;
  const [auth, outer] = [authOf(runtime), systemContext(runtime)];
  if (accounts) {
    await auth?.passwords.reportStoredForms();
    if (await hasAdministrator(outer, accounts)) {
      await createMissingRoles(outer, accounts);
      return undefined;
    }
  }
  const embedded = settings.database.driver === "embedded";
  const isNew = embedded && !(await firstWithRecords(runtime, [accounts?.roleTable?.holder]));
  const { username, password: given } = settings.admin;
  const password = given ?? generatePassword();
  if (accounts && embedded && given === undefined) await keepPassword(settings.dataDir, password);

  // Together, so that a start that is killed halfway leaves a database that still counts as new.
  await inTransaction(outer, async (context) => {
    if (auth)
      await exemptPassword(context.db, auth, await createAdministrator(context, auth.accounts, { username, password }));
    if (isNew) await runSeed(app, context, password);
  });
  return accounts && { username, generatedPassword: given === undefined ? password : undefined };
}

/** A filter may compare times. The migration can yet change the tables, so their zone is read into a copy of the model. */
async function runtimeBeforeMigration(parts: RuntimeParts): Promise<Runtime> {
  const { app } = parts;
  const { enabledFilter, roleFilter } = app.model.accounts ?? {};
  if (!enabledFilter && !roleFilter) return createRuntime(parts);
  const runtime = createRuntime({ ...parts, app: { ...app, model: { ...app.model } } });
  await runtime.ready?.();
  return runtime;
}

/** Stops a run that would end with no administrator, while it has changed nothing. */
async function checkAccounts(parts: RuntimeParts, options: MigrateOptions): Promise<void> {
  const { db, log } = parts;
  const runtime = await runtimeBeforeMigration(parts);
  const { accounts } = runtime.app.model;
  // A rollback must not fail.
  if (!accounts || options.skipIfSuperseded) return;
  const resources = [accounts.users, ...accounts.roleSources.flatMap(({ path }) => path.map(({ target }) => target))];
  const outline = await readOutline(
    db,
    resources.map(({ table }) => table),
  );
  const live = liveTableOf(outline, accounts.users);
  const warning = live && statusWarning(accounts, outline, live);
  if (warning) log.warn(warning);

  const error = await foreseeAdministrator(runtime, accounts, outline, options.mode === "migrate");
  if (!error) return;
  const plan = await migrateApp(parts, { ...options, plan: true });
  // The migration will refuse for a reason of its own, or the administrators are still under other names or in other rows.
  const mayMend = plan.changes.some(({ description }) => /^(Rename|Run the data migration) /.test(description));
  if (plan.problems.length > 0 || plan.outcome === "superseded" || mayMend) return;
  const isUnadopted = live && !accounts.users.existing && !ownsTable({ ...live, view: false });
  const hint = isUnadopted
    ? `\nIf ${tableName(live)} is another application's table, run \`haricot adopt\` first.`
    : "";
  throw new SetupError(`${error.message}${hint}\nNothing was changed.`);
}

async function warnOfOldTables({ app, db, log }: RuntimeParts): Promise<void> {
  for (const warning of await sourceWarnings(db, app.model)) log.warn(warning);
  const names = (await readWithoutRollback(db, app.model)).map(
    ({ table, engine }) => `${tableName(table)} (${engine})`,
  );
  if (names.length === 0) return;
  const advice =
    "Batches, imports and other writes of several steps are refused there. Convert them with `alter table … engine = InnoDB`.";
  log.warn(`Some tables cannot undo a write: ${[...new Set(names)].join(", ")}. ${advice}`);
}

/** Migrates, and makes the first records under the same lock, so that instances starting together make them once. */
export async function prepareDatabase(parts: RuntimeParts, options: MigrateOptions): Promise<Prepared> {
  const { app, db, log } = parts;
  const hasSchedules = SCHEDULES.isUsedBy?.(app);
  // A bad expression stops the start before anything is changed.
  if (hasSchedules) (await import("./jobs/cron.js")).schedulesOf(app);
  warnOfAccountWriters(app.model, log, app.accounts?.passwords !== false);
  if (app.model.accounts?.tenant)
    for (const warning of (await import("./model/tenant-warnings.js")).tenantWarnings(app.model)) log.warn(warning);
  const formulas = hasDerived(app.model) ? await import("./totals/check-formulas.js") : undefined;
  formulas?.checkDialect(app.model, db.dialect);
  await checkAccounts(parts, options);
  let admin: Prepared["admin"];
  const afterwards = async ({ inForce }: { readonly inForce: boolean }): Promise<void> => {
    // A newer schema may have given one of this code's former names to something else.
    if (inForce) await followRenames(db, app.model);
    const runtime = createRuntime(parts);
    await runtime.ready?.();
    if (inForce) await formulas?.checkFormulas(db, runtime.app.model);
    await warnOfOldTables(parts);
    warnOfSignInRoutes(runtime);
    // A migration may run where there is no key.
    if (app.model.accounts?.secondFactor && options.mode === "start")
      await (await import("./auth/second-factor/warnings.js")).warnOfKeys(runtime);
    if (app.model.accounts?.email) (await import("./auth/by-mail/setup-warning.js")).warnOfMailSetup(runtime);
    if (hasSchedules) await (await import("./jobs/timetable.js")).adoptSchedules(runtime);
    admin = await createFirstRecords(runtime);
  };
  const report = await migrateApp(parts, { ...options, afterwards });
  return { report, admin };
}
