import { checkServerIdentity, type ConnectionOptions, createSecureContext } from "node:tls";
import pg from "pg";
import type { TcpSettings } from "../../../config/settings.js";
import { DatabaseError } from "../../database-error.js";
import type { WriteResult } from "../../database.js";
import { postgres } from "../../dialects/postgres.js";
import { join, type Sql, sql } from "../../sql.js";
import { type Connection, lockTimeoutIn, messageOf } from "../connection.js";
import { type Exchange, PostgresError, PostgresStatements } from "../postgres-statements.js";
import { ConnectFailure, type ConnectProblem, transportProblem } from "./connect-failure.js";
import type { Engine } from "./engine.js";
import { PostgresExchange } from "./postgres-exchange.js";
import type { TlsPolicy } from "./tls.js";
import { ABANDONED_AFTER_SECONDS, GRACE_MS, lost, PING_LIMIT_MS, Wire } from "./wire.js";

function problemOf(error: Error & { code?: string }): ConnectProblem {
  if (error.code === "28P01" || /^SASL|password authentication/.test(error.message)) return "credentials";
  if (error.code === "28000") return /pg_hba/.test(error.message) ? "admission" : "credentials";
  if (error.code === "3D000" || error.code === "42501") return "database";
  if ("severity" in error) return "busy";
  if (/does not support SSL/.test(error.message)) return "noTls";
  return /error establishing an SSL/.test(error.message) ? "protocol" : transportProblem(error);
}

/** Sent as a statement, since poolers refuse most start-up parameters. */
function sessionSetup({ statementTimeoutMs, schema }: TcpSettings): Sql {
  const values = {
    TimeZone: "UTC",
    DateStyle: "ISO, YMD",
    client_encoding: "UTF8",
    standard_conforming_strings: "on",
    extra_float_digits: "3",
    default_transaction_isolation: "read committed",
    statement_timeout: String(statementTimeoutMs),
    idle_in_transaction_session_timeout: `${ABANDONED_AFTER_SECONDS}s`,
    ...(schema && { search_path: schema }),
  };
  return sql`select ${join(Object.entries(values).map(([name, value]) => sql`set_config(${name}, ${value}, false)`))}`;
}

async function setUp(connection: Connection, settings: TcpSettings): Promise<void> {
  await connection.run(sessionSetup(settings));
  if (!settings.schema) return;
  // The server takes any search path, and passes over the names in it that it does not have.
  const { rows } = await connection.run(sql`select current_schema()`);
  if (!rows[0]?.[0]) throw new ConnectFailure("schema", "No schema on the search path exists.");
}

function tlsOptions({ ca, checkHost }: TlsPolicy): ConnectionOptions {
  if (!ca) return { rejectUnauthorized: false };
  return {
    rejectUnauthorized: true,
    secureContext: createSecureContext({ ca }),
    checkServerIdentity: checkHost ? checkServerIdentity : () => undefined,
  };
}

function session(client: pg.Client, wire: Wire, settings: TcpSettings): Connection {
  const limitMs = settings.statementTimeoutMs + GRACE_MS;
  const send = (exchange: Exchange, withinMs: number | undefined): Promise<WriteResult> =>
    wire.call(withinMs, (resolve, reject) => client.query(new PostgresExchange(exchange, resolve, reject)));
  const fail = (error: unknown): never => {
    if (error instanceof PostgresError) throw wire.failed(error.classified());
    throw wire.failed(error instanceof DatabaseError ? error : lost(messageOf(error)));
  };
  const command = (text: string, withinMs: number | undefined): Promise<unknown> =>
    send({ close: [], name: "", text, values: [] }, withinMs).catch(fail);
  const statements = new PostgresStatements(settings.preparedStatements, (exchange) => send(exchange, limitMs));

  return {
    get alive() {
      return wire.alive;
    },
    run: (statement) => statements.run(statement).catch(fail),
    control: (text) => command(text === "begin" ? "begin isolation level read committed" : text, limitMs),
    ping: () => command("", PING_LIMIT_MS),
    async define(statement, { lockTimeoutMs } = {}) {
      statements.forget();
      await command("set statement_timeout = 0", limitMs);
      const limited = lockTimeoutMs !== undefined;
      try {
        if (limited) await command(`set lock_timeout = ${lockTimeoutIn.milliseconds(lockTimeoutMs)}`, limitMs);
        await send({ close: [], name: "", text: statement, values: [] }, undefined).catch((error: unknown) => {
          if (!limited || !(error instanceof PostgresError) || error.failure.code !== "55P03") fail(error);
          throw new DatabaseError("locked", messageOf(error));
        });
      } finally {
        // This fails only on a lost connection, or in a failed transaction, whose rollback restores the limit.
        await command(`set statement_timeout = ${settings.statementTimeoutMs}`, limitMs).catch(() => undefined);
        if (limited) await command("reset lock_timeout", limitMs).catch(() => undefined);
      }
    },
    close: () => wire.close(() => void client.end()),
  };
}

export const engine: Engine = {
  dialect: postgres,
  connector(settings, policy) {
    const ssl = policy && tlsOptions(policy);
    const { host, port, database } = settings;
    return async ({ user, password }, useTls) => {
      const wire = new Wire();
      const client = new pg.Client({
        host,
        port,
        database,
        user,
        // As a function, an empty password does not send pg looking in PGPASSWORD and ~/.pgpass.
        password: () => password,
        ssl: (useTls && ssl) || false,
        application_name: "haricot",
        stream: () => wire.socket,
      });
      client.on("error", (error) => wire.cut(lost(error.message)));
      try {
        await wire.call(settings.connectTimeoutMs, (resolve, reject) => void client.connect().then(resolve, reject));
      } catch (error) {
        wire.cut();
        throw new ConnectFailure(problemOf(error as Error), messageOf(error) || "The connection was refused.");
      }
      wire.limitResults(client.connection.stream);
      const connection = session(client, wire, settings);
      await setUp(connection, settings).catch((error: unknown) => {
        wire.cut();
        throw error instanceof ConnectFailure ? error : new ConnectFailure("busy", messageOf(error));
      });
      return connection;
    };
  },
};
