// What the jobs of both kinds do around their work.
import { instant, TEXT } from "../../../db/own-values.js";
import { raw, sql, sqlText } from "../../../db/sql.js";
import type { Attempt } from "../../../http/job-kind.js";
import type { Runtime } from "../../../http/runtime.js";
import { type ActionModel, mayRunAsJob } from "../../../model/actions.js";
import { msg } from "../../../model/message.js";
import type { Context } from "../../../records/context.js";
import { jobOf } from "../kinds.js";
import { endFor } from "./end-for.js";
import { actionOf } from "./manage.js";
import { deleteParts } from "./parts.js";
import { queueTurn, type Turn } from "./queue.js";
import { isOpen, markAsJob, readRun, type Run, RUNS } from "./run-table.js";
import { Halt } from "./starter.js";

/** A worker that lacks the action puts the run off, for 15 minutes in all, so that a deploy can end. */
const WAITS = 30;
const WAIT_MS = 30_000;
const CLEARED_AT_ONCE = 500;

/** Gives the turn that is to follow, and how soon, or nothing once the run has ended. */
export type Work = (run: Run, action: ActionModel, turn: Turn) => Promise<[next: Turn, inMs?: number] | undefined>;

async function tryTurn(context: Context, name: string, turn: Turn, work: Work): ReturnType<Work> {
  const { id, waits = 0 } = turn;
  const run = await readRun(context.db, id);
  if (!run || !isOpen(run)) return undefined;
  if (!run.isJob) await markAsJob(context.db, id);
  const action = actionOf(context.engine.model, run);
  if (action && mayRunAsJob(action) && jobOf(action) === name) return work(run, action, turn);
  if (waits < WAITS) return [{ ...turn, waits: waits + 1 }, WAIT_MS];
  throw new Halt("failed", msg`run.actionGone: The application no longer has this action.`);
}

export async function takeTurn(
  runtime: Runtime,
  name: string,
  payload: unknown,
  { context }: Attempt,
  work: Work,
): Promise<void> {
  const turn = payload as Turn;
  const next = await tryTurn(context, name, turn, work).catch((error: unknown) => endFor(context, turn.id, error));
  await (next ? queueTurn(runtime, context, name, ...next) : deleteParts(context.db, turn.id));
}

/** Clears some of the runs that ended before that time. True if there may be more. */
export async function clearOldRuns({ db }: Context, before: number): Promise<boolean> {
  if (before === 0) return false;
  const rows = await db.query(
    sql`select id as c0 from ${RUNS} where finished_at < ${instant(db, before)} limit ${raw(CLEARED_AT_ONCE)}`,
  );
  const ids = rows.map(([id]) => String(id));
  if (ids.length > 0) await db.execute(sql`delete from ${RUNS} where ${db.dialect.among(sqlText`id`, ids, TEXT)}`);
  return ids.length === CLEARED_AT_ONCE;
}
