// The rows of runs. Each update tests the state or position that its writer last saw, so of two writers only one succeeds.
import { randomUUID } from "node:crypto";
import type { Executor, Row } from "../../../db/database.js";
import { bindNumber, instant, ownTable, selectList } from "../../../db/own-values.js";
import { empty, raw, type Sql, sql } from "../../../db/sql.js";
import type { ActionModel, ActionProblem, ActionRun } from "../../../model/actions.js";
import type { Caller } from "../../../records/context.js";
import { RUN_TABLE } from "../tables.js";
import { NOTHING_YET, positionOf, type Tally } from "../tally.js";
import { type Starter, starterOf } from "./starter.js";

export const RUNS = ownTable(RUN_TABLE);
export const IS_OPEN = sql`state in ('waiting', 'running')`;

const ID = /^[\da-f-]{36}$/;
const LONGEST_MESSAGE = 10_000;

export interface KeptFile {
  readonly name: string;
  readonly type: string;
  readonly size: number;
}

export interface Run extends Tally {
  readonly id: string;
  readonly resource: string;
  readonly action: string;
  readonly starter: Starter;
  readonly state: ActionRun["state"];
  readonly isJob: boolean;
  readonly total?: number;
  readonly message?: string;
  readonly file?: KeptFile;
  readonly createdAt: number;
  readonly finishedAt?: number;
}

export const isOpen = ({ state }: Pick<ActionRun, "state">): boolean => state === "waiting" || state === "running";

const numberIn = (text?: string | null): number | undefined => (typeof text === "string" ? Number(text) : undefined);
const orNull = (db: Executor, value?: number): Sql => (value === undefined ? raw("null") : bindNumber(db, value));
/** A database's text holds no null character, and no lone surrogate. */
const storable = (text?: string): string | null =>
  text?.slice(0, LONGEST_MESSAGE).replaceAll(/[\0\uD800-\uDFFF]/gu, "") ?? null;

const COLUMNS = [
  ...(["id", "resource", "action", "user_id", "tenant", "starter", "state", "is_job", "total"] as const),
  ...(["done", "skipped", "failed", "problems", "message", "file", "created_at", "finished_at"] as const),
];

function runOf(row: Row): Run {
  const [id, resource, action, userId = null, tenant = null, starter, state, isJob, total, ...rest] = row;
  const [done, skipped, failed, problems, message, file, createdAt, finishedAt] = rest;
  return {
    id: String(id),
    resource: String(resource),
    action: String(action),
    starter: { ...(JSON.parse(starter ?? "{}") as object), userId, tenant },
    state: state as Run["state"],
    isJob: isJob === "1",
    total: numberIn(total),
    done: Number(done),
    skipped: Number(skipped),
    failed: Number(failed),
    problems: JSON.parse(problems ?? "[]") as ActionProblem[],
    message: message ?? undefined,
    file: file ? (JSON.parse(file) as KeptFile) : undefined,
    createdAt: Number(createdAt),
    finishedAt: numberIn(finishedAt),
  };
}

/** `rest` follows `where`. */
export async function readRuns(db: Executor, rest: Sql): Promise<Run[]> {
  return (await db.query(sql`select ${selectList(db, COLUMNS)} from ${RUNS} where ${rest}`)).map(runOf);
}

export async function readRun(db: Executor, id: string): Promise<Run | undefined> {
  return ID.test(id) ? (await readRuns(db, sql`id = ${id}`))[0] : undefined;
}

export async function insertRun(
  db: Executor,
  caller: Caller,
  { resource: { path }, name }: ActionModel,
  { total, isJob }: Pick<Run, "total" | "isJob">,
): Promise<Run> {
  const [id, starter, createdAt] = [randomUUID(), starterOf(caller), Date.now()];
  const state = isJob ? "waiting" : "running";
  const { userId, tenant, ...rest } = starter;
  await db.execute(sql`insert into ${RUNS}
    (id, resource, action, user_id, tenant, starter, state, is_job, total, done, skipped, failed, created_at)
    values (${id}, ${path}, ${name}, ${userId}, ${tenant}, ${JSON.stringify(rest)}, ${state}, ${raw(isJob ? 1 : 0)},
      ${orNull(db, total)}, 0, 0, 0, ${instant(db, createdAt)})`);
  return { ...NOTHING_YET, id, resource: path, action: name, starter, state, isJob, total, createdAt };
}

async function update(db: Executor, next: Run, more: Sql, onlyIf: Sql): Promise<Run | undefined> {
  const { id, state, total, done, skipped, failed, message, file } = next;
  const finishedAt = isOpen(next) ? undefined : Date.now();
  const { affected } = await db.execute(sql`update ${RUNS} set state = ${state}, total = ${orNull(db, total)},
    done = ${bindNumber(db, done)}, skipped = ${bindNumber(db, skipped)}, failed = ${bindNumber(db, failed)},
    message = ${storable(message)}, file = ${file ? JSON.stringify(file) : null},
    finished_at = ${orNull(db, finishedAt)}${more} where id = ${id} and ${onlyIf}`);
  return affected > 0 ? { ...next, finishedAt } : undefined;
}

/** The run with those changes. Undefined if it is no longer as `run` has it: it was stopped, or another has moved it on. */
export function moveRun(db: Executor, run: Run, changes: Partial<Run>): Promise<Run | undefined> {
  const next = { ...run, ...changes };
  const problems = next.problems === run.problems ? empty : sql`, problems = ${JSON.stringify(next.problems)}`;
  const isAsItWas = sql`state = ${run.state} and done + skipped + failed = ${bindNumber(db, positionOf(run))}`;
  return update(db, next, problems, isAsItWas);
}

/** For a run that has one worker throughout. Undefined if it has been ended. */
export const saveProgress = (db: Executor, run: Run): Promise<Run | undefined> =>
  update(db, run, empty, sql`state = 'running'`);

/** Ends it wherever it stands, unless it has ended. It waits for a step that is under way. */
export async function cutRun(db: Executor, id: string, state: "failed" | "stopped", message?: string): Promise<void> {
  await db.execute(sql`update ${RUNS} set state = ${state}, message = ${storable(message)},
    finished_at = ${instant(db, Date.now())} where id = ${id} and ${IS_OPEN}`);
}

export async function markAsJob(db: Executor, id: string): Promise<void> {
  await db.execute(sql`update ${RUNS} set is_job = 1 where id = ${id}`);
}
