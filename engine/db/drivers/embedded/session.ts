import { type PGlite, protocol } from "@electric-sql/pglite";
import { LIMITS } from "../../../model/limits.js";
import { DatabaseError, oversizedResult } from "../../database-error.js";
import type { Row, WriteResult } from "../../database.js";
import { type Connection, messageOf, MOST_PREPARED } from "../connection.js";
import { affectedBy, type Exchange, PostgresError, PostgresStatements, unnamed } from "../postgres-statements.js";

const { serialize, messages, Parser } = protocol;

/** The engine cannot be stopped halfway, so what it sends past the limit is dropped. */
async function answerTo(engine: PGlite, request: Uint8Array): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const onRawData = (chunk: Uint8Array): void => {
    // A copy, since the chunk lies in the engine's own memory.
    if ((bytes += chunk.length) <= LIMITS.resultBytes) chunks.push(Buffer.from(chunk));
  };
  await engine.execProtocolRawStream(request, { syncToFs: false, onRawData }).catch((error: unknown) => {
    throw new DatabaseError("unavailable", `The embedded database failed: ${messageOf(error)}`);
  });
  if (bytes > LIMITS.resultBytes) throw oversizedResult();
  return Buffer.concat(chunks);
}

/** PGlite's own `query` converts values by their type, and takes five trips into the engine where this takes one. */
async function send(engine: PGlite, { close, name, text, values }: Exchange): Promise<WriteResult> {
  if (text?.includes("\0")) throw new DatabaseError("badValue", "A statement cannot hold a NUL character.");
  const request = Buffer.concat([
    ...close.map((unwanted) => serialize.close({ type: "S", name: unwanted })),
    ...(text === undefined ? [] : [serialize.parse({ name, text })]),
    serialize.bind({ statement: name, values }),
    serialize.execute({}),
    serialize.sync(),
  ]);
  const rows: Row[] = [];
  let affected = 0;
  new Parser().parse(await answerTo(engine, request), (message) => {
    if (message instanceof messages.DataRowMessage) rows.push(message.fields);
    else if (message instanceof messages.CommandCompleteMessage) affected = affectedBy(message.text);
    else if (message instanceof messages.DatabaseError) throw new PostgresError(message);
  });
  return { rows, affected };
}

/** The engine's only session. Whoever opened the engine closes it. */
export async function startEmbeddedSession(engine: PGlite): Promise<Connection> {
  const statements = new PostgresStatements(MOST_PREPARED, (exchange) => send(engine, exchange));
  const command = (text: string): Promise<unknown> =>
    send(engine, unnamed(text)).catch((error: unknown) => {
      throw error instanceof PostgresError ? error.classified() : error;
    });
  await command("select set_config('TimeZone', 'UTC', false), set_config('DateStyle', 'ISO, YMD', false)");

  return {
    alive: true,
    run: (statement) => statements.run(statement),
    control: command,
    async define(statement) {
      statements.forget();
      await command(statement);
    },
    close: () => Promise.resolve(),
  };
}
