// Sends the next few of an endpoint's messages, side by side.
import type { Executor } from "../../db/database.js";
import { selectList } from "../../db/own-values.js";
import { raw, sql } from "../../db/sql.js";
import type { Attempt } from "../../http/job-kind.js";
import type { Runtime } from "../../http/runtime.js";
import { logOf } from "../../records/context.js";
import { bigintOf, type StoredWebhook } from "../store.js";
import type { DeliveryAttempt } from "../types.js";
import { type Tried, tryToDeliver } from "./attempt.js";
import { type Outcome, saveHealth, saveOutcomes } from "./outcomes.js";
import { retryWaitMs } from "./pace.js";

const AT_ONCE = 8;

interface Due {
  readonly id: string;
  readonly messageId: string;
  readonly body: string;
  readonly failures: number;
  readonly attempts: readonly DeliveryAttempt[];
}

/** At most one for each record, so that a record's messages arrive in order. */
async function readDue(db: Executor, webhook: string, now: number): Promise<Due[]> {
  const columns = selectList(db, ["id", "message_id", "event_type", "record_id", "body", "failures", "attempts"]);
  const rows = await db.query(sql`select ${columns} from haricot_webhook_delivery
    where state = 'pending' and webhook_id = ${bigintOf(db, webhook)} and next_at <= ${bigintOf(db, now)}
    order by next_at, id limit ${raw(AT_ONCE)}`);
  const byRecord = new Map<string, Due>();
  for (const [id, messageId, type, recordId, body, failures, attempts] of rows) {
    const record = `${type?.split(".")[0]} ${recordId}`;
    if (byRecord.has(record)) continue;
    byRecord.set(record, {
      id: String(id),
      messageId: String(messageId),
      body: String(body),
      failures: Number(failures),
      attempts: JSON.parse(attempts ?? "[]") as DeliveryAttempt[],
    });
  }
  return [...byRecord.values()];
}

function outcomeOf(due: Due, tried: Tried, now: number): Outcome {
  const known = { id: due.id, attempts: [tried.attempt, ...due.attempts], nextAt: null, doneAt: null } as const;
  if (tried.attempt.error === null) return { ...known, state: "delivered", failures: 0, doneAt: now };
  const failures = due.failures + 1;
  const waitMs = retryWaitMs(failures, tried);
  if (waitMs === undefined) return { ...known, state: "failed", failures };
  return { ...known, state: "pending", failures, nextAt: now + waitMs };
}

/** False if none was due. */
export async function sendRound(
  { settings }: Runtime,
  { context, signal }: Attempt,
  webhook: StoredWebhook,
  clock: () => number,
): Promise<boolean> {
  const due = await readDue(context.db, webhook.id, clock());
  if (due.length === 0) return false;
  const round = await Promise.all(due.map((one) => tryToDeliver(settings.webhooks, webhook, one, signal)));
  const now = clock();
  const outcomes = due.map((one, place) => outcomeOf(one, round[place] as Tried, now));
  await saveOutcomes(context.db, outcomes);
  for (const { id, attempts } of outcomes.filter(({ state }) => state === "failed")) {
    const fields = { webhook: webhook.id, delivery: id, error: attempts[0].error ?? undefined };
    logOf(context).error("A webhook's message has failed, and is kept to replay.", fields);
  }
  await saveHealth(context, webhook, round, now);
  return true;
}
