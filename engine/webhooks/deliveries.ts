// Adds and removes the rows of deliveries.
import { randomBytes } from "node:crypto";
import type { Executor } from "../db/database.js";
import { BIGINT, selectList } from "../db/own-values.js";
import { join, raw, type Sql, sql, sqlText } from "../db/sql.js";
import { chunksByWeight } from "../records/sql/chunks.js";
import { bigintOf, insertOne } from "./store.js";
import type { DeliveryState } from "./types.js";

const REMOVED_AT_ONCE = 1_000;

export interface NewDelivery {
  readonly webhook: string;
  readonly messageId: string;
  readonly type: string;
  readonly recordId: string | null;
  readonly body: string;
  readonly state: DeliveryState;
  readonly error: string | null;
  readonly at: number;
}

export const newMessageId = (): string => `msg_${randomBytes(16).toString("hex")}`;

const INSERT = sql`insert into haricot_webhook_delivery
  (webhook_id, message_id, event_type, record_id, body, state, next_at, error, created_at) values`;

function tupleOf(db: Executor, { webhook, messageId, type, recordId, body, state, error, at }: NewDelivery): Sql {
  const due = raw(state === "pending" ? "0" : "null");
  return sql`(${bigintOf(db, webhook)},${messageId},${type},${recordId},${body},${state},${due},${error},${bigintOf(db, at)})`;
}

export async function addDeliveries(db: Executor, deliveries: readonly NewDelivery[]): Promise<void> {
  const tuples = deliveries.map((delivery) => tupleOf(db, delivery));
  for (const chunk of chunksByWeight(tuples, (tuple) => tuple)) await db.execute(sql`${INSERT} ${join(chunk, ",")}`);
}

export const addDelivery = (db: Executor, delivery: NewDelivery): Promise<string> =>
  insertOne(db, sql`${INSERT} ${tupleOf(db, delivery)}`);

/** Removes some of those that match. `hasMore` says whether to call it again. */
export async function removeSome(db: Executor, where: Sql): Promise<{ count: number; hasMore: boolean }> {
  const rows = await db.query(
    sql`select ${selectList(db, ["id"])} from haricot_webhook_delivery where ${where} limit ${raw(REMOVED_AT_ONCE)}`,
  );
  if (rows.length === 0) return { count: 0, hasMore: false };
  const found = db.dialect.among(sqlText`id`, rows.flat().map(String), BIGINT);
  // One may have been replayed meanwhile.
  const { affected } = await db.execute(sql`delete from haricot_webhook_delivery where ${found} and ${where}`);
  return { count: affected, hasMore: affected > 0 && rows.length === REMOVED_AT_ONCE };
}
