import type { Row } from "./database.js";
import { withoutValues } from "./without-values.js";

/** What went wrong, in terms that are the same on every driver. */
export type FailureKind =
  | "unique"
  | "foreignKey"
  | "notNull"
  | "check"
  /** A value that the column cannot hold or be compared with. */
  | "badValue"
  /** A deadlock or serialisation failure: the transaction is rolled back, and may be run again. */
  | "deadlock"
  | "timeout"
  /** DDL gave up waiting for a lock, as its `lockTimeoutMs` asked. */
  | "locked"
  /** An idle transaction was rolled back, to let waiting reads have its connection. */
  | "interrupted"
  /** The host's time for the request ran out. A write outside a transaction, or a commit, may still take effect. */
  | "outOfTime"
  /** A result past the limit, which was given up. */
  | "oversized"
  /** No connection, a lost one, or a database that is still waking. */
  | "unavailable"
  | "missingTable"
  | "missingColumn"
  | "other";

interface FailureDetails {
  readonly constraint?: string;
  readonly columns?: readonly string[];
  /** The constraint compares rows with each other. */
  readonly excludes?: boolean;
  /** The message with which a trigger or a function has refused the statement. */
  readonly raised?: string;
  /** The table's rules do not allow a statement of this form. */
  readonly hasRules?: boolean;
  readonly diskFull?: boolean;
  /** The fault is in a trigger or function of the database, which did not mean to refuse anything. */
  readonly inTrigger?: boolean;
  /** The statement takes a column or a value to be of another type than it is. */
  readonly mistyped?: boolean;
  /** The table, or the user's privileges, do not allow a statement of this form. */
  readonly unsupported?: boolean;
  /** The statement ran, and what failed is the reading of its result. */
  readonly hasRun?: boolean;
  /** The application's own SQL, without its values, if that is what failed. */
  readonly ownSql?: string;
  /** Seconds. */
  readonly retryAfter?: number;
  /** For the operator: one sentence that names the variable to mend. It never holds a password. */
  readonly advice?: string;
}

/** Its message is the database's own, less the values that it quotes. It is for the log, and belongs in no response. */
export class DatabaseError extends Error {
  override readonly name = "DatabaseError";

  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(withoutValues(kind, message));
  }
}

export function failedWith(error: unknown, ...kinds: FailureKind[]): boolean {
  return error instanceof DatabaseError && kinds.includes(error.kind);
}

/** A read through relations can repeat one long value until no process could hold the result. */
export class OversizedResult extends DatabaseError {
  constructor(
    readonly limitBytes: number,
    /** The result's first rows, which had arrived whole. */
    readonly rows: readonly Row[] = [],
  ) {
    super("oversized", `A statement's result is larger than the limit of ${limitBytes} bytes.`);
  }
}
