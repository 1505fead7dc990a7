import type { Executor, Row } from "../../db/database.js";
import { bindNumber, selectList } from "../../db/own-values.js";
import { type Sql, sql } from "../../db/sql.js";
import type { JobKind } from "../../http/job-kind.js";
import type { Runtime } from "../../http/runtime.js";
import type { ApiError } from "../../model/errors.js";
import { apiError, msg } from "../../model/message.js";
import { quote } from "../../model/suggest.js";
import { parseOwnId } from "../../records/own-page.js";
import { kindsOf } from "../kinds.js";
import type { JobState } from "../tables.js";
import type { ListedJob } from "./types.js";

/** Of the application's job names none may start with it. Haricot's own keys have it too. */
export const OWN_PREFIX = "haricot.";

const TIMES = ["created_at", "run_at", "next_at", "started_at", "finished_at"] as const;
const COLUMNS = ["id", "name", "state", "attempts", "error", ...TIMES] as const;

export const selectJobs = (db: Executor): Sql => sql`select ${selectList(db, COLUMNS)} from haricot_job`;

export const kindNamed = (runtime: Runtime, name: string): JobKind | undefined =>
  kindsOf(runtime).find((kind) => kind.name === name);

const instantOf = (ms: string | null): string | null => ms && new Date(Number(ms)).toISOString();

/** Reads the rows of `selectJobs`. */
export function jobReader(runtime: Runtime): (row: Row) => ListedJob {
  const names = new Set(kindsOf(runtime).map(({ name }) => name));
  return ([id, name, state, attempts, error = null, ...times]) => {
    const [createdAt, runAt, nextAt = null, startedAt = null, finishedAt = null] = times.map(instantOf);
    return {
      id: String(id),
      name: String(name),
      state: state as JobState,
      declared: names.has(String(name)),
      attempts: Number(attempts),
      error,
      createdAt: String(createdAt),
      runAt: String(runAt),
      // While it runs, the column holds the end of its lease.
      nextAt: state === "waiting" ? nextAt : null,
      startedAt,
      finishedAt,
    };
  };
}

export const noSuchJob = (id: string): ApiError =>
  apiError("NOT_FOUND", msg`job.notFound: There is no job ${{ id: quote(id) }}. It may have been deleted.`);

export function hasId(db: Executor, id: string): Sql {
  const number = parseOwnId(id);
  if (number === undefined) throw noSuchJob(id);
  return sql`id = ${bindNumber(db, number)}`;
}

/** Until the transaction ends, no worker and no other request can change it. */
export async function lockJob(runtime: Runtime, db: Executor, id: string): Promise<ListedJob> {
  const [row] = await db.query(sql`${selectJobs(db)} where ${hasId(db, id)} for update`);
  if (!row) throw noSuchJob(id);
  return jobReader(runtime)(row);
}
