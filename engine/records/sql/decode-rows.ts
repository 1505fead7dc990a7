import { OversizedResult } from "../../db/database-error.js";
import type { Row } from "../../db/database.js";
import { LIMITS } from "../../model/limits.js";
import type { Context, RecordData } from "../context.js";
import { countWithin, responseTooLarge, roomAfter } from "../limits/json-size.js";
import { fillPendingLists } from "./pending-lists.js";
import type { Projection } from "./projection.js";
import { SizedReads } from "./sized-reads.js";

/** Rows of less than this share of a page are not measured again: JSON's escapes cannot make them fill it. */
const SMALL_SHARE = 1 / 32;

/** Aliases repeat only what goes into the response. */
const copiesIn = ({ db, limits }: Context): number => (db === limits?.db ? limits.memory.copies : 1);

function isSmall(context: Context, rows: readonly Row[]): boolean {
  let characters = 0;
  for (const row of rows) for (const value of row) characters += value?.length ?? 0;
  return characters * copiesIn(context) < LIMITS.pageBytes * SMALL_SHARE;
}

/** A response can be far larger than what was read: JSON escapes text, and records can share a list that was read once. */
function cutToSize(context: Context, records: RecordData[], maxBytes: number): RecordData[] {
  const copies = copiesIn(context);
  if (maxBytes !== Infinity) records.length = countWithin(records, maxBytes / copies);
  const most = context.limits?.memory.budget.bytesForOne;
  if (most !== undefined && roomAfter(records, most / copies) < 0) throw responseTooLarge(most);
  return records;
}

/** Gives the rows' records, with their lists. If they pass `maxBytes` it gives fewer, and at least one. */
export async function decodeRows(
  context: Context,
  projection: Projection,
  rows: readonly Row[],
  decode: (row: Row) => RecordData,
  maxBytes = Infinity,
): Promise<RecordData[]> {
  if (projection.pending.length === 0)
    return isSmall(context, rows) ? rows.map(decode) : cutToSize(context, rows.map(decode), maxBytes);
  for (let count = rows.length; ; count = Math.ceil(count / 4)) {
    for (const { waiting } of projection.pending) waiting.clear();
    const records = rows.slice(0, count).map(decode);
    const room = count > 1 ? maxBytes : Infinity;
    try {
      await fillPendingLists(new SizedReads(context.db, room).db, projection);
    } catch (error) {
      if (error instanceof OversizedResult && room !== Infinity) continue;
      throw error;
    }
    return cutToSize(context, records, maxBytes);
  }
}
