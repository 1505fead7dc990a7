import type { ExecuteStatementResponse } from "@aws-sdk/client-rds-data";
import type { DataApiSettings } from "../../../config/settings.js";
import type { CurrentCutoff } from "../../cutoff.js";
import type { Database, DefineOptions, Executor, ResultLimit, Row, WriteResult } from "../../database.js";
import type { Dialect } from "../../dialects/dialect.js";
import { mysqlAtAnyIsolation } from "../../dialects/mysql.js";
import { postgres } from "../../dialects/postgres.js";
import type { PlainResult, PlainStatement } from "../../plain/statement.js";
import type { Sql } from "../../sql.js";
import { ResultBuffer } from "../result-buffer.js";
import { Cluster } from "./cluster.js";
import { marked, strictOnMysql } from "./comments.js";
import { define } from "./define.js";
import { ResultTooLarge } from "./failures.js";
import { canBeGuarded, MAX_ROW_BYTES, unguarded } from "./large-results/guard.js";
import { guardOnMysql } from "./large-results/mysql-guard.js";
import { readInStretches } from "./large-results/mysql.js";
import { guardOnPostgres, readThroughCursor } from "./large-results/postgres.js";
import { defineWithLockTimeout } from "./lock-timeout.js";
import { runFromVariable } from "./long-statements/mysql.js";
import { runFromSetting } from "./long-statements/postgres.js";
import type { Route } from "./plain.js";
import { fitsOneRequest, rowsOf, type Run, type Send, textOf, toStatement } from "./statement.js";
import { type Enqueue, inTransaction } from "./transaction.js";

const ENGINES = {
  postgres: {
    dialect: postgres,
    guard: guardOnPostgres,
    readLarge: readThroughCursor,
    runLong: runFromSetting,
    strict: (write: Sql): Sql => write,
  },
  mysql: {
    dialect: mysqlAtAnyIsolation,
    guard: guardOnMysql,
    readLarge: readInStretches,
    runLong: runFromVariable,
    strict: strictOnMysql,
  },
};

function writeResult(response: ExecuteStatementResponse, dialect: Dialect): WriteResult {
  const [key] = response.generatedFields ?? [];
  const insertId = key && textOf(key, dialect);
  const result = { rows: rowsOf(response, dialect), affected: response.numberOfRecordsUpdated ?? 0 };
  return insertId ? { ...result, insertId } : result;
}

function withinLimit(rows: readonly Row[], limit: ResultLimit | undefined): readonly Row[] {
  const result = new ResultBuffer(limit);
  for (const row of rows) {
    result.add(row);
    if (!result.receive(row.reduce((sum, value) => sum + (value?.length ?? 0), 0))) throw result.oversized();
  }
  return result.rows;
}

/** Aurora PostgreSQL or MySQL over the RDS Data API. Nothing is sent until the first statement. */
export function openDataApi(settings: DataApiSettings, cutoff?: CurrentCutoff): Database {
  const { dialect, guard, readLarge, runLong, strict } = ENGINES[settings.dialect];
  const cluster = new Cluster(settings, dialect, cutoff);

  const runnerOf =
    (send: Send, mark: string): Run =>
    (statement, options = {}) => {
      const whole = { ...toStatement(statement, dialect), includeResultMetadata: options.includeResultMetadata };
      return fitsOneRequest(whole) && !options.outOfSight
        ? send(whole)
        : runLong(send, marked(statement, mark), options);
    };
  const runStep = <T>(enqueue: Enqueue, step: (run: Run) => Promise<T>): Promise<T> =>
    enqueue((send, mark) => step(runnerOf(send, mark)));

  /** The ways round the Data API's limits take several calls, which only a transaction keeps on one connection. */
  const onOneConnection = <T>(work: (run: Run) => Promise<T>): Promise<T> =>
    inTransaction(cluster, (enqueue) => runStep(enqueue, work));

  async function readInPieces(run: Run, select: Sql, limit?: ResultLimit): Promise<readonly Row[]> {
    const result = new ResultBuffer(limit);
    await readLarge(run, select, result);
    return result.rows;
  }

  async function readInTransaction(run: Run, select: Sql, limit?: ResultLimit): Promise<readonly Row[]> {
    if (!canBeGuarded(select)) return withinLimit(rowsOf(await run(select), dialect), limit);
    const rows = unguarded(rowsOf(await run(await guard(select, run)), dialect));
    return rows ? withinLimit(rows, limit) : readInPieces(run, select, limit);
  }

  async function runPlain(statement: PlainStatement, limit?: ResultLimit, run?: Run): Promise<PlainResult> {
    const route: Route = run
      ? { isOpen: true, onOneConnection: (work) => work(run) }
      : { isOpen: false, onOneConnection };
    const result = await (await import("./plain.js")).runPlain(cluster, statement, route);
    return { ...result, rows: withinLimit(result.rows, limit) };
  }

  const defineWith = (text: string, { lockTimeoutMs }: DefineOptions = {}, send?: Send): Promise<void> =>
    lockTimeoutMs === undefined
      ? define(cluster, text, send)
      : defineWithLockTimeout(cluster, text, lockTimeoutMs, send);

  const executorOf = (enqueue: Enqueue): Executor => ({
    dialect,
    maxRowBytes: MAX_ROW_BYTES,
    query: (select, limit) => runStep(enqueue, (run) => readInTransaction(run, select, limit)),
    execute: (write) => runStep(enqueue, async (run) => writeResult(await run(strict(write)), dialect)),
    runPlain: (statement, limit) => runStep(enqueue, (run) => runPlain(statement, limit, run)),
    define: (text, options) => enqueue((send) => defineWith(text, options, send)),
  });

  return {
    dialect,
    maxRowBytes: MAX_ROW_BYTES,
    async query(select, limit) {
      const whole = toStatement(select, dialect);
      if (!fitsOneRequest(whole)) return onOneConnection((run) => readInTransaction(run, select, limit));
      try {
        return withinLimit(rowsOf(await cluster.execute(whole, { repeatable: true }), dialect), limit);
      } catch (error) {
        if (!(error instanceof ResultTooLarge)) throw error;
        return onOneConnection((run) => readInPieces(run, select, limit));
      }
    },
    async execute(given) {
      const write = strict(given);
      const whole = toStatement(write, dialect);
      const response = fitsOneRequest(whole) ? cluster.execute(whole) : onOneConnection((run) => run(write));
      return writeResult(await response, dialect);
    },
    runPlain: (statement, limit) => runPlain(statement, limit),
    define: (text, options) => defineWith(text, options),
    transaction: (work, options) =>
      inTransaction(cluster, async (enqueue) => work(executorOf(enqueue)), options?.untimed !== undefined),
    close: async () => cluster.close(),
  };
}
