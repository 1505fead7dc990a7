import { randomBytes } from "node:crypto";
import { unlessStopped } from "../../cutoff.js";
import { DatabaseError, failedWith } from "../../database-error.js";
import type { Cluster } from "./cluster.js";
import { markedText } from "./comments.js";
import { LockTimedOut } from "./failures.js";
import { rollBack } from "./roll-back.js";
import type { Send } from "./statement.js";

/**
 * Runs a step with the transaction to itself, after the steps before it. A step that throws fails the transaction.
 * `send` puts `mark` into each statement, by which it can be found and cancelled.
 */
export type Enqueue = <T>(step: (send: Send, mark: string) => Promise<T>) => Promise<T>;

const wasGivenUp = (error: unknown): boolean =>
  failedWith(error, "timeout", "outOfTime") && !(error instanceof LockTimedOut);

/** The Data API refuses a second call while one is running, and reports a commit even when nothing was saved. */
export async function inTransaction<T>(
  cluster: Cluster,
  work: (enqueue: Enqueue) => Promise<T>,
  untimed = false,
): Promise<T> {
  const stopWork = cluster.cutoff()?.stopWork;
  const id = await cluster.begin();
  const mark = `haricot ${randomBytes(8).toString("hex")}`;
  // DDL is never cancelled, and is watched for by its text.
  const send: Send = (statement) => {
    const sql = statement.continueAfterTimeout ? statement.sql : markedText(statement.sql, mark);
    return cluster.execute({ ...statement, sql }, { transactionId: id, untimed });
  };
  let queue: Promise<unknown> = Promise.resolve();
  let failure: unknown;
  let ended = false;

  const enqueue: Enqueue = (step) => {
    if (ended) return Promise.reject(new DatabaseError("other", "The transaction has ended. Await its statements."));
    const result = queue.then(() => (failure ? Promise.reject(failure) : step(send, mark)));
    queue = result.catch((error: unknown) => (failure ??= error));
    return result;
  };

  try {
    const result = await unlessStopped(stopWork, () => work(enqueue)).finally(() => {
      ended = true;
      return queue;
    });
    if (failure) throw failure;
    await cluster.commit(id);
    return result;
  } catch (error) {
    // After a failed commit too, which may never have arrived.
    await rollBack(cluster, { id, mark, timedOut: wasGivenUp(failure) });
    throw error;
  }
}
