// A number of rows says little about their bytes: a page can hold a thousand names, or a thousand books.
import { OversizedResult } from "../../db/database-error.js";
import type { Executor, Row } from "../../db/database.js";
import type { Sql } from "../../db/sql.js";
import { LIMITS } from "../../model/limits.js";
import type { Context, RecordData } from "../context.js";
import { responseTooLarge, roomAfter } from "../limits/json-size.js";
import { fillPendingLists } from "./pending-lists.js";
import type { Projection } from "./projection.js";

/** Reads whose results together stay within `maxBytes`. */
export class SizedReads {
  bytes = 0;
  readonly db: Executor;

  constructor(
    private readonly inner: Executor,
    private readonly maxBytes = Infinity,
  ) {
    this.db = { ...inner, query: (statement) => this.#query(statement, maxBytes - this.bytes, false) };
  }

  /** The first rows of a result: as many as fit, and at least one. */
  async firstRows(statement: Sql): Promise<{ rows: readonly Row[]; isCut: boolean }> {
    for (let room = this.maxBytes; ; room *= 2) {
      try {
        this.bytes = 0;
        return { rows: await this.#query(statement, room, true), isCut: false };
      } catch (error) {
        if (!(error instanceof OversizedResult) || room === Infinity) throw error;
        if (error.rows.length > 0) return { rows: error.rows, isCut: true };
        // Another limit than this one has been reached.
        if (error.limitBytes !== room) throw error;
      }
    }
  }

  #query(statement: Sql, room: number, partial: boolean): Promise<readonly Row[]> {
    const take = (bytes: number): boolean => ((this.bytes += bytes), true);
    return this.inner.query(statement, { bytes: room === Infinity ? undefined : Math.max(room, 0), take, partial });
  }
}

/** Lists that take a statement of their own are read once, however many records share them. The response repeats them. */
function checkRepeats({ limits }: Context, records: readonly unknown[]): void {
  const most = limits?.memory.budget.bytesForOne ?? LIMITS.resultBytes;
  if (roomAfter(records, most) < 0) throw responseTooLarge(most);
}

/** Decodes rows and fills their lists. If those pass `maxBytes`, it gives fewer records, and at least one. */
export async function decodeWithLists(
  context: Context,
  projection: Projection,
  rows: readonly Row[],
  decode: (row: Row) => RecordData,
  maxBytes = Infinity,
): Promise<RecordData[]> {
  if (projection.pending.length === 0) return rows.map(decode);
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
    let left = room;
    const tooMuch = room === Infinity ? -1 : records.findIndex((record) => (left = roomAfter(record, left)) < 0);
    if (tooMuch >= 0) records.length = Math.max(tooMuch, 1);
    checkRepeats(context, records);
    return records;
  }
}
