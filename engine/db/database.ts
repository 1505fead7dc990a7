import type { DatabaseError } from "./database-error.js";
import type { Dialect } from "./dialects/dialect.js";
import type { PlainResult, PlainStatement } from "./plain/statement.js";
import type { Sql } from "./sql.js";

/** Statements select text only, under distinct names; values are converted afterwards, by their declared type. */
export type Row = readonly (string | null)[];

export interface WriteResult {
  /** What the statement returned, if anything. */
  readonly rows: readonly Row[];
  /** Rows matched, changed or not. Meaningless for a statement that returns rows: count those. */
  readonly affected: number;
  /** The generated key, on a dialect with no RETURNING. */
  readonly insertId?: string;
}

/** A read that passes it is given up with an OversizedResult. Inside a transaction, that fails the transaction. */
export interface ResultLimit {
  readonly bytes?: number;
  /** Is told of the result's bytes as they arrive, and stops the read by returning false. */
  readonly take?: (bytes: number) => boolean;
  /** The caller keeps the rows that had arrived when the read was given up. */
  readonly partial?: boolean;
}

export interface TransactionOptions {
  /**
   * If given, the transaction is rolled back without waiting for `work` when its connection is lost, or when it has
   * long been idle while reads wait for a connection. Time during which this gives false does not count as idle.
   */
  readonly mayInterrupt?: () => boolean;
  /** A few statements and no custom code, so it may use a connection that is kept back from other transactions. */
  readonly brief?: boolean;
  /** Its statements have no time limit, but for each wait for a lock. The Data API keeps its own 45 s for both. */
  readonly untimed?: { readonly lockTimeoutMs: number };
}

export interface DefineOptions {
  /**
   * How long to wait for each lock before failing as "locked". MySQL rounds it up to whole seconds, and on the embedded
   * database there is nobody to wait for.
   *
   * The Data API keeps a setting only within a transaction, so there the statement is given one if it has none.
   * PostgreSQL's `concurrently` statements cannot run in one, and wait without limit; reads and writes pass them.
   * A wait that ends after the call's own 45 s fails as another kind.
   */
  readonly lockTimeoutMs?: number;
}

/** Runs statements, each on its own or all in one transaction. Failures are DatabaseErrors. */
export interface Executor {
  readonly dialect: Dialect;
  /** The largest row that `execute` can return, where there is a limit. `query` works around its own. */
  readonly maxRowBytes?: number;
  /** A SELECT. It changes nothing, so outside a transaction the driver may send it again. */
  query(statement: Sql, limit?: ResultLimit): Promise<readonly Row[]>;
  /** A write. It is sent again only when the first attempt is known not to have run. */
  execute(statement: Sql): Promise<WriteResult>;
  /** The application's own SQL, whose result says what its columns are. It may write, so it is sent as a write is. */
  runPlain(statement: PlainStatement, limit?: ResultLimit): Promise<PlainResult>;
  /** One DDL statement, with no parameters and no time limit. MySQL commits an open transaction on it. */
  define(statement: string, options?: DefineOptions): Promise<void>;
}

export interface Database extends Executor {
  /** Commits when `work` returns, and rolls back when it throws or when any of its statements has failed. */
  transaction<T>(work: (transaction: Executor) => Promise<T>, options?: TransactionOptions): Promise<T>;
  readonly embedded?: boolean;
  /** Why the embedded engine is down, while it cannot be started. It asks the database nothing. */
  readonly outage?: () => DatabaseError | undefined;
  close(): Promise<void>;
}
