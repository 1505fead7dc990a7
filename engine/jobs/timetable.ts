// Turns each schedule's due times into jobs, once across all instances.
import { statementNow } from "../db/clock.js";
import { failedWith } from "../db/database-error.js";
import type { Executor } from "../db/database.js";
import { bindNumber, selectList } from "../db/own-values.js";
import { raw, sql } from "../db/sql.js";
import type { Runtime } from "../http/runtime.js";
import { systemContext } from "../records/context.js";
import { inTransaction } from "../records/transaction.js";
import { addJobs } from "./add-jobs.js";
import { parseSchedule, type Schedule, schedulesOf } from "./cron.js";

export interface StoredSchedule {
  readonly schedule: Schedule;
  readonly expression: string;
  readonly timeZone: string;
  readonly coveredUntil: number;
  /** By the database's clock, when it was read. */
  readonly now: number;
}

async function insertSchedule(db: Executor, { name, expression, timeZone }: Schedule): Promise<void> {
  try {
    await db.execute(sql`insert into haricot_schedule (name, expression, time_zone, covered_until)
      values (${name}, ${expression}, ${timeZone}, ${raw(statementNow(db))})`);
  } catch (error) {
    if (!failedWith(error, "unique")) throw error;
  }
}

/** A schedule that has no row gets one, and counts from now. */
export async function readSchedules(db: Executor, schedules: readonly Schedule[]): Promise<StoredSchedule[]> {
  const columns = selectList(db, ["name", "expression", "time_zone", "covered_until", statementNow(db)]);
  const read = async (): Promise<StoredSchedule[]> =>
    (await db.query(sql`select ${columns} from haricot_schedule`)).flatMap(([name, expression, zone, until, now]) => {
      const schedule = schedules.find((one) => one.name === name);
      const stored = { expression: String(expression), timeZone: String(zone) };
      return schedule ? { schedule, ...stored, coveredUntil: Number(until), now: Number(now) } : [];
    });
  const stored = await read();
  const missing = schedules.filter((schedule) => !stored.some((one) => one.schedule === schedule));
  for (const schedule of missing) await insertSchedule(db, schedule);
  return missing.length > 0 ? read() : stored;
}

/** Of instances that try at once, one moves the row on and adds the job. */
function fire(
  runtime: Runtime,
  { schedule: { name }, coveredUntil }: StoredSchedule,
  runAt: number,
  now: number,
): Promise<void> {
  return inTransaction(systemContext(runtime), async (context) => {
    const { db } = context;
    const { affected } = await db.execute(sql`update haricot_schedule set covered_until = ${bindNumber(db, now)}
      where name = ${name} and covered_until = ${bindNumber(db, coveredUntil)}`);
    if (affected > 0) await addJobs(runtime, context, [{ name, payload: null, runAt }]);
  });
}

/** Queues one job for each schedule that is due, however many times it has missed. Gives the wait until the next. */
export async function fireSchedules(runtime: Runtime, schedules: readonly Schedule[], aheadMs = 0): Promise<number> {
  let waitMs = Infinity;
  for (const stored of await readSchedules(runtime.db, schedules)) {
    const now = stored.now + aheadMs;
    const dueAt = stored.schedule.nextAfter(stored.coveredUntil);
    if (dueAt <= now) await fire(runtime, stored, dueAt, now);
    waitMs = Math.min(waitMs, (dueAt <= now ? stored.schedule.nextAfter(now) : dueAt) - now);
  }
  return waitMs;
}

/** A changed expression counts from now. A run that was missed under the old one is still made. */
export async function adoptSchedules(runtime: Runtime): Promise<void> {
  const { app, db } = runtime;
  for (const stored of await readSchedules(db, schedulesOf(app))) {
    const { schedule, expression, timeZone, coveredUntil, now } = stored;
    if (expression === schedule.expression && timeZone === schedule.timeZone) continue;
    const formerlyDueAt = parseSchedule(schedule.name, expression, timeZone).nextAfter(coveredUntil);
    if (formerlyDueAt <= now) await fire(runtime, stored, formerlyDueAt, now);
    await db.execute(sql`update haricot_schedule
      set expression = ${schedule.expression}, time_zone = ${schedule.timeZone},
        covered_until = greatest(covered_until, ${bindNumber(db, now)})
      where name = ${schedule.name}`);
  }
}
