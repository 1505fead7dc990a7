// What the stack, the writers and the worker agree on.

/** The stack sets these: the worker's ARN, and that of the role under which Scheduler invokes it. */
export const WORKER_VARIABLES = { functionArn: "HARICOT_WORKER_ARN", roleArn: "HARICOT_WAKE_ROLE_ARN" } as const;

/** How many invocations of the worker may run jobs at once. */
export const WORKERS_VARIABLE = "HARICOT_WORKERS";
export const DEFAULT_WORKERS = 4;

/** How the names of schedules begin. Each ends in its minute, so that all who need that minute share one. */
export const SCHEDULE_PREFIXES = { wakeUp: "at-", reminder: "again-" } as const;

/** The worker's event. It names no job, so a spare one does no harm. */
export interface WakeUp {
  /** From Scheduler: the minute that it was set for, in milliseconds since 1970. */
  readonly minute?: number;
  /** From the worker itself: how many invocations in a row have each woken the next. */
  readonly hops?: number;
}

const MINUTE_MS = 60_000;
/** Reports differ on what Scheduler does with a time that has passed when the call arrives. */
export const LEAD_MS = MINUTE_MS;
/** The worker waits out this much. A time on the minute, worked out a moment late, then keeps its minute. */
const EARLY_MS = 5_000;

/** Scheduler fires anywhere within a minute, so this is the first that does not begin before the time. */
export function minuteOf(time: number): number {
  return Math.ceil((time - EARLY_MS) / MINUTE_MS) * MINUTE_MS;
}

/** The minute in which to wake the worker for that time. What is years off shares one, whose worker sets the next. */
export function wakingMinute(time: number, now = Date.now()): number {
  const horizon = Date.UTC(new Date(now).getUTCFullYear() + 2, 0);
  return minuteOf(Math.min(Math.max(time, now + LEAD_MS + EARLY_MS), horizon));
}

/** Of its time, what the worker keeps back to save outcomes and to see to its next wake-up. */
export const windDownMs = (timeoutMs: number): number => Math.min(20_000, timeoutMs / 2);
