// On a direct connection, settings and prepared statements stay with the server's session. A pooler may give each
// transaction another session, and shares them with other clients, so behind one nothing outlives its transaction.
import type { Client } from "pg";
import type { TcpSettings } from "../../../config/settings.js";
import { DatabaseError } from "../../database-error.js";
import type { DefineOptions, ResultLimit, Row, WriteResult } from "../../database.js";
import { type DescribedField, PostgresColumns } from "../../plain/postgres-columns.js";
import { postgresZone } from "../../plain/session-zone.js";
import type { PlainResult, PlainStatement } from "../../plain/statement.js";
import type { Sql } from "../../sql.js";
import { type Connection, messageOf, MOST_PREPARED } from "../connection.js";
import { type Exchange, PostgresError, PostgresStatements, unnamed } from "../postgres-statements.js";
import { ResultBuffer } from "../result-buffer.js";
import { ConnectFailure } from "./connect-failure.js";
import type { Pooler } from "./pooler.js";
import { type Extras, sendExchange } from "./postgres-exchange.js";
import {
  aroundDdl,
  aroundDdlInTransaction,
  BEGIN,
  COMMIT,
  ddlLimits,
  type SessionValues,
  sessionValues,
  setFor,
} from "./postgres-settings.js";
import { GRACE_MS, lost, PING_LIMIT_MS, type Wire } from "./wire.js";

const NO_SUCH_STATEMENT = "26000";
const LOCK_NOT_AVAILABLE = "55P03";
/** Every database that Haricot has migrated has this table. */
const SEES_OWN_TABLES = "cast(to_regclass('haricot_lease') is not null as text)";

const hasCode = (error: unknown, code: string): boolean =>
  error instanceof PostgresError && error.failure.code === code;

/** The statement reached a session other than the one that was set up, and did not run. */
class WrongSession extends Error {}

