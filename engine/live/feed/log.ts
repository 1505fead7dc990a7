// The committed log, in the order of its positions.
import { raw, type Sql, sql } from "../../db/sql.js";
import { namesOneOf } from "../../db/stored-names.js";
import { msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../../records/context.js";
import { CHANGES, compareId, type LogEntry, tablesOf } from "../../records/history/entries.js";
import { readPiece } from "../../records/history/read-entries.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { mustReload, positionOf } from "./cursor.js";

/** The part of the log after `from`, up to and including `head`, that is about these resources. */
export interface Stretch {
  readonly resources: readonly ResourceModel[];
  readonly from: bigint;
  readonly head: bigint;
}

export interface Batch {
  readonly entries: readonly LogEntry[];
  /** The stretch has been read up to this position. */
  readonly reached: bigint;
}

function within(context: Context, { resources, from, head }: Stretch): Sql {
  const tables = namesOneOf(context.db, resources.flatMap(tablesOf));
  return sql`${compareId(context, "position", ">", String(from))} and ${compareId(context, "position", "<", String(head + 1n))} and ${tables}`;
}

/** It ends at `size` entries, at a piece's bytes, or when many entries of other resources have been passed. */
export async function readBatch(context: Context, stretch: Stretch, size = LIVE_LIMITS.batch): Promise<Batch> {
  const { resources, from, head } = stretch;
  if (resources.length === 0 || from >= head) return { entries: [], reached: head };
  const farthest = from + BigInt(LIVE_LIMITS.searchedEntries);
  const end = farthest < head ? farthest : head;
  const { entries, isLast } = await readPiece(context, [within(context, { ...stretch, head: end })], "position", size);
  const last = entries.at(-1);
  return { entries, reached: last && !isLast ? positionOf(last) : end };
}

/** Its first entries only. */
export function shortened(batch: Batch, count: number): Batch {
  const entries = batch.entries.slice(0, count);
  const last = entries.at(-1);
  return last && count < batch.entries.length ? { entries, reached: positionOf(last) } : batch;
}

/** Past the limit, loading the records anew is quicker than catching up. */
export async function checkBacklog(context: Context, stretch: Stretch): Promise<void> {
  const { backlog } = LIVE_LIMITS;
  if (stretch.head - stretch.from <= backlog) return;
  const past = await context.db.query(
    sql`select 'y' as c0 from ${CHANGES} where ${within(context, stretch)} limit 1 offset ${raw(backlog)}`,
  );
  if (past.length > 0)
    throw mustReload(msg`live.behind: The subscription is more than ${{ count: backlog }} changes behind.`);
}
