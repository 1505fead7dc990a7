// A transaction holds its locks until its rollback arrives, or for three minutes. The Data API refuses a rollback
// while a statement runs, and has no call to cancel one, so the server is asked to, from another connection.
import { setTimeout as sleep } from "node:timers/promises";
import { failedWith } from "../../database-error.js";
import { raw, type Sql, sql, sqlText } from "../../sql.js";
import type { Cluster } from "./cluster.js";
import { ServiceFailed, TransactionGone } from "./failures.js";
import { rowsOf, toStatement } from "./statement.js";

export interface FailedTransaction {
  readonly id: string;
  /** What its statements carry in a comment. */
  readonly mark: string;
  /** A statement was given up, and may still be running. */
  readonly timedOut: boolean;
}

/** AWS rolls a transaction back once it has been idle for this long. */
const TRANSACTION_IDLE_MS = 180_000;
const CALLER_WAITS_MS = 1_000;
const LONGEST_PAUSE_MS = 500;

/** A user may see and cancel their own statements on both servers. */
async function cancelStatement(cluster: Cluster, mark: string): Promise<void> {
  const { dialect } = cluster;
  const send = async (statement: Sql) => rowsOf(await cluster.cleanUp(toStatement(statement, dialect)), dialect);
  if (dialect.name === "postgres") {
    await send(sql`
      select pg_cancel_backend(pid) as c0 from pg_stat_activity
      where state = 'active' and pid <> pg_backend_pid() and strpos(query, ${mark}) > 0`);
    return;
  }
  const running = await send(sql`
    select cast(id as char) as c0 from information_schema.processlist
    where id <> connection_id() and locate(${mark}, cast(left(info, 200) as binary)) > 0`);
  for (const [id] of running) await send(raw(sqlText`kill query ${Number(id)}`));
}

/** The rollback of a transaction that AWS has ended itself is reported to get a 500, where a statement gets a 404. */
const isGone = (cluster: Cluster, id: string): Promise<boolean> =>
  cluster.cleanUp({ sql: "select 1" }, id).then(
    () => false,
    (error: unknown) => error instanceof TransactionGone,
  );

async function keepTrying(cluster: Cluster, { id, mark, timedOut }: FailedTransaction): Promise<void> {
  const deadline = Date.now() + TRANSACTION_IDLE_MS;
  let serviceFailures = 0;
  for (let round = 0; !cluster.isClosed && Date.now() < deadline; round++) {
    // If this fails, the statement ends by itself and a later round gets through.
    if (timedOut || round > 0) await cancelStatement(cluster, mark).catch(() => undefined);
    try {
      return await cluster.rollBack(id);
    } catch (error) {
      const mayPass = failedWith(error, "unavailable", "timeout");
      if (!(mayPass || timedOut) || error instanceof TransactionGone) return;
      // Once only, since asking keeps a transaction from expiring.
      if (error instanceof ServiceFailed && serviceFailures++ === 0 && (await isGone(cluster, id))) return;
    }
    await sleep(Math.min(25 * 2 ** round, LONGEST_PAUSE_MS), undefined, { ref: false });
  }
}

/** Never fails. It goes on for as long as that can help, but its caller waits only a moment. */
export async function rollBack(cluster: Cluster, transaction: FailedTransaction): Promise<void> {
  const trying = keepTrying(cluster, transaction);
  cluster.cutoff()?.waitFor(trying);
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([trying, new Promise((resolve) => (timer = setTimeout(resolve, CALLER_WAITS_MS)))]);
  clearTimeout(timer);
}