export async function startPostgresSession(
  client: Client,
  wire: Wire,
  settings: TcpSettings,
  pooler: Pooler,
): Promise<Connection> {
  const limitMs = settings.statementTimeoutMs + GRACE_MS;
  const values = sessionValues(settings);
  const forTransaction = setFor("transaction", values);
  // One less, since the marker is a prepared statement too.
  const prepared = new PostgresStatements(MOST_PREPARED - 1, sendDirect);
  const unprepared = new PostgresStatements(0, sendPooled);
  /** An empty prepared statement, which only the session that was set up has. */
  const marker = prepared.newName();
  let inTransaction = false;
  /** The limits of an open transaction that has no time limit. */
  let lifted: SessionValues | undefined;

  const sendWithin = (withinMs: number | undefined, exchange: Exchange, extras: Extras): Promise<WriteResult> => {
    const result = new ResultBuffer(exchange.limit);
    return wire.call(
      withinMs,
      (resolve, reject) => sendExchange(client, exchange, extras, result, resolve, reject),
      result,
    );
  };
  const send = (exchange: Exchange, extras: Extras = {}): Promise<WriteResult> =>
    sendWithin(lifted ? undefined : limitMs, exchange, extras);
  const fail = (error: unknown): never => {
    if (error instanceof PostgresError) throw wire.failed(error.classified());
    throw wire.failed(error instanceof DatabaseError ? error : lost(messageOf(error)));
  };

  /** Detects a pooler that passed for the server. A prepared statement needs no marker: only this session has it. */
  function sendDirect(exchange: Exchange, around: Extras = {}): Promise<WriteResult> {
    if (inTransaction) return send(exchange, around);
    return send(exchange, { ...around, requires: exchange.text === undefined ? undefined : marker }).catch(
      (error: unknown) => {
        throw hasCode(error, NO_SUCH_STATEMENT) ? new WrongSession() : error;
      },
    );
  }

  function sendPooled(exchange: Exchange, { before = [], after = [] }: Extras = {}): Promise<WriteResult> {
    if (inTransaction) return send(exchange, { before, after });
    return send(exchange, { before: [BEGIN, forTransaction, ...before], after: [...after, COMMIT] }).catch(
      async (error: unknown) => {
        if (error instanceof PostgresError) await send(unnamed("rollback")).catch(() => wire.cut());
        throw error;
      },
    );
  }

  function directOrPooled<T>(direct: () => Promise<T>, pooled: () => Promise<T>): Promise<T> {
    if (pooler.present) return pooled().catch(fail);
    return direct().catch((error: unknown) => {
      if (!(error instanceof WrongSession)) return fail(error);
      pooler.notice();
      return pooled().catch(fail);
    });
  }

  const run = (statement: Sql, limit?: ResultLimit): Promise<WriteResult> =>
    directOrPooled(
      () => prepared.run(statement, limit),
      () => unprepared.run(statement, limit),
    );

  const sendOnce = (exchange: Exchange, around?: Extras): Promise<WriteResult> =>
    directOrPooled(
      () => sendDirect(exchange, around),
      () => sendPooled(exchange, around),
    );
  const columns = new PostgresColumns(async (text) => (await sendOnce(unnamed(text))).rows);

  async function runPlain({ text, timeZone, runsCode }: PlainStatement, limit?: ResultLimit): Promise<PlainResult> {
    let fields: readonly DescribedField[] = [];
    const inZone = (zone: string): Exchange[] =>
      timeZone === "UTC" ? [] : [setFor("transaction", { TimeZone: postgresZone(zone) })];
    // Outside a transaction, the pool closes a connection that has run code.
    const restore = runsCode && inTransaction ? [pooler.present ? forTransaction : setFor("session", values)] : [];
    if (runsCode && lifted) restore.push(setFor("transaction", lifted));
    const { rows, affected } = await sendOnce(
      { ...unnamed(text), limit, onFields: (described) => (fields = described) },
      { before: inZone(timeZone), after: [...inZone("UTC"), ...restore] },
    );
    return { columns: await columns.of(fields), rows, affected };
  }

  async function control(command: "begin" | "commit" | "rollback"): Promise<void> {
    if (command !== "begin") {
      inTransaction = false;
      await send(unnamed(command))
        .finally(() => (lifted = undefined))
        .catch(fail);
      return;
    }
    await directOrPooled(
      () => sendDirect(BEGIN),
      // A failure here may leave a transaction open, which nobody would end.
      () => send(BEGIN, { after: [forTransaction] }).catch((error: unknown) => fail(lost(messageOf(error)))),
    );
    inTransaction = true;
  }

  async function define(statement: string, options: DefineOptions = {}): Promise<void> {
    prepared.forget();
    const extras = inTransaction
      ? aroundDdlInTransaction({ ...values, ...lifted }, options)
      : aroundDdl(values, options);
    await sendWithin(undefined, unnamed(statement), extras).catch((error: unknown) => {
      if (options.lockTimeoutMs === undefined || !hasCode(error, LOCK_NOT_AVAILABLE)) fail(error);
      throw new DatabaseError("locked", messageOf(error));
    });
  }

  const firstRow = ({ rows }: WriteResult): Row => rows[0] ?? [];
  const [pid, sawOwnTables] = await send(unnamed(`select pg_backend_pid(), ${SEES_OWN_TABLES}`)).then(firstRow, fail);
  // A pooler greets its clients with a process id of its own making.
  if (pid !== String((client as Client & { processID?: number }).processID)) pooler.notice();

  const check = unnamed(`select current_schema(), ${SEES_OWN_TABLES}`);
  const setUp = pooler.present
    ? sendPooled(check)
    : send(check, { before: [setFor("session", values), { ...unnamed(""), name: marker }] });
  const [schema, seesOwnTables] = await setUp.then(firstRow, fail);
  // The server takes any search path, and passes over the names in it that it does not have.
  if (settings.schema && !schema) throw new ConnectFailure("schema", "No schema on the search path exists.");
  // The pooler or another of its clients may have set that path. A wrong guess would serve empty tables, or another's.
  if (!settings.schema && sawOwnTables === "true" && seesOwnTables !== "true") {
    throw new ConnectFailure("searchPath", "The session came with a search path that is not the default.");
  }

  return {
    get alive() {
      return wire.alive;
    },
    run,
    runPlain,
    control,
    async liftTimeLimit(lockTimeoutMs) {
      lifted = ddlLimits({ lockTimeoutMs });
      await send(setFor("transaction", lifted)).catch(fail);
    },
    define,
    ping: () => sendWithin(PING_LIMIT_MS, unnamed(""), {}).catch(fail),
    cut: (error) => wire.cut(error),
    close: () => wire.close(() => void client.end()),
  };
}
