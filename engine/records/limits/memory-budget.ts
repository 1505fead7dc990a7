import { heapBytes } from "./heap-size.js";

/** A byte in flight takes several in the heap: as it was read, as records, and as the response's text. */
const SHARE_OF_HEAP = 1 / 5;
/** The rest is kept for work under way, which an error would waste. */
const SHARE_FOR_NEW_WORK = 3 / 4;
const SHORTAGE_REMEMBERED_MS = 20_000;

interface Waiter {
  readonly bytes: number;
  readonly urgent: boolean;
  readonly grant: () => void;
}

/** The bytes that all the requests of a process may hold together: bodies, results, and responses not yet sent. */
export class MemoryBudget {
  /** The most that the reads of one request may hold. */
  readonly bytesForOne: number;
  #used = 0;
  #shortAt = -Infinity;
  readonly #waiters: Waiter[] = [];

  constructor(readonly bytes = Math.floor(heapBytes() * SHARE_OF_HEAP)) {
    this.bytesForOne = Math.floor(bytes / 2);
  }

  /** Someone is waiting, or has lately been refused. */
  get isShort(): boolean {
    return this.#waiters.length > 0 || Date.now() - this.#shortAt < SHORTAGE_REMEMBERED_MS;
  }

  /** For a holder that has a smaller limit of its own, and has reached it. */
  noteShortage(): void {
    this.#shortAt = Date.now();
  }

  take(bytes: number, urgent = false): boolean {
    const fits = this.#fits(bytes, urgent);
    if (fits) this.#used += bytes;
    else this.noteShortage();
    return fits;
  }

  /** For bytes that are in memory already. */
  force(bytes: number): void {
    this.#used += bytes;
  }

  giveBack(bytes: number): void {
    this.#used -= bytes;
    // Not at once: a request gives back its results just before its response takes their place.
    if (this.#waiters.length > 0) setImmediate(() => this.#grant());
  }

  /** Takes the bytes once they are free, in the order of asking. False if they were not within `ms`. */
  wait(bytes: number, urgent: boolean, ms: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.#waiters.splice(this.#waiters.indexOf(waiter), 1);
        this.#grant();
        resolve(false);
      }, ms);
      const waiter = { bytes, urgent, grant: () => (clearTimeout(timer), resolve(true)) };
      if (urgent) this.#waiters.unshift(waiter);
      else this.#waiters.push(waiter);
      this.#grant();
    });
  }

  #fits(bytes: number, urgent: boolean): boolean {
    return this.#used + bytes <= this.bytes * (urgent ? 1 : SHARE_FOR_NEW_WORK);
  }

  #grant(): void {
    for (let next = this.#waiters[0]; next && this.#fits(next.bytes, next.urgent); next = this.#waiters[0]) {
      this.#waiters.shift();
      this.#used += next.bytes;
      next.grant();
    }
  }
}
