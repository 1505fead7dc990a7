import { DatabaseError } from "../db/database-error.js";
import type { JobKind } from "../http/job-kind.js";
import { JobError } from "../records/services/job.js";
import type { Claim } from "./queue.js";

const LONGEST_TEXT = 2_000;
const JITTER = 0.2;
const LONGEST_ASKED_WAIT_MS = 30 * 86_400_000;

/** What administrators are shown. A database's own message can quote a row with its secrets. */
export function describeFailure(error: unknown): string {
  if (error instanceof DatabaseError && error.kind === "interrupted")
    return `${error.message} It was rolled back. Make slow calls outside the transaction.`;
  // That of the application's own SQL has been cut down to its reason.
  if (error instanceof DatabaseError && error.details.ownSql === undefined) {
    const { raised, constraint, advice } = error.details;
    const detail = raised ?? constraint ?? advice;
    return storable(`The database failed a statement (${error.kind})${detail ? `: ${detail}` : "."}`);
  }
  const { message, cause } = Object(error) as Partial<Error>;
  if (typeof message !== "string") return storable(typeof error === "string" ? error : "It threw what is no Error.");
  // "fetch failed" says nothing without its cause.
  const { code } = Object(cause) as { code?: unknown };
  return storable(typeof code === "string" && !message.includes(code) ? `${message} (${code})` : message);
}

const storable = (text: string): string => text.slice(0, LONGEST_TEXT).replaceAll(/[\0\p{Cs}]/gu, "\uFFFD");

export const isLastAttempt = ({ retries }: JobKind, { failures }: Claim): boolean => failures >= retries;

/** Undefined if the job has failed for good. Jitter keeps jobs that failed together from coming back together. */
export function retryDelayMs(kind: JobKind, claim: Claim, error: unknown): number | undefined {
  const asked = error instanceof JobError ? error : undefined;
  if (isLastAttempt(kind, claim) || asked?.retry === false) return undefined;
  const askedMs = Math.min((asked?.retryAfterSeconds ?? 0) * 1000, LONGEST_ASKED_WAIT_MS) || 0;
  return Math.max(askedMs, kind.delayMs(claim.failures + 1) * (1 + JITTER * Math.random()));
}
