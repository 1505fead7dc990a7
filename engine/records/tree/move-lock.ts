// Two moves that are each harmless can make a cycle together, so the moves of one tree take turns. Their lock is a row
// of Haricot's own, which works on every driver and through a pooler.
import { createHash } from "node:crypto";
import type { Executor } from "../../db/database.js";
import { ownTable } from "../../db/own-values.js";
import { raw, sql, sqlText } from "../../db/sql.js";
import type { ResourceModel } from "../../model/model.js";
import { tableId } from "../../model/table-ref.js";
import type { TransactionState } from "../context.js";
import { COUNTER_TABLE } from "../tables.js";
import { runAgain } from "../write/execute/run-again.js";

const COUNTERS = ownTable(COUNTER_TABLE);

const lockNameOf = ({ table }: ResourceModel): string =>
  `tree ${createHash("sha256").update(tableId(table)).digest("hex").slice(0, 32)}`;

async function waitFor(db: Executor, name: string): Promise<void> {
  const orUpdate = raw(db.dialect.orUpdate(sqlText`name`));
  await db.execute(sql`insert into ${COUNTERS} (name, last_given) values (${name}, 0) ${orUpdate} last_given = 0`);
}

/** Takes the lock if that needs no wait. Before a tree's first move there is no row to lock. */
async function tryFor(db: Executor, name: string): Promise<"taken" | "busy" | "missing"> {
  const select = sql`select name from ${COUNTERS} where name = ${name}`;
  if ((await db.query(sql`${select} for update skip locked`)).length > 0) return "taken";
  return (await db.query(select)).length > 0 ? "busy" : "missing";
}

/**
 * A write learns that it moves its record only once it has locked it, and the move before it may need that record. So
 * where the tree is busy it lets go of everything, and starts again with the tree's lock. Longer work waits where it is.
 */
export async function lockTree(db: Executor, transaction: TransactionState, resource: ResourceModel): Promise<void> {
  const name = lockNameOf(resource);
  if (transaction.firstLocks.has(name)) return;
  transaction.firstLocks.set(name, (again) => waitFor(again, name));
  const outcome = transaction.isOpenEnded ? undefined : await tryFor(db, name);
  if (outcome === "busy") throw runAgain(transaction, "Another record of the tree is being moved");
  if (outcome !== "taken") await waitFor(db, name);
}
