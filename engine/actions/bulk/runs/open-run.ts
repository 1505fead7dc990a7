import { selectList } from "../../../db/own-values.js";
import { sql, sqlText } from "../../../db/sql.js";
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel } from "../../../model/actions.js";
import { LIMITS } from "../../../model/limits.js";
import { apiError, msg } from "../../../model/message.js";
import type { Context } from "../../../records/context.js";
import { jobOf } from "../kinds.js";
import type { Plan } from "../plan.js";
import { insertParts } from "./parts.js";
import { queueTurn } from "./queue.js";
import { insertRun, IS_OPEN, type Run, RUNS } from "./run-table.js";

/** When a job takes over if the request has died. It is far enough ahead that Lambda invokes no worker for it at once. */
const TAKE_OVER_MS = 120_000;

/** Guests count as one. Requests that come at the same moment can each pass, which does no harm. */
async function refuseTooMany({ caller, db }: Context): Promise<void> {
  if (caller.system) return;
  const whose = caller.user ? sql`user_id = ${String(caller.user.id)}` : sql`user_id is null and starter = '{}'`;
  const [[count] = []] = await db.query(
    sql`select ${selectList(db, [sqlText`count(*)`])} from ${RUNS} where ${whose} and ${IS_OPEN}`,
  );
  if (Number(count) < LIMITS.openRuns) return;
  const message = msg`run.tooMany: You have ${{ limit: LIMITS.openRuns }} runs that have not ended. Wait for one, or stop it.`;
  throw apiError("RATE_LIMITED", message, { retryAfter: 10 });
}

/** Stores a run with all that it has to do, in the context's transaction. Unless it `isJob`, its job only stands by. */
export async function openRun(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  { input, targets, isJob }: Plan,
): Promise<Run> {
  if (isJob) await refuseTooMany(context);
  const run = await insertRun(context.db, context.caller, action, {
    total: action.on === "resource" ? undefined : targets.length,
    isJob,
  });
  await insertParts(context.db, run.id, action, input, targets);
  await queueTurn(runtime, context, jobOf(action), { id: run.id }, isJob ? undefined : TAKE_OVER_MS);
  return run;
}
