import type { ApiError } from "../../model/errors.js";
import { apiError, msg, sentences } from "../../model/message.js";

/**
 * The time by which a request must end. JavaScript cannot stop code that is late, so whoever waits for it stops
 * waiting, and the database refuses it from then on.
 */
export class Deadline {
  #ms: number;
  readonly #notAfter: number;
  #state: "idle" | "running" | "passed" = "idle";
  #timer?: NodeJS.Timeout;
  #mayHaveSaved = false;
  readonly #waiting = new Set<(error: ApiError) => void>();

  /** No limit reaches past `notAfter`, which is in milliseconds since 1970. */
  constructor(ms: number, notAfter = Infinity) {
    this.#ms = ms;
    this.#notAfter = notAfter;
  }

  get hasPassed(): boolean {
    return this.#state === "passed";
  }

  get error(): ApiError {
    const outcome = this.#mayHaveSaved
      ? msg`deadline.mayHaveSaved: What it had written by then may have been saved: look before you repeat it.`
      : msg`deadline.nothingChanged: Nothing was changed.`;
    const stopped = msg`deadline.passed: The request was stopped at its time limit of ${{ seconds: this.#ms / 1000 }} s.`;
    return apiError("UNAVAILABLE", sentences(stopped, outcome));
  }

  /** Starts the clock, or starts it again with another limit. */
  start(ms = this.#ms): void {
    if (this.hasPassed) return;
    clearTimeout(this.#timer);
    // In tenths of a second, for the message.
    this.#ms = Math.min(ms, Math.max(0, Math.floor((this.#notAfter - Date.now()) / 100) * 100));
    this.#state = "running";
    this.#timer = setTimeout(() => this.#pass(), this.#ms);
  }

  /** The request has ended. What is still being waited for keeps the time that it had. */
  stop(): void {
    if (this.#state === "running") this.#state = "idle";
    if (this.#waiting.size === 0) clearTimeout(this.#timer);
    else this.#timer?.unref();
  }

  check(): void {
    if (this.hasPassed) throw this.error;
  }

  /** Call it before anything is sent that could commit. */
  noteSaving(): void {
    this.check();
    this.#mayHaveSaved = true;
  }

  /** Settles as `work` does, or fails at the deadline. Work that begins after its request has ended gets a new one. */
  race<T>(work: Promise<T>): Promise<T> {
    if (this.#state === "idle") {
      const own = new Deadline(this.#ms);
      own.start();
      return own.race(work).finally(() => own.stop());
    }
    return new Promise((resolve, reject) => {
      const forget = (): void => {
        this.#waiting.delete(reject);
        if (this.#state === "idle") this.stop();
      };
      work.then(
        (value) => (forget(), resolve(value)),
        (error: unknown) => (forget(), reject(error)),
      );
      if (this.hasPassed) reject(this.error);
      else this.#waiting.add(reject);
    });
  }

  #pass(): void {
    if (this.#state === "running") this.#state = "passed";
    for (const reject of this.#waiting) reject(this.error);
    this.#waiting.clear();
  }
}
