import type { ExecuteStatementResponse } from "@aws-sdk/client-rds-data";
import type { DataApiSettings } from "../../../config/settings.js";
import type { Database, DefineOptions, Executor, ResultLimit, Row, WriteResult } from "../../database.js";
import type { Dialect } from "../../dialects/dialect.js";
import { mysqlAtAnyIsolation } from "../../dialects/mysql.js";
import { postgres } from "../../dialects/postgres.js";
import type { Sql } from "../../sql.js";
import { ResultBuffer } from "../result-buffer.js";
import { Cluster } from "./cluster.js";
import { define } from "./define.js";
import { ResultTooLarge } from "./failures.js";
import { readInStretches } from "./large-results/mysql.js";
import { readThroughCursor } from "./large-results/postgres.js";
import { defineWithLockTimeout } from "./lock-timeout.js";
import { runFromVariable } from "./long-statements/mysql.js";
import { runFromSetting } from "./long-statements/postgres.js";
import { fitsOneRequest, rowsOf, type Run, type Send, textOf, toStatement } from "./statement.js";
import { type Enqueue, inTransaction } from "./transaction.js";

/** Under 64 KB, with room for what frames each value. */
const MAX_ROW_BYTES = 60_000;

const ENGINES = {
  postgres: { dialect: postgres, readLarge: readThroughCursor, runLong: runFromSetting },
  mysql: { dialect: mysqlAtAnyIsolation, readLarge: readInStretches, runLong: runFromVariable },
};

function writeResult(response: ExecuteStatementResponse, dialect: Dialect): WriteResult {
  const [key] = response.generatedFields ?? [];
  const insertId = key && textOf(key, dialect);
  const result = { rows: rowsOf(response, dialect), affected: response.numberOfRecordsUpdated ?? 0 };
  return insertId ? { ...result, insertId } : result;
}

/** Aurora PostgreSQL or MySQL over the RDS Data API. Nothing is sent until the first statement. */
export function openDataApi(settings: DataApiSettings): Database {
  const { dialect, readLarge, runLong } = ENGINES[settings.dialect];
  const cluster = new Cluster(settings, dialect);

  const runnerOf =
    (send: Send): Run =>
    (statement, options = {}) => {
      const whole = { ...toStatement(statement, dialect), includeResultMetadata: options.includeResultMetadata };
      return fitsOneRequest(whole) ? send(whole) : runLong(send, statement, options);
    };

  /** The ways round the Data API's limits take several calls, which only a transaction keeps on one connection. */
  const onOneConnection = <T>(work: (run: Run) => Promise<T>): Promise<T> =>
    inTransaction(cluster, (enqueue) => enqueue((send) => work(runnerOf(send))));

  async function read(
    attempt: Promise<ExecuteStatementResponse>,
    limit: ResultLimit | undefined,
    inPieces: (result: ResultBuffer) => Promise<void>,
  ): Promise<readonly Row[]> {
    const result = new ResultBuffer(limit);
    try {
      for (const row of rowsOf(await attempt, dialect)) {
        result.add(row);
        if (!result.receive(row.reduce((sum, value) => sum + (value?.length ?? 0), 0))) throw result.oversized();
      }
    } catch (error) {
      if (!(error instanceof ResultTooLarge)) throw error;
      await inPieces(result);
    }
    return result.rows;
  }
  const readWith = (run: Run, select: Sql, limit?: ResultLimit): Promise<readonly Row[]> =>
    read(run(select), limit, (result) => readLarge(run, select, result));

  const defineWith = (text: string, { lockTimeoutMs }: DefineOptions = {}, send?: Send): Promise<void> =>
    lockTimeoutMs === undefined
      ? define(cluster, text, send)
      : defineWithLockTimeout(cluster, text, lockTimeoutMs, send);

  const executorOf = (enqueue: Enqueue): Executor => ({
    dialect,
    maxRowBytes: MAX_ROW_BYTES,
    query: (select, limit) => enqueue((send) => readWith(runnerOf(send), select, limit)),
    execute: (write) => enqueue(async (send) => writeResult(await runnerOf(send)(write), dialect)),
    define: (text, options) => enqueue((send) => defineWith(text, options, send)),
  });

  return {
    dialect,
    maxRowBytes: MAX_ROW_BYTES,
    async query(select, limit) {
      const whole = toStatement(select, dialect);
      if (!fitsOneRequest(whole)) return onOneConnection((run) => readWith(run, select, limit));
      return read(cluster.execute(whole, { repeatable: true }), limit, (result) =>
        onOneConnection((run) => readLarge(run, select, result)),
      );
    },
    async execute(write) {
      const whole = toStatement(write, dialect);
      const response = fitsOneRequest(whole) ? cluster.execute(whole) : onOneConnection((run) => run(write));
      return writeResult(await response, dialect);
    },
    define: (text, options) => defineWith(text, options),
    transaction: (work) => inTransaction(cluster, async (enqueue) => work(executorOf(enqueue))),
    close: async () => cluster.close(),
  };
}
