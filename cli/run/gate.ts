import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Database } from "../../engine/db/database.js";
import { intercept, type Interceptor } from "../../engine/db/intercept.js";

const TURN_MS = 20;
const QUIET_MS = 50;

const ended = (): Error => new Error("The script has ended, and its database is closed. Await each call.");

/** Haricot loads much of its code at first use, before the first statement of a call. */
const isLoadingCode = (): boolean => process.getActiveResourcesInfo().some((name) => /^(FSReq|CloseReq)/.test(name));

/** All of a script's statements pass through here, so that they can be waited for, and shut out. */
export class Gate {
  readonly db: Database;
  readonly #transactions = new Set<(error: Error) => void>();
  #isShut = false;
  #running = 0;
  #begun = 0;
  #turnAt = Date.now();

  constructor(database: Database) {
    const pass: Interceptor = (send) => this.#pass(send);
    this.db = {
      ...intercept(database, pass),
      transaction: (work, options) =>
        this.#pass(() => database.transaction((inner) => this.#untilShut(work(intercept(inner, pass))), options)),
    };
  }

  /** Rolls back the open transactions, and refuses all that follows. */
  shut(): void {
    this.#isShut = true;
    for (const reject of this.#transactions) reject(ended());
  }

  /** Waits until the database has been left alone for a moment. True if it was in use before that. */
  async settle(): Promise<boolean> {
    const before = this.#begun - this.#running;
    for (let begun = -1; begun !== this.#begun || this.#running > 0 || isLoadingCode(); await sleep(QUIET_MS)) {
      if (this.#isShut) break;
      begun = this.#running > 0 ? -1 : this.#begun;
    }
    return this.#begun > before;
  }

  #untilShut<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#isShut) reject(ended());
      this.#transactions.add(reject);
      work.finally(() => this.#transactions.delete(reject)).then(resolve, reject);
    });
  }

  async #pass<T>(send: () => Promise<T>): Promise<T> {
    this.#begun++;
    this.#running++;
    try {
      // The embedded database answers within one turn of the event loop, so a loop of statements would never see Ctrl-C.
      if (Date.now() - this.#turnAt > TURN_MS) {
        await nextTurn();
        this.#turnAt = Date.now();
      }
      if (this.#isShut) throw ended();
      return await send();
    } finally {
      this.#running--;
    }
  }
}
