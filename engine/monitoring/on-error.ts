import { type Log, stackOf } from "../log.js";
import { LIMITS } from "../model/limits.js";
import type { SignedInUser } from "../model/rules.js";
import { waitAtMost } from "./wait-at-most.js";

interface FailedRequest {
  /** The response's `X-Request-Id`, which the log has too. */
  readonly id: string;
  readonly method: string;
  /** With no query string, and with `***` in place of a secret. */
  readonly path: string;
  readonly user?: SignedInUser;
  readonly job?: undefined;
}

interface FailedJob {
  /** The job's. */
  readonly id: string;
  readonly method?: undefined;
  readonly path?: undefined;
  readonly user?: undefined;
  readonly job: {
    readonly id: string;
    readonly name: string;
    /** From 1. */
    readonly attempt: number;
    /** The job has failed for good, and is not tried again by itself. */
    readonly isLastAttempt: boolean;
  };
}

/** The request that met an error or, where `job` is set, the attempt at a job. */
export type ErrorSource = FailedRequest | FailedJob;

export type OnError = (error: unknown, request: ErrorSource) => unknown;

const underWay = new Set<Promise<void>>();

/** Returns at once, whatever `onError` does. */
export function callOnError(onError: OnError, error: unknown, source: ErrorSource, log: Log): void {
  const call = Promise.resolve()
    .then(() => onError(error, source))
    .catch((failure: unknown) => log.warn("onError has failed.", { error: stackOf(failure) }));
  const ended = waitAtMost(LIMITS.reportSeconds * 1000, call).then((isInTime) => {
    underWay.delete(ended);
    if (!isInTime) log.warn(`onError has not ended within ${LIMITS.reportSeconds} s, and is no longer awaited.`);
  });
  underWay.add(ended);
}

/** Each of these ends within the limit, and none fails. */
export const errorReports = (): Promise<void>[] => [...underWay];
