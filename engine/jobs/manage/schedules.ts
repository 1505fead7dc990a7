import { BIGINT } from "../../db/own-values.js";
import { sql, sqlText } from "../../db/sql.js";
import type { Runtime } from "../../http/runtime.js";
import { apiError, msg, sentences } from "../../model/message.js";
import { quote, suggestion } from "../../model/suggest.js";
import type { Context } from "../../records/context.js";
import { lastRunIds, scheduledNames } from "../last-runs.js";
import { jobReader, OWN_PREFIX, selectJobs } from "./job-rows.js";
import { queueByHand } from "./queue-by-hand.js";
import { requireReader } from "./read.js";
import { requireManager } from "./steer.js";
import type { ListedJob, ListedSchedule } from "./types.js";

/** In the order of their declarations. */
export async function listSchedules(runtime: Runtime, context: Context): Promise<{ data: ListedSchedule[] }> {
  requireReader(context);
  const names = scheduledNames(runtime.app);
  // Without schedules there is no table for them either.
  if (names.length === 0) return { data: [] };
  const { db } = context;
  const [{ schedulesOf }, { readSchedules }] = await Promise.all([import("../cron.js"), import("../timetable.js")]);
  const schedules = schedulesOf(runtime.app);
  const stored = await readSchedules(db, schedules);
  const ids = await lastRunIds(db, names);
  const rows =
    ids.length > 0 ? await db.query(sql`${selectJobs(db)} where ${db.dialect.among(sqlText`id`, ids, BIGINT)}`) : [];
  const runs = rows.map(jobReader(runtime)).toSorted((a, b) => Number(BigInt(b.id) - BigInt(a.id)));
  const data = schedules.map((schedule): ListedSchedule => {
    const { name, expression, timeZone } = schedule;
    const next = schedule.nextAfter(stored.find((one) => one.schedule === schedule)?.coveredUntil ?? Date.now());
    const nextAt = next === Infinity ? null : new Date(next).toISOString();
    return { name, expression, timeZone, nextAt, lastRun: runs.find((run) => run.name === name) ?? null };
  });
  return { data };
}

/** An extra run, which leaves the next time as it is. Those that are asked for before it starts share it. */
export async function runSchedule(runtime: Runtime, context: Context, name: string): Promise<ListedJob> {
  requireManager(context);
  const names = scheduledNames(runtime.app);
  if (!names.includes(name)) {
    const message = msg`schedule.notFound: There is no schedule ${{ name: quote(name) }}.`;
    throw apiError("NOT_FOUND", sentences(message, suggestion(name, names)));
  }
  return queueByHand(runtime, context, { name, key: `${OWN_PREFIX}run-now` });
}
