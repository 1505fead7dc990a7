import type { Connection as Client, FieldPacket, Query, QueryError, ResultSetHeader } from "mysql2";
import type { TcpSettings } from "../../../config/settings.js";
import { DatabaseError } from "../../database-error.js";
import type { ResultLimit, Row, WriteResult } from "../../database.js";
import { mysql, STRICT_SQL_MODE } from "../../dialects/mysql.js";
import { withMysqlSettings } from "../../plain/session-zone.js";
import type { PlainResult, PlainStatement } from "../../plain/statement.js";
import type { Sql } from "../../sql.js";
import { type Connection, lockTimeoutIn, LONGEST_PREPARED, textsOf } from "../connection.js";
import { ResultBuffer } from "../result-buffer.js";
import { type ResultShape, shapeOf } from "./mysql-plain.js";
import { ABANDONED_AFTER_SECONDS, GRACE_MS, lost, PING_LIMIT_MS, type Wire } from "./wire.js";

/** The statement cannot be prepared, the server has too many, or its tables keep changing. In each case it did not run. */
const NOT_PREPARED = new Set([1295, 1390, 1461, 1615]);
const LOCK_WAIT_TIMEOUT = 1205;
/** MySQL's own default, one year. */
const NO_LOCK_LIMIT_SECONDS = 31_536_000;

/** Each server runs its own kind of versioned comment and skips the other's. MySQL's limit covers SELECT only. */
function timeLimits(ms: number, lockMs = ms || NO_LOCK_LIMIT_SECONDS * 1000): string {
  const lockSeconds = lockTimeoutIn.seconds(lockMs);
  return (
    `lock_wait_timeout = ${lockSeconds}, innodb_lock_wait_timeout = ${lockSeconds}` +
    ` /*M! , max_statement_time = ${ms / 1000} */ /*!50708 , max_execution_time = ${ms} */`
  );
}

/** Statements select text, but a bare number or a binary string comes out of mysql2 as something else. */
function asText(row: unknown[]): Row {
  for (let i = 0; i < row.length; i++) {
    const value = row[i];
    if (value !== null && typeof value !== "string") row[i] = (value as number | Buffer).toString();
  }
  return row as Row;
}

function resultOf(rows: readonly Row[], header?: ResultSetHeader): WriteResult {
  if (!header) return { rows, affected: rows.length };
  const { affectedRows, insertId } = header;
  // mysql2 reads the key as signed.
  const key = BigInt.asUintN(64, BigInt(insertId));
  return { rows: [], affected: Number(affectedRows), insertId: key === 0n ? undefined : String(key) };
}

export async function startMysqlSession(client: Client, wire: Wire, settings: TcpSettings): Promise<Connection> {
  const usualLimitMs = settings.statementTimeoutMs + GRACE_MS;
  let limitMs: number | undefined = usualLimitMs;
  const send = (
    withinMs: number | undefined,
    start: () => Query,
    limit?: ResultLimit,
    rowOf: (row: never[]) => Row | undefined = asText,
  ): Promise<WriteResult> => {
    const result = new ResultBuffer(limit);
    let header: ResultSetHeader | undefined;
    return wire.call(
      withinMs,
      (resolve, reject) =>
        start()
          .on("result", (given: unknown) => {
            const row = Array.isArray(given) ? rowOf(given as never[]) : void (header = given as ResultSetHeader);
            if (row) result.add(row);
          })
          .on("error", reject)
          .on("end", () => resolve(resultOf(result.rows, header))),
      result,
    );
  };
  const fail = (error: QueryError): never => {
    if (error instanceof DatabaseError) throw wire.failed(error);
    const { sqlState, errno, message } = error;
    if (!sqlState) throw wire.failed(lost(message));
    // The server hangs up after an oversized packet.
    if (error.fatal || errno === 1153) wire.cut();
    throw wire.failed(mysql.classify({ sqlState, errorNumber: errno, message }));
  };
  const command = (text: string, withinMs: number | undefined, limit?: ResultLimit): Promise<WriteResult> =>
    send(withinMs, () => client.query(text), limit).catch(fail);

  // The pieces are joined here because mysql2 would take a question mark in a quoted name for a placeholder.
  function runAsText(statement: Sql, limit?: ResultLimit): Promise<WriteResult> {
    const literals = textsOf(statement).map((value) => client.escape(value));
    return command(statement.strings.map((piece, i) => piece + (literals[i] ?? "")).join(""), limitMs, limit);
  }

  async function runPlain(statement: PlainStatement, limit?: ResultLimit): Promise<PlainResult> {
    const sql = statement.timeZone === "UTC" ? statement.text : withMysqlSettings(statement);
    // A procedure may give several results, of which the first counts.
    const shapes: ResultShape[] = [];
    const rows: Row[] = [];
    const start = (): Query =>
      client.query({ sql, typeCast: false }).on("fields", (fields: unknown) => {
        if (!fields) return;
        shapes.push(shapeOf(fields as FieldPacket[]));
        // mysql2 goes on to compile a parser, and would hang up on a name such as `__proto__`.
        for (const field of fields as FieldPacket[]) field.name = "";
      });
    const rowOf = (cells: (Buffer | null)[]): Row | undefined => {
      const row = shapes.length === 1 ? shapes[0]?.rowOf(cells) : undefined;
      if (row) rows.push(row);
      return row;
    };
    const result = await send(limitMs, start, limit, rowOf).catch(fail);
    return { ...result, columns: shapes[0]?.columns ?? [], rows };
  }

  async function restoreLimits(): Promise<void> {
    limitMs = usualLimitMs;
    await command(`set ${timeLimits(settings.statementTimeoutMs)}`, limitMs).catch(() => wire.cut());
  }

  await command("set session transaction isolation level read committed", limitMs);
  await command(
    "set names utf8mb4, time_zone = '+00:00', autocommit = 1," +
      ` sql_mode = '${STRICT_SQL_MODE}',` +
      ` wait_timeout = ${ABANDONED_AFTER_SECONDS}, ${timeLimits(settings.statementTimeoutMs)}`,
    limitMs,
  );

  return {
    get alive() {
      return wire.alive;
    },
    run(statement, limit) {
      const text = statement.sql;
      // A search has its pattern in its text, so it would only push other statements out.
      const isWorthKeeping = text.length <= LONGEST_PREPARED && !text.includes(" regexp ");
      if (!settings.preparedStatements || !isWorthKeeping) return runAsText(statement, limit);
      return send(limitMs, () => client.execute(text, textsOf(statement)), limit).catch((error: QueryError) =>
        NOT_PREPARED.has(error.errno ?? 0) ? runAsText(statement, limit) : fail(error),
      );
    },
    runPlain,
    control: (text) => (limitMs === undefined ? command(text, limitMs).finally(restoreLimits) : command(text, limitMs)),
    async liftTimeLimit(lockTimeoutMs) {
      await command(`set ${timeLimits(0, lockTimeoutMs)}`, limitMs);
      limitMs = undefined;
    },
    ping: () => command("do 0", PING_LIMIT_MS),
    async define(statement, { lockTimeoutMs } = {}) {
      await command(`set ${timeLimits(0, lockTimeoutMs)}`, limitMs);
      try {
        await send(undefined, () => client.query(statement)).catch((error: QueryError) => {
          if (lockTimeoutMs === undefined || error.errno !== LOCK_WAIT_TIMEOUT) fail(error);
          throw new DatabaseError("locked", error.message);
        });
      } finally {
        await restoreLimits();
      }
    },
    cut: (error) => wire.cut(error),
    close: () => wire.close(() => client.end(() => undefined)),
  };
}
