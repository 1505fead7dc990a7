// Reading and stopping runs.
import { raw, sql, type Sql } from "../../../db/sql.js";
import { ADMIN_ONLY } from "../../../http/admin-only.js";
import type { ActionModel, ActionRun } from "../../../model/actions.js";
import type { ApiError } from "../../../model/errors.js";
import { LIMITS } from "../../../model/limits.js";
import { apiError, msg } from "../../../model/message.js";
import type { Model } from "../../../model/model.js";
import { tenantIdText } from "../../../model/tenancy.js";
import type { Caller, Context } from "../../../records/context.js";
import { passes } from "../../../records/plan/access.js";
import { isAdmittedTo } from "../../../records/plan/action-rules.js";
import { seesAllTenants, tenantOf } from "../../../records/plan/tenant-rows.js";
import { clearUp } from "./queue.js";
import { cutRun, IS_OPEN, isOpen, readRun, readRuns, type Run } from "./run-table.js";
import { showRun } from "./show.js";

export const actionOf = ({ byPath }: Model, { resource, action }: Run): ActionModel | undefined =>
  byPath.get(resource)?.actions.get(action);

const isInTenant = (caller: Caller, { starter }: Run): boolean =>
  seesAllTenants(caller) || tenantIdText(tenantOf(caller)) === starter.tenant;

/** A guest's run belongs to whoever knows its id. */
function isStarter(caller: Caller, { starter }: Run): boolean {
  if (caller.system) return true;
  if (starter.system) return passes(caller, ADMIN_ONLY) && seesAllTenants(caller);
  return starter.userId === null || (caller.user !== undefined && String(caller.user.id) === starter.userId);
}

/** What a run tells of records is for its starter, and only for as long as they may use its action. */
export function seesAll({ caller, engine }: Context, run: Run): boolean {
  const action = actionOf(engine.model, run);
  return isStarter(caller, run) && (!action || isAdmittedTo(caller, action));
}

export const showTo = (context: Context, run: Run): ActionRun => showRun(run, seesAll(context, run));

export const noRun = (): ApiError =>
  apiError("NOT_FOUND", msg`run.notFound: There is no such run, or it is not yours to see.`);

export async function findRun(context: Context, id: unknown): Promise<Run> {
  const { caller, db } = context;
  const run = typeof id === "string" ? await readRun(db, id) : undefined;
  const isOfGuest = run?.starter.userId === null && !run.starter.system;
  if (run && (isOfGuest || (isInTenant(caller, run) && (isStarter(caller, run) || passes(caller, ADMIN_ONLY)))))
    return run;
  throw noRun();
}

export async function getRun(context: Context, id: unknown): Promise<ActionRun> {
  return showTo(context, { ...(await findRun(context, id)), isJob: true });
}

function inTenant(caller: Caller): Sql {
  const tenant = tenantIdText(tenantOf(caller));
  if (tenant !== null) return sql`tenant = ${tenant}`;
  return seesAllTenants(caller) ? sql`1 = 1` : sql`tenant is null`;
}

/** The caller's own in the tenant that they act in: those that have not ended, and then the newest. */
export async function listRuns(context: Context): Promise<ActionRun[]> {
  const { caller, db } = context;
  if (!caller.user) return [];
  const runs = await readRuns(
    db,
    sql`user_id = ${String(caller.user.id)} and is_job = 1 and ${inTenant(caller)}
      order by case when ${IS_OPEN} then 0 else 1 end, created_at desc, id limit ${raw(LIMITS.defaultPageSize)}`,
  );
  // The database may compare text more loosely.
  const own = runs.filter((run) => isStarter(caller, run) && isInTenant(caller, run));
  return own.map((run) => showTo(context, run));
}

/** What has been done stays. A run that has ended is given as it is. */
export async function stopRun(context: Context, id: unknown): Promise<ActionRun> {
  const run = await findRun(context, id);
  if (isOpen(run)) {
    await cutRun(context.db, run.id, "stopped");
    await clearUp(context, run.id);
  }
  return getRun(context, id);
}
