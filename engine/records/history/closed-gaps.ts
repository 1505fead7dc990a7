// A gap in the log's ids belongs to a transaction that is still open, or to one that was rolled back. This tells which.
import { DatabaseError } from "../../db/database-error.js";
import type { Executor } from "../../db/database.js";
import { readBigint } from "../../db/own-values.js";
import { sql } from "../../db/sql.js";
import { CHANGE_TABLE } from "../tables.js";
import { tableName } from "../../model/table-ref.js";
import type { IdRange } from "./id-ranges.js";
import { firstUnnumbered, readUnnumbered } from "./unnumbered.js";

/** The least time between two calls of one finder. */
export const GAP_REVIEW_MS = 10_000;

/** Gives those of the gaps in which no entry waits for a position, or ever will. It remembers its last call. */
export type FindClosedGaps = (db: Executor, gaps: readonly IdRange[]) => Promise<IdRange[]>;

const endOf = (gaps: readonly IdRange[]): bigint => gaps.at(-1)?.last ?? 0n;

function upTo(gaps: readonly IdRange[], end: bigint): IdRange[] {
  return gaps.flatMap(({ first, last }) => (first > end ? [] : [{ first, last: last < end ? last : end }]));
}

/** A writer takes its lock on the table before it draws an id, and holds it to its end. A dump takes another kind. */
function byTableLocks(): FindClosedGaps {
  let earlier: { readonly end: bigint; readonly writers: readonly string[] } | undefined;
  return async (db, gaps) => {
    const rows = await db.query(sql`select virtualtransaction as c0 from pg_locks
      where relation = to_regclass(${tableName(CHANGE_TABLE)}) and mode = 'RowExclusiveLock'
        and database = (select oid from pg_database where datname = current_database())`);
    const writers = rows.map(([name]) => name ?? "");
    if (earlier?.writers.some((name) => writers.includes(name))) return [];
    const ended = writers.length === 0 ? [...gaps] : upTo(gaps, earlier?.end ?? 0n);
    earlier = writers.length === 0 ? undefined : { end: endOf(gaps), writers };
    return (await readUnnumbered(db, ended, 1)).length === 0 ? ended : [];
  };
}

/** A row that is not committed yet is locked. An id is drawn a moment before its row is there, so new gaps are left. */
function byRowLocks(): FindClosedGaps {
  let earlierEnd = 0n;
  return async (db, gaps) => {
    const closed: IdRange[] = [];
    for (const gap of upTo(gaps, earlierEnd)) {
      try {
        const probe = sql`select ${readBigint(db, "id")} as c0 ${firstUnnumbered(db, gap, 1)} for update nowait`;
        if ((await db.query(probe)).length === 0) closed.push(gap);
      } catch (error) {
        if (!(error instanceof DatabaseError) || error.kind === "unavailable") throw error;
      }
    }
    earlierEnd = endOf(gaps);
    return closed;
  };
}

export const CLOSED_GAP_FINDERS = { postgres: byTableLocks, mysql: byRowLocks };
