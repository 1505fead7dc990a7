// Reads an endpoint's deliveries.
import type { Executor, Row } from "../../db/database.js";
import { selectList } from "../../db/own-values.js";
import { type Sql, sql } from "../../db/sql.js";
import type { Call } from "../../http/call.js";
import { enumType } from "../../model/fields/enum.js";
import { textType } from "../../model/fields/text.js";
import { timestampType } from "../../model/fields/timestamp.js";
import { apiError, msg } from "../../model/message.js";
import { quote } from "../../model/suggest.js";
import type { Context } from "../../records/context.js";
import { type OwnPage, type Paging, parseOwnId, readOwnPage } from "../../records/own-page.js";
import { readFields } from "../../rest/read-fields.js";
import { bigintOf, numberOrNull, type StoredWebhook } from "../store.js";
import {
  type Delivery,
  DELIVERY_STATES,
  type DeliveryAttempt,
  type DeliveryState,
  type WholeDelivery,
} from "../types.js";
import { administering, isoOrNull, requireWebhook } from "./show.js";

const INSTANT = { type: timestampType(), optional: true };
const TEXT = { type: textType(), optional: true };
const CRITERIA = {
  state: { type: enumType(DELIVERY_STATES), optional: true },
  type: TEXT,
  recordId: TEXT,
  from: INSTANT,
  to: INSTANT,
};

export const CRITERIA_NAMES = Object.keys(CRITERIA);
type Criteria = Partial<Record<keyof typeof CRITERIA, string>>;

const COLUMNS = [
  "id",
  "message_id",
  "event_type",
  "record_id",
  "state",
  "attempt_count",
  "status",
  "error",
  "next_at",
  "created_at",
] as const;

export const readCriteria = (given: unknown = {}): Criteria => readFields(given, CRITERIA) as Criteria;

/** `to` is not included. */
export function meeting(db: Executor, webhook: string, { state, type, recordId, from, to }: Criteria): Sql[] {
  const conditions = [
    sql`webhook_id = ${bigintOf(db, webhook)}`,
    state && sql`state = ${state}`,
    type && sql`event_type = ${type}`,
    recordId && sql`record_id = ${recordId}`,
    from && sql`created_at >= ${bigintOf(db, Date.parse(from))}`,
    to && sql`created_at < ${bigintOf(db, Date.parse(to))}`,
  ];
  return conditions.filter((condition) => typeof condition === "object");
}

function toDelivery({ disabledAt, pausedUntil }: StoredWebhook, row: Row): Delivery {
  const [id, messageId, type, recordId = null, state, attemptCount, status, error = null, nextAt, createdAt] = row;
  const isComing = state === "pending" && disabledAt === null;
  return {
    id: String(id),
    messageId: String(messageId),
    type: String(type),
    recordId,
    state: state as DeliveryState,
    attemptCount: Number(attemptCount),
    status: numberOrNull(status),
    error,
    nextAttemptAt: isComing ? isoOrNull(Math.max(Number(nextAt), pausedUntil ?? 0, Date.now())) : null,
    createdAt: new Date(Number(createdAt)).toISOString(),
  };
}

export async function listDeliveries(
  call: Call,
  id: string,
  criteria: unknown,
  paging: Paging,
): Promise<OwnPage<Delivery>> {
  const context = administering(call);
  const { db } = context;
  const webhook = await requireWebhook(context, id);
  const select = sql`select ${selectList(db, COLUMNS)} from haricot_webhook_delivery`;
  const where = meeting(db, webhook.id, readCriteria(criteria));
  return readOwnPage(db, { select, where, toItem: (row) => toDelivery(webhook, row) }, paging);
}

export async function showDelivery({ db }: Context, webhook: StoredWebhook, id: string): Promise<WholeDelivery> {
  const [row] =
    parseOwnId(id) === undefined
      ? []
      : await db.query(
          sql`select ${selectList(db, [...COLUMNS, "body", "attempts"])} from haricot_webhook_delivery
      where id = ${bigintOf(db, id)} and webhook_id = ${bigintOf(db, webhook.id)}`,
        );
  if (!row)
    throw apiError(
      "NOT_FOUND",
      msg`webhook.noDelivery: This webhook has no delivery with the id ${{ id: quote(id) }}.`,
    );
  const [body, attempts] = row.slice(COLUMNS.length);
  return {
    ...toDelivery(webhook, row),
    body: String(body),
    attempts: JSON.parse(attempts ?? "[]") as DeliveryAttempt[],
  };
}

export async function readDelivery(call: Call, webhook: string, id: string): Promise<WholeDelivery> {
  const context = administering(call);
  return showDelivery(context, await requireWebhook(context, webhook), id);
}
