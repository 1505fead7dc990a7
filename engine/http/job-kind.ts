import type { Message } from "../model/message.js";
import type { Context } from "../records/context.js";
import type { JobContext } from "../records/services/job.js";

/** One run of a queued job. */
export interface Attempt extends Pick<JobContext, "job" | "signal"> {
  /** Acts as the system. It refuses every statement once the signal is aborted. */
  readonly context: Context;
}

/** How the worker runs the jobs of one name, be they the application's or a feature's. */
export interface JobKind {
  /** A feature's starts with `haricot.`. */
  readonly name: string;
  readonly retries: number;
  /** The wait after that many errors, before jitter. */
  readonly delayMs: (failures: number) => number;
  readonly timeoutMs: number;
  readonly transactional?: boolean;
  readonly concurrency?: number;
  /** It mostly waits for other systems, so it has `concurrency` places of its own, and takes none of the worker's. */
  readonly hasOwnPlaces?: boolean;
  /** Its payload is shown to nobody, and is erased when the job is done. */
  readonly hidesPayload?: boolean;
  /** Nothing that the application declares or sets leads one to expect it, so no worker starts for its sake. */
  readonly isUnexpected?: boolean;
  /** Other work would stall without it, so it cannot be deleted before it has ended. This says what to do instead. */
  readonly insteadOfDeleting?: Message;
  readonly run: (payload: unknown, attempt: Attempt) => unknown;
  /** Clears some of the feature's own rows from before a time, as done jobs are. True if there may be more. */
  readonly tidy?: (context: Context, before: number) => Promise<boolean>;
}

export interface QueuedJob {
  readonly name: string;
  /** In milliseconds since 1970; at once if absent. */
  readonly runAt?: number;
}

/** How a host has its worker learn of jobs. Neither member fails. */
export interface Waker {
  /**
   * On a host where nothing polls: sees to it that a worker looks at the queue at that time or soon after. It is awaited
   * before a commit and before a lease is taken or renewed, in case this process dies.
   */
  readonly wakeAt?: (time: number) => Promise<void>;
  /** After the commit. */
  committed(jobs: readonly QueuedJob[]): Promise<void> | void;
}
