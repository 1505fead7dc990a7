import { OversizedResult } from "../../db/database-error.js";
import type { Executor, ResultLimit, Row } from "../../db/database.js";
import type { Sql } from "../../db/sql.js";
import { LIMITS } from "../../model/limits.js";
import { apiError, msg } from "../../model/message.js";
import type { MemoryBudget } from "./memory-budget.js";

/** Small reads are bounded by the number of requests, and go on being served beside large ones. */
const FREE_BYTES = 64 * 1024;
const WAIT_MS = 15_000;

/**
 * What becomes of a result. One that goes into the response is held until the end. Custom code, an export and a
 * transaction can read any amount piece by piece, so of their results only the largest counts.
 */
export type Purpose = "response" | "passing" | "transaction";

/** The process had no room for a result, of which this much had arrived. */
class NoRoom extends Error {
  constructor(readonly bytes: number) {
    super();
  }
}

/** One request's part of the process's budget, for the results of its statements. */
export class RequestMemory {
  /** How many times the response can repeat what is read, as GraphQL's aliases do. */
  copies = 1;
  /** For an export or an import, which is known to let go of each piece before it reads the next. */
  readsInPieces = false;
  #held = 0;
  #passing = 0;
  #arriving = 0;
  #taken = 0;
  #isOpen = false;

  constructor(readonly budget: MemoryBudget) {}

  open(): void {
    this.#isOpen = true;
  }

  close(): void {
    this.#isOpen = false;
    this.#held = 0;
    this.#giveBackSpare();
  }

  /** When the process is short of memory, a read waits for room and runs again. In a transaction it cannot. */
  async read(db: Executor, statement: Sql, limit: ResultLimit | undefined, purpose: Purpose): Promise<readonly Row[]> {
    if (!this.#isOpen) return db.query(statement, limit);
    for (let reserved = 0; ;) {
      try {
        return await this.#attempt((within) => db.query(statement, within), limit, purpose, reserved);
      } catch (error) {
        if (!(error instanceof NoRoom)) throw error;
        const wanted = limit?.bytes ?? Math.max(LIMITS.pageBytes, 2 * error.bytes);
        reserved = Math.min(Math.max(wanted, 2 * reserved), this.budget.bytesForOne);
        if (purpose === "transaction" || !(await this.budget.wait(reserved, this.#isUnderWay, WAIT_MS))) {
          const message = msg`server.outOfMemory: The server is at its limit of ${{ limit: this.budget.bytes }} bytes in memory at once. Try again shortly.`;
          throw apiError("UNAVAILABLE", message, { retryAfter: 1 });
        }
        this.#taken += reserved;
      }
    }
  }

  /** For a statement that may write, and so cannot run again. Nobody is told to repeat it. */
  async readOnce<T>(
    send: (limit?: ResultLimit) => Promise<T>,
    limit: ResultLimit | undefined,
    purpose: Purpose,
  ): Promise<T> {
    if (!this.#isOpen) return send(limit);
    return this.#attempt(send, limit, purpose, 0).catch((error: unknown) => {
      if (!(error instanceof NoRoom)) throw error;
      const message = msg`server.outOfMemoryMidway: The server reached its limit of ${{ limit: this.budget.bytes }} bytes in memory at once. What the request had written by then may have been saved: look before you repeat it.`;
      throw apiError("UNAVAILABLE", message);
    });
  }

  /** `reserved` has been taken from the budget for this result. */
  async #attempt<T>(
    send: (limit: ResultLimit) => Promise<T>,
    limit: ResultLimit | undefined,
    purpose: Purpose,
    reserved: number,
  ): Promise<T> {
    const { bytesForOne } = this.budget;
    const copies = purpose === "response" ? this.copies : 1;
    const room = Math.max(0, bytesForOne - this.#held);
    let [arrived, counted, isKept] = [0, reserved, false];
    let exceeded: "tooLarge" | "noRoom" | undefined;
    this.#arriving += reserved;

    const take = (bytes: number): boolean => {
      if (limit?.take?.(bytes) === false) return false;
      arrived += bytes * copies;
      if (arrived <= counted) return true;
      this.#arriving += arrived - counted;
      counted = arrived;
      if (this.#held + this.#arriving > bytesForOne) exceeded = "tooLarge";
      else if (!this.#takeNeeded(purpose === "transaction" || this.#isUnderWay)) exceeded = "noRoom";
      return exceeded === undefined;
    };

    const asked = limit?.bytes ?? Infinity;
    const bytes = Math.floor(Math.min(asked, room) / copies);
    try {
      const result = await send({ bytes, take });
      isKept = true;
      return result;
    } catch (error) {
      if (!(error instanceof OversizedResult)) throw error;
      if (exceeded === "noRoom") throw new NoRoom(arrived);
      isKept = limit?.partial === true && error.rows.length > 0;
      if (error.limitBytes < bytes) throw error;
      throw new OversizedResult(exceeded === "tooLarge" || room < asked ? bytesForOne : asked, error.rows);
    } finally {
      this.#arriving -= counted;
      if (isKept && purpose === "response") this.#held += arrived;
      else if (isKept) this.#passing = this.readsInPieces ? arrived : Math.max(this.#passing, arrived);
      this.#giveBackSpare();
    }
  }

  /** Such a request goes first: it frees what it holds by ending, and may have sent half of its response. */
  get #isUnderWay(): boolean {
    return this.#held + this.#passing > FREE_BYTES;
  }

  get #needed(): number {
    return this.#isOpen ? Math.max(0, this.#held + Math.max(this.#passing, this.#arriving) - FREE_BYTES) : 0;
  }

  #takeNeeded(urgent: boolean): boolean {
    const missing = this.#needed - this.#taken;
    if (missing <= 0) return true;
    if (!this.budget.take(missing, urgent)) return false;
    this.#taken += missing;
    return true;
  }

  #giveBackSpare(): void {
    const spare = this.#taken - this.#needed;
    if (spare <= 0) return;
    this.#taken -= spare;
    this.budget.giveBack(spare);
  }
}
