import { BIGINT, bindNumber, selectList } from "../db/own-values.js";
import { raw, sql, sqlText } from "../db/sql.js";
import type { JobKind } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { systemContext } from "../records/context.js";
import { describeFailure } from "./failure.js";
import { lastRunIds, scheduledNames } from "./last-runs.js";

const DAY_MS = 86_400_000;
const ROWS_AT_ONCE = 2_000;

/** Failed jobs stay, and so does each schedule's last run. */
async function clearJobs({ app, db }: Runtime, before: number): Promise<boolean> {
  const isOld = sql`state = 'done' and finished_at < ${bindNumber(db, before)}`;
  const rows = await db.query(
    sql`select ${selectList(db, ["id"])} from haricot_job where ${isOld} limit ${raw(ROWS_AT_ONCE)}`,
  );
  const kept = rows.length > 0 ? await lastRunIds(db, scheduledNames(app)) : [];
  const ids = rows.map(([id]) => String(id)).filter((id) => !kept.includes(id));
  if (ids.length > 0)
    await db.execute(sql`delete from haricot_job where ${db.dialect.among(sqlText`id`, ids, BIGINT)}`);
  return rows.length === ROWS_AT_ONCE;
}

async function clear(runtime: Runtime, kinds: readonly JobKind[]): Promise<boolean> {
  const { retentionDays } = runtime.settings.jobs;
  // With no retention nothing is old, but a feature may have repairs to make.
  const before = retentionDays === 0 ? 0 : Date.now() - retentionDays * DAY_MS;
  let hasMore = before > 0 && (await clearJobs(runtime, before));
  for (const { tidy } of kinds) if (await tidy?.(systemContext(runtime), before)) hasMore = true;
  return hasMore;
}

/** Clears some of the jobs that were done long ago. True if there may be more. A failure must hold up no job. */
export function tidyJobs(runtime: Runtime, kinds: readonly JobKind[]): Promise<boolean> {
  return clear(runtime, kinds).catch((error: unknown) => {
    runtime.log.warn("Old jobs could not be cleared.", { reason: describeFailure(error) });
    return false;
  });
}
