import type { RequestContext } from "./request-context.js";

/** What a job's `run` is given. Its `records` acts as the system, and there is no `user`. */
export interface JobContext extends RequestContext {
  readonly job: {
    /** The same in every attempt, so it can serve another system as an idempotency key. */
    readonly id: string;
    /** 1 for the first. */
    readonly attempt: number;
    /** When it was first due. For a schedule, the time that it stands for. */
    readonly runAt: Date;
  };
  /** Aborted at the time limit, when the server stops, and when another worker has taken the job over. */
  readonly signal: AbortSignal;
}

export interface Job<Payload = void> {
  /** Stored with each queued job, so it must stay the same from one deploy to the next. */
  readonly name: string;
  /** How often it is run again after an error; 10 by default. */
  readonly retries?: number;
  /** The wait before the first retry; 1 by default. Each later wait is three times as long, up to six hours. */
  readonly retryDelaySeconds?: number;
  /** For each attempt; 300 by default. */
  readonly timeoutSeconds?: number;
  /** Its writes commit together with its completion, and so happen once. */
  readonly transactional?: boolean;
  /** How many of these jobs one server runs at a time. */
  readonly concurrency?: number;
  /** A cron expression, such as "0 2 * * *". */
  readonly schedule?: string;
  /** Of the schedule, such as "Europe/Berlin"; UTC by default. */
  readonly timeZone?: string;
  run(payload: Payload, context: JobContext): unknown;
}

/**
 * Declares work that runs outside a request. List it in `defineApp({ jobs })`.
 *
 * @example export const remind = defineJob<{ id: number }>({ name: "remind", async run({ id }, { records }) {} });
 */
export function defineJob<Payload = void>(job: Job<Payload>): Job<Payload> {
  return job;
}

export interface EnqueueOptions {
  /** By default at once. */
  readonly runAt?: Date;
  /** A job of the same name and key that has not started yet takes this payload and time, and none is added. */
  readonly key?: string;
}

/** Queues a job, in the open transaction if there is one. */
export type Enqueue = <Payload>(
  job: Job<Payload>,
  ...rest: undefined extends Payload
    ? [payload?: NoInfer<Payload>, options?: EnqueueOptions]
    : [payload: NoInfer<Payload>, options?: EnqueueOptions]
) => Promise<void>;

interface JobErrorOptions {
  /** False fails the job at once, however many retries it has left. */
  readonly retry?: boolean;
  /** The least wait before the next attempt. */
  readonly retryAfterSeconds?: number;
  readonly cause?: unknown;
}

/**
 * A failure of a job that says whether and when to try again.
 *
 * @example throw new JobError("The customer has no address.", { retry: false });
 */
export class JobError extends Error {
  override readonly name = "JobError";
  readonly retry: boolean;
  readonly retryAfterSeconds: number;

  constructor(message: string, { retry = true, retryAfterSeconds = 0, ...options }: JobErrorOptions = {}) {
    super(message, options);
    this.retry = retry;
    this.retryAfterSeconds = retryAfterSeconds;
  }
}
