import { DatabaseError } from "./database-error.js";

/**
 * The end of one invocation, on a host that freezes the process once it has responded. A transaction that is open by
 * then would keep its locks, and a write that is still waiting to be sent could land minutes later.
 */
export interface Cutoff {
  /** Open transactions are rolled back, and nothing waits for a database to wake. A commit goes on. */
  readonly stopWork: AbortSignal;
  /** The host is about to respond, so no statement is sent any more. */
  readonly stopAll: AbortSignal;
  /** Keeps the host from responding until this has settled, or until `stopAll`. */
  waitFor(work: Promise<unknown>): void;
}

/** The cutoff of the invocation under way, if there is one. */
export type CurrentCutoff = () => Cutoff | undefined;

export const outOfTime = (): DatabaseError => new DatabaseError("outOfTime", "The function's time is nearly up.");

/** Starts `work` and settles as it does, unless the signal comes first. */
export function unlessStopped<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  if (!signal) return work();
  if (signal.aborted) return Promise.reject(outOfTime());
  return new Promise<T>((resolve, reject) => {
    const stop = (): void => reject(outOfTime());
    const working = work();
    signal.addEventListener("abort", stop, { once: true });
    working.finally(() => signal.removeEventListener("abort", stop)).then(resolve, reject);
  });
}
