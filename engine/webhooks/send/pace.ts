// When a message is tried again, and when its endpoint is left alone.
import type { Tried } from "./attempt.js";

const [SECOND, MINUTE, HOUR] = [1_000, 60_000, 3_600_000];
/** Those that Standard Webhooks suggests: ten attempts in a little over three days. */
const WAITS_MS = [5 * SECOND, 5 * MINUTE, 30 * MINUTE, ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR)];
const JITTER = 0.1;
const LONGEST_ASKED_WAIT_MS = 24 * HOUR;
const LONGEST_ASKED_PAUSE_MS = HOUR;
const LONGEST_PAUSE_MS = 5 * MINUTE;
const OVERLOADED = [429, 502, 503, 504];

export const LASTING_FAILURE_MS = 72 * HOUR;

/** Retry-After holds seconds or a date. Anything else asks for nothing. */
export function askedWaitMs(header = "", now = Date.now()): number {
  const waitMs = /^\d+$/.test(header)
    ? Number(header) * SECOND
    : header.endsWith(" GMT")
      ? Date.parse(header) - now
      : 0;
  return Math.min(Math.max(waitMs || 0, 0), LONGEST_ASKED_WAIT_MS);
}

/** After that many failures. Undefined once there is no attempt left. */
export function retryWaitMs(failures: number, { retryAfter }: Tried): number | undefined {
  const waitMs = WAITS_MS[failures - 1];
  return waitMs && Math.round(Math.max(askedWaitMs(retryAfter), waitMs * (1 + JITTER * Math.random())));
}

/**
 * How long an endpoint gets no message after these attempts. One that is overloaded or out of reach is left alone for a
 * tenth of the time that it has been failing, so that a backlog does not use up its attempts on it.
 */
export function pauseMs(round: readonly Tried[], failingForMs: number): number {
  const strained = round.filter(({ attempt: { status } }) => status === null || OVERLOADED.includes(status));
  const askedMs = Math.max(0, ...strained.map(({ retryAfter }) => askedWaitMs(retryAfter)));
  const isDown = strained.length === round.length || strained.some(({ attempt }) => attempt.status === 429);
  const ownMs = isDown ? Math.min(Math.max(Math.round(failingForMs / 10), SECOND), LONGEST_PAUSE_MS) : 0;
  return Math.max(Math.min(askedMs, LONGEST_ASKED_PAUSE_MS), ownMs);
}
