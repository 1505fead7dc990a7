// Every hash waits its turn here, which bounds the threads and the memory that hashing takes.
import { availableParallelism } from "node:os";
import { CodedError, msg } from "../../model/message.js";
import { MOST_MEMORY_BYTES } from "./stored-hash.js";

/** The two take turns, so that a flood of one does not hold up the other. A write may be holding a transaction open. */
export type Purpose = "check" | "write";

export const MOST_WAITING_HASHES = 100;
const DEFAULT_POOL_THREADS = 4;
const RETRY_SECONDS = 5;

export class HashQueueFull extends CodedError {
  constructor() {
    const message = msg`password.queueFull: The server has too many passwords to hash just now, and nothing was changed. Try again shortly.`;
    super("UNAVAILABLE", message, { retryAfter: RETRY_SECONDS });
  }
}

interface Waiting {
  readonly memoryBytes: number;
  readonly start: () => void;
}

export class HashQueue {
  readonly #waiting: Record<Purpose, Waiting[]> = { check: [], write: [] };
  #preferred: Purpose = "write";
  #running = 0;
  #memoryBytes = 0;

  constructor(private readonly atOnce: number) {}

  async run<T>(purpose: Purpose, memoryBytes: number, work: () => Promise<T>): Promise<T> {
    const waiting = this.#waiting[purpose];
    if (waiting.length >= MOST_WAITING_HASHES) throw new HashQueueFull();
    await new Promise<void>((start) => {
      waiting.push({ memoryBytes, start });
      this.#startMore();
    });
    try {
      return await work();
    } finally {
      this.#running--;
      this.#memoryBytes -= memoryBytes;
      this.#startMore();
    }
  }

  #startMore(): void {
    const other = (purpose: Purpose): Purpose => (purpose === "check" ? "write" : "check");
    while (this.#running < this.atOnce) {
      const purpose = this.#waiting[this.#preferred].length > 0 ? this.#preferred : other(this.#preferred);
      const [next] = this.#waiting[purpose];
      if (!next || (this.#running > 0 && this.#memoryBytes + next.memoryBytes > MOST_MEMORY_BYTES)) return;
      this.#waiting[purpose].shift();
      this.#preferred = other(purpose);
      this.#running++;
      this.#memoryBytes += next.memoryBytes;
      next.start();
    }
  }
}

/** scrypt and PBKDF2 run in libuv's pool. Half of it stays free for files and for looking up the database's address. */
function hashesAtOnce(): number {
  const poolThreads = Number(process.env.UV_THREADPOOL_SIZE) || DEFAULT_POOL_THREADS;
  return Math.max(1, Math.min(availableParallelism(), Math.floor(poolThreads / 2)));
}

/** One for the process, as its threads are. */
export const hashQueue = new HashQueue(hashesAtOnce());
