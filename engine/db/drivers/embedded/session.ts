import { protocol } from "@electric-sql/pglite";
import { DatabaseError } from "../../database-error.js";
import type { ResultLimit, WriteResult } from "../../database.js";
import { type DescribedField, PostgresColumns } from "../../plain/postgres-columns.js";
import { postgresZone } from "../../plain/session-zone.js";
import type { PlainResult, PlainStatement } from "../../plain/statement.js";
import { type Connection, MOST_PREPARED } from "../connection.js";
import { affectedBy, type Exchange, PostgresError, PostgresStatements, unnamed } from "../postgres-statements.js";
import { ResultBuffer } from "../result-buffer.js";
import type { EmbeddedPostgres, EmbeddedFailure } from "./postgres.js";

const { serialize, messages, Parser } = protocol;

/** PGlite's own `query` converts values by their type, and takes five trips into the engine where this takes one. */
async function send(engine: EmbeddedPostgres, exchange: Exchange): Promise<WriteResult> {
  const { close, name, text, values, limit, onFields } = exchange;
  if (text?.includes("\0")) throw new DatabaseError("badValue", "A statement cannot hold a NUL character.");
  const request = Buffer.concat([
    ...close.map((unwanted) => serialize.close({ type: "S", name: unwanted })),
    ...(text === undefined ? [] : [serialize.parse({ name, text })]),
    serialize.bind({ statement: name, values }),
    ...(onFields ? [serialize.describe({ type: "P" })] : []),
    serialize.execute({}),
    serialize.sync(),
  ]);
  const result = new ResultBuffer(limit);
  const parser = new Parser();
  let affected = 0;
  let failure: Error | undefined;
  await engine.exchange(request, (chunk) => {
    // The engine cannot be stopped halfway, so what it sends past the limit is dropped.
    if (failure) return;
    // A copy, since the chunk lies in the engine's own memory.
    parser.parse(new Uint8Array(chunk), (message) => {
      if (message instanceof messages.DataRowMessage) result.add(message.fields);
      else if (message instanceof messages.CommandCompleteMessage) affected = affectedBy(message.text);
      else if (message instanceof messages.RowDescriptionMessage) onFields?.(message.fields);
      else if (message instanceof messages.DatabaseError) failure ??= new PostgresError(message);
    });
    if (!result.receive(chunk.length)) failure ??= result.oversized();
  });
  if (failure) throw failure;
  return { rows: result.rows, affected };
}

/**
 * The engine's only session. Whoever opened the engine closes it. `onFailure` is called once if the engine fails, and
 * gives the error to throw.
 */
export async function startEmbeddedSession(
  engine: EmbeddedPostgres,
  onFailure: (failure: EmbeddedFailure) => Error,
): Promise<Connection> {
  let ended: Error | undefined;
  const attempt = (exchange: Exchange): Promise<WriteResult> =>
    send(engine, exchange).catch((error: unknown) => {
      throw engine.failure ? (ended ??= onFailure(engine.failure)) : error;
    });
  const statements = new PostgresStatements(MOST_PREPARED, attempt);
  const command = (text: string, more?: Partial<Exchange>): Promise<WriteResult> =>
    attempt({ ...unnamed(text), ...more }).catch((error: unknown) => {
      throw error instanceof PostgresError ? error.classified() : error;
    });
  const setUp = (zone = "UTC"): Promise<unknown> =>
    command("select set_config('TimeZone', $1, false), set_config('DateStyle', 'ISO, YMD', false)", { values: [zone] });
  await setUp();
  const columns = new PostgresColumns(async (text) => (await command(text)).rows);

  async function runPlain({ text, timeZone, runsCode }: PlainStatement, limit?: ResultLimit): Promise<PlainResult> {
    let fields: readonly DescribedField[] = [];
    if (timeZone !== "UTC") await setUp(postgresZone(timeZone));
    try {
      const { rows, affected } = await command(text, { limit, onFields: (described) => (fields = described) });
      return { columns: await columns.of(fields), rows, affected };
    } finally {
      // A failed transaction refuses these, and its rollback does the same.
      if (runsCode) await command("reset all").catch(() => undefined);
      if (runsCode || timeZone !== "UTC") await setUp().catch(() => undefined);
    }
  }

  return {
    get alive() {
      return !engine.failure;
    },
    run: (statement, limit) => statements.run(statement, limit),
    runPlain,
    control: (text) => command(text),
    async define(statement) {
      statements.forget();
      await command(statement);
    },
    close: () => Promise.resolve(),
  };
}
