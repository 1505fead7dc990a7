import { setTimeout as sleep } from "node:timers/promises";
import type { Database, Executor } from "../../db/database.js";
import { blameTrigger } from "../../db/failed-trigger.js";
import { Deadline } from "./deadline.js";
import type { MemoryBudget } from "./memory-budget.js";
import { type Purpose, RequestMemory } from "./request-memory.js";
import { RequestUsage } from "./request-usage.js";

/** Time for a rollback, and for the request to say in its own words how it ended. */
const GRACE_MS = 500;

/** Holds one request to its time and its memory. All of its statements pass through here. */
export class RequestLimits {
  readonly deadline: Deadline;
  readonly memory: RequestMemory;
  /** For what custom code reads. */
  readonly passingDb: Executor;
  /** For what the client has asked for, which stays in memory until the response. */
  db: Executor;
  usage?: RequestUsage = new RequestUsage();
  readonly #database: Database;
  /** Writes and commits that have been sent. Nobody can say how the request ended before they have. */
  readonly #saving = new Set<Promise<unknown>>();
  #ownWork = 0;

  constructor(
    database: Database,
    budget: MemoryBudget,
    timeoutMs: number,
    notAfter?: number,
    private readonly tally = { statements: 0 },
  ) {
    this.#database = database;
    this.deadline = new Deadline(timeoutMs, notAfter);
    this.memory = new RequestMemory(budget);
    this.db = this.#limited(database, "response");
    this.passingDb = this.#limited(database, "passing");
  }

  /** Gives what `work` gives, or fails soon after the deadline. Call `end` once the response is complete. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    this.deadline.start();
    this.memory.open();
    const working = work();
    try {
      return await this.deadline.race(working);
    } catch (error) {
      if (!this.deadline.hasPassed) throw error;
      const givenUp = Promise.allSettled(this.#saving).then(() => sleep(GRACE_MS));
      return Promise.race([working, givenUp.then(() => Promise.reject(this.deadline.error))]);
    }
  }

  /** For an import, an export or an upload, which works through any amount in pieces, and has a time of its own. */
  allowLongWork(timeoutMs: number): void {
    this.deadline.start(timeoutMs);
    this.db = this.passingDb;
    this.memory.readsInPieces = true;
    this.usage = undefined;
  }

  end(): void {
    this.deadline.stop();
    this.memory.close();
  }

  /** At the deadline it is rolled back, whatever `work` is waiting for. */
  transaction<T>(work: (transaction: Executor) => Promise<T>): Promise<T> {
    const { deadline } = this;
    if (deadline.hasPassed) return Promise.reject(deadline.error);
    const result: Promise<T> = this.#database.transaction(
      async (transaction) => {
        deadline.check();
        const value = await deadline.race(work(this.#limited(transaction, "transaction")));
        deadline.noteSaving();
        void this.#whileSaving(result);
        return value;
      },
      { mayInterrupt: () => this.#ownWork === 0 },
    );
    return result;
  }

  /** For long work of Haricot's own between statements, such as hashing, which must not pass for a hook that hangs. */
  async whileWorking<T>(work: Promise<T>): Promise<T> {
    this.#ownWork++;
    try {
      return await work;
    } finally {
      this.#ownWork--;
    }
  }

  #whileSaving<T>(call: Promise<T>): Promise<T> {
    const forget = (): void => void this.#saving.delete(call);
    this.#saving.add(call);
    call.then(forget, forget);
    return call;
  }

  #limited(db: Executor, purpose: Purpose): Executor {
    const { deadline, memory, tally } = this;
    const write = async <T>(send: () => Promise<T>): Promise<T> => {
      deadline.check();
      tally.statements++;
      if (purpose === "transaction") return send();
      deadline.noteSaving();
      return this.#whileSaving(send());
    };
    return {
      dialect: db.dialect,
      maxRowBytes: db.maxRowBytes,
      query(statement, limit) {
        if (deadline.hasPassed) return Promise.reject(deadline.error);
        tally.statements++;
        return memory.read(db, statement, limit, purpose);
      },
      execute: (statement) =>
        write(() => db.execute(statement).catch((error: unknown) => Promise.reject(blameTrigger(error, statement)))),
      runPlain: (statement, limit) =>
        write(() => memory.readOnce((within) => db.runPlain(statement, within), limit, purpose)),
      define: (statement, options) => write(() => db.define(statement, options)),
    };
  }
}
