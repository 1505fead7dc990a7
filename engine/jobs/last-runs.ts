import type { App } from "../app.js";
import { statementNow } from "../db/clock.js";
import type { Executor } from "../db/database.js";
import { selectList } from "../db/own-values.js";
import { join, raw, sql } from "../db/sql.js";

// The index is on the name, the next time and the id. PostgreSQL reads it in order only if the time is named too, and
// MySQL only if it is not.
const NEWEST_FIRST = { postgres: sql`next_at desc, id desc`, mysql: sql`id desc` };

export const scheduledNames = ({ jobs }: Pick<App, "jobs">): string[] =>
  jobs.flatMap(({ name, schedule }) => (schedule === undefined ? [] : name));

/** For each name, the newest job that has ended, and the latest of those that have come due and not ended. */
export async function lastRunIds(db: Executor, names: readonly string[]): Promise<string[]> {
  if (names.length === 0) return [];
  const selects = names.flatMap((name) => [
    sql`select (select id from haricot_job where name = ${name} and next_at is null
      order by ${NEWEST_FIRST[db.dialect.name]} limit 1) as id`,
    sql`select (select id from haricot_job where name = ${name} and next_at is not null
      and run_at <= ${raw(statementNow(db))} order by next_at desc, id desc limit 1) as id`,
  ]);
  const rows = await db.query(
    sql`select ${selectList(db, ["id"])} from (${join(selects, " union all ")}) runs where id is not null`,
  );
  return rows.map(([id]) => String(id));
}
