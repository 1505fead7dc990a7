import { DatabaseError } from "../database-error.js";
import type { DefineOptions, ResultLimit, WriteResult } from "../database.js";
import type { PlainResult, PlainStatement } from "../plain/statement.js";
import { parametersOf, type Sql, Untyped } from "../sql.js";

/** How many prepared statements a session keeps. */
export const MOST_PREPARED = 100;
/** Longer statements are bulk writes, which seldom come twice and whose plans are large. */
export const LONGEST_PREPARED = 16_384;

/** One database session, which is given one call at a time. Failures are DatabaseErrors. */
export interface Connection {
  /** False once it is closed or lost. */
  readonly alive: boolean;
  run(statement: Sql, limit?: ResultLimit): Promise<WriteResult>;
  runPlain(statement: PlainStatement, limit?: ResultLimit): Promise<PlainResult>;
  define(statement: string, options?: DefineOptions): Promise<void>;
  control(command: "begin" | "commit" | "rollback"): Promise<unknown>;
  /** Until the open transaction ends, only a wait for a lock is limited. Absent where nothing is. */
  liftTimeLimit?(lockTimeoutMs: number): Promise<void>;
  /** Fails soon if the other end has gone. Absent where it cannot have. */
  ping?(): Promise<unknown>;
  /** Hangs up, and fails the call under way. The server rolls back once that statement has ended. */
  cut?(error: Error): void;
  /** Never fails. */
  close(): Promise<void>;
}

/** A prepared statement no longer fits the tables, and has been forgotten. It did not run, and may be sent again. */
export class StaleStatement extends DatabaseError {
  constructor(message: string) {
    super("deadlock", message);
  }
}

/** Both servers take a whole number, and PostgreSQL takes 0 for no limit. */
export const lockTimeoutIn = {
  milliseconds: (ms: number): number => Math.max(1, Math.ceil(ms)),
  seconds: (ms: number): number => Math.max(1, Math.ceil(ms / 1000)),
};

export function textsOf(statement: Sql): (string | null)[] {
  return parametersOf(statement).map((value) => (value instanceof Untyped ? value.text : value));
}

export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}
