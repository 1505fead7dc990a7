import { RequestError } from "../api/request.js";
import { mayHaveBeenSaved } from "./describe-write.js";
import type { Outcome } from "./pending-write.js";
import type { WriteQueue } from "./write-queue.js";

/** The user has stopped waiting for a write that may have arrived. */
class InDoubt extends RequestError {
  constructor(
    label: string,
    /** Settles as the write would have. Whoever calls it reports the outcome, in place of the notice on the page. */
    readonly findOut: () => Promise<unknown>,
  ) {
    super("UNREACHABLE", mayHaveBeenSaved(label));
  }
}

/** Goes on waiting after the user has stopped the write, until the server has said what became of it. */
export function untilKnown<Result>(writing: Promise<Result>, onDoubt?: () => void): Promise<Result> {
  return writing.catch((error: unknown) => {
    if (!(error instanceof InDoubt)) throw error;
    onDoubt?.();
    return error.findOut() as Promise<Result>;
  });
}

/** The writes whose outcome one form or dialog is waiting for. Once it is gone, the queue carries on alone. */
export class PageWrites {
  readonly #keys = new Set<string>();
  #isOpen = true;
  /** The user has cancelled the form. It makes no more writes, and hears of none. */
  isAbandoned = false;

  constructor(
    private readonly queue: WriteQueue,
    private readonly hasLeft: () => boolean,
  ) {}

  has(key: string): boolean {
    return this.#keys.has(key);
  }

  /** The keys that the user has not stopped waiting for. */
  awaited(): string[] {
    return [...this.#keys].filter((key) => this.queue.attended.get(key));
  }

  waitFor(key: string, label: string): Promise<unknown> {
    const outcome = this.queue.outcomeOf(key);
    const findOut = (): Promise<unknown> =>
      new Promise((resolve, reject) => {
        this.#attend(key, undefined);
        void outcome.then((known) => this.#report(key, known, resolve, reject));
      });
    return new Promise((resolve, reject) => {
      let isStopped = false;
      const stop = (): void => {
        isStopped = true;
        const neverSent = this.queue.stop(key);
        if (neverSent) return this.#report(key, { state: "notSaved", error: neverSent }, resolve, reject);
        this.#release(key);
        reject(new InDoubt(label, findOut));
      };
      this.#attend(key, stop);
      void outcome.then((known) => isStopped || this.#report(key, known, resolve, reject));
    });
  }

  readonly stop = (): void => {
    for (const key of this.awaited()) this.queue.attended.get(key)?.();
  };

  readonly abandon = (): void => {
    this.isAbandoned = true;
    for (const key of this.#keys) {
      this.#release(key);
      this.queue.stop(key);
    }
  };

  open(): () => void {
    this.#isOpen = true;
    return () => {
      this.#isOpen = false;
      for (const key of this.#keys) this.#release(key);
    };
  }

  #attend(key: string, stop: (() => void) | undefined): void {
    if (!this.#isOpen) return;
    this.#keys.add(key);
    this.queue.attended.set(key, stop);
    this.queue.sync();
  }

  #release(key: string): void {
    this.#keys.delete(key);
    this.queue.attended.delete(key);
    this.queue.sync();
  }

  #report(key: string, outcome: Outcome, resolve: (response: unknown) => void, reject: (error: Error) => void): void {
    if (this.isAbandoned) return;
    if (outcome.state === "saved" ? !this.hasLeft() : this.#isOpen) this.queue.markReported(key);
    this.#release(key);
    if (outcome.state === "saved") resolve(outcome.response);
    else reject(outcome.error);
  }
}
