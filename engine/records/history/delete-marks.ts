// Ties the entries of one delete together, so that a restore finds what went along.
import { randomBytes } from "node:crypto";
import { readBigint, selectList } from "../../db/own-values.js";
import { raw, type Sql, sql } from "../../db/sql.js";
import type { Context } from "../context.js";
import { CHANGES, compareId, type LogEntry } from "./entries.js";
import type { IdRange } from "./id-ranges.js";
import { eachEntry, readEntry } from "./read-entries.js";
import { startOfMarked } from "./snapshot.js";

const OWN = "own";
const ENTRIES_AT_ONCE = 1_000;
/** The most by which the times of two consecutive entries of one statement differ. */
const SAME_STATEMENT_MS = 1;

export interface DeleteMarks {
  /** For the records that were asked to go. Theirs are the delete's last entries. */
  readonly own: string;
  /** For all that it takes along or clears. */
  readonly along: string;
}

/** The mark of a delete that could have reached other records, and did not. */
export const ALONE = "alone";

/** Where in the log the entries of a delete's side effects are. */
export interface SideEffects extends IdRange {
  readonly condition: Sql;
}

async function lastId({ db }: Context): Promise<string> {
  const [[last] = []] = await db.query(sql`select ${readBigint(db, "max(id)")} as c0 from ${CHANGES}`);
  return last ?? "0";
}

/** A mark starts with the log's last id, past which all of the delete's entries lie. */
export async function newMarks(context: Context): Promise<DeleteMarks> {
  const along = `${await lastId(context)}-${randomBytes(8).toString("hex")}-`;
  return { own: along + OWN, along };
}

const hasMark = (mark: string): Sql => sql`new_values like ${`${startOfMarked(mark)}%`}`;

/** The id at which the user's run of entries ends, on one side of an entry. */
async function endOfRun(context: Context, entry: LogEntry, side: "<" | ">"): Promise<string> {
  const { db } = context;
  const order = sql`order by id ${raw(side === "<" ? "desc" : "asc")} limit ${raw(ENTRIES_AT_ONCE)}`;
  let [end, time] = [entry.id, Date.parse(entry.at)];
  for (;;) {
    const rows = await db.query(
      sql`select ${selectList(db, ["id", "changed_at", "user_id"])} from ${CHANGES} where ${compareId(context, "id", side, end)} ${order}`,
    );
    const own = rows.filter(([, , user]) => user === entry.userId);
    if (own.length === 0) return end;
    for (const [id, at] of own) {
      if (Math.abs(Number(at) - time) > SAME_STATEMENT_MS) return end;
      [end, time] = [id ?? end, Number(at)];
    }
  }
}

/** Release 0.1.0 left no marks, but a delete's entries are closer in time than those of two requests can be. */
async function loggedAtOnce(context: Context, deletion: LogEntry): Promise<SideEffects | undefined> {
  const [first, last] = [await endOfRun(context, deletion, "<"), await endOfRun(context, deletion, ">")];
  const condition = deletion.userId === null ? raw("user_id is null") : sql`user_id = ${deletion.userId}`;
  return first === last ? undefined : { first: BigInt(first), last: BigInt(last), condition };
}

/** Of the delete that an entry was part of. Undefined if it had none. */
export async function sideEffectsOf(context: Context, deletion: LogEntry): Promise<SideEffects | undefined> {
  const { mark, id } = deletion;
  if (mark === undefined) return loggedAtOnce(context, deletion);
  if (mark === ALONE) return undefined;
  const along = mark.slice(0, mark.lastIndexOf("-") + 1);
  const own =
    mark === along ? await readEntry(context, [compareId(context, "id", ">", id), hasMark(along + OWN)]) : deletion;
  const first = BigInt(along.slice(0, along.indexOf("-"))) + 1n;
  return { first, last: BigInt(own?.id ?? (await lastId(context))), condition: hasMark(along) };
}

/** In short ranges of ids: no planner expects so many entries to match, and each page would sort them all. */
export async function* eachSideEffect(
  context: Context,
  { first, last, condition }: SideEffects,
  conditions: readonly Sql[],
): AsyncGenerator<LogEntry> {
  const step = BigInt(ENTRIES_AT_ONCE);
  for (let from = first; from <= last; from += step) {
    const to = from + step <= last ? from + step - 1n : last;
    const range = [compareId(context, "id", ">=", String(from)), compareId(context, "id", "<=", String(to))];
    yield* eachEntry(context, [...range, condition, ...conditions], "id", ENTRIES_AT_ONCE + 1);
  }
}
