import type { MemoryBudget } from "../records/limits/memory-budget.js";

const CHECK_MS = 5_000;
const FEWEST_BYTES = 64 * 1024;

/** Watches a client that holds memory. It may be as slow as it likes, until others are refused for want of that memory. */
export class Pace {
  #moved = 0;
  readonly #timer: NodeJS.Timeout;

  constructor(memory: MemoryBudget, drop: () => void) {
    this.#timer = setInterval(() => {
      if (this.#moved < FEWEST_BYTES && memory.isShort) drop();
      this.#moved = 0;
    }, CHECK_MS).unref();
  }

  note(bytes: number): void {
    this.#moved += bytes;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
