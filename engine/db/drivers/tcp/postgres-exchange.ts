import type { Client, Connection, Submittable } from "pg";
import type { Row, WriteResult } from "../../database.js";
import type { DescribedField } from "../../plain/postgres-columns.js";
import { affectedBy, type Exchange, PostgresError, type PostgresFailure } from "../postgres-statements.js";
import { ResultBuffer } from "../result-buffer.js";

/** What is sent with a statement, in the same round trip. Nothing after a failure runs, except `cleanup`. */
export interface Extras {
  /** A prepared statement that the session must have for anything to run. */
  readonly requires?: string;
  readonly before?: readonly Exchange[];
  readonly after?: readonly Exchange[];
  /** Follows the Sync at once, so that a pooler has it before it can give the session to another client. */
  readonly cleanup?: readonly Exchange[];
}

function write(connection: Connection, exchanges: readonly Exchange[]): void {
  for (const { close, name, text, values, onFields } of exchanges) {
    for (const unwanted of close) connection.close({ type: "S", name: unwanted }, true);
    if (text !== undefined) connection.parse({ name, text, types: [] }, true);
    connection.bind({ statement: name, values }, true);
    if (onFields) connection.describe({ type: "P" }, true);
    connection.execute({}, true);
  }
  connection.sync();
}

/**
 * A query class for pg, through the interface that pg-cursor uses. Rows are handed on as they come off the wire, so
 * it parses nothing, and only the application's own SQL needs a description of the columns.
 */
class Reply implements Submittable {
  private affected = 0;

  /** `ahead` counts the statements that end before the one whose result is wanted. */
  constructor(
    readonly submit: (connection: Connection) => void,
    private ahead: number,
    private readonly result: ResultBuffer,
    private readonly resolve: (result: WriteResult) => void,
    private readonly reject: (error: Error) => void,
    private readonly onFields?: Exchange["onFields"],
  ) {}

  handleRowDescription({ fields }: { fields: readonly DescribedField[] }): void {
    this.onFields?.(fields);
  }

  handleDataRow({ fields }: { fields: Row }): void {
    if (this.ahead === 0) this.result.add(fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.ahead-- === 0) this.affected = affectedBy(text);
  }

  handleEmptyQuery(): void {
    this.ahead--;
  }

  handleReadyForQuery(): void {
    this.resolve({ rows: this.result.rows, affected: this.affected });
  }

  handleError(error: Error & PostgresFailure): void {
    this.reject("severity" in error ? new PostgresError(error) : error);
  }
}

/** One round trip. It fails with a PostgresError when the server refuses anything but the cleanup. */
export function sendExchange(
  client: Client,
  exchange: Exchange,
  { requires, before = [], after = [], cleanup }: Extras,
  result: ResultBuffer,
  resolve: (result: WriteResult) => void,
  reject: (error: Error) => void,
): void {
  function submit(connection: Connection): void {
    connection.stream.cork();
    if (requires) connection.bind({ statement: requires }, true);
    write(connection, [...before, exchange, ...after]);
    if (cleanup) write(connection, cleanup);
    connection.stream.uncork();
  }
  const query = (onResult: typeof resolve, onError: typeof reject): void =>
    void client.query(new Reply(submit, before.length, result, onResult, onError, exchange.onFields));
  if (!cleanup) return query(resolve, reject);

  // pg expects one Sync for each query, so a second query, which sends nothing, takes the cleanup's reply.
  const cleanupFailed = (error: Error): void => reject(new Error(String(error)));
  const afterCleanup = (settle: () => void): void =>
    void client.query(new Reply(() => undefined, 0, new ResultBuffer(), settle, cleanupFailed));
  query(
    (value) => afterCleanup(() => resolve(value)),
    (error) => afterCleanup(() => reject(error)),
  );
}
