// A number of rows says little about their bytes: a page can hold a thousand names, or a thousand books.
import { OversizedResult } from "../../db/database-error.js";
import type { Executor, Row } from "../../db/database.js";
import type { Sql } from "../../db/sql.js";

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
