// Writes down how attempts ended, for their deliveries and for their endpoint.
import type { Executor } from "../../db/database.js";
import { BIGINT, TEXT } from "../../db/own-values.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { ColumnType } from "../../model/field-type.js";
import { type Context, logOf } from "../../records/context.js";
import { bigintOf, type StoredWebhook } from "../store.js";
import type { DeliveryAttempt, DeliveryState } from "../types.js";
import type { Tried } from "./attempt.js";
import { LASTING_FAILURE_MS, pauseMs } from "./pace.js";

const ATTEMPTS_KEPT = 20;
const MOST_CHARACTERS = 50_000;

export interface Outcome {
  readonly id: string;
  readonly state: DeliveryState;
  readonly failures: number;
  readonly nextAt: number | null;
  readonly doneAt: number | null;
  /** The newest first. */
  readonly attempts: readonly [DeliveryAttempt, ...DeliveryAttempt[]];
}

/** Responses full of escapes must not make a round's statement too large for a driver. */
function latestOf(attempts: readonly DeliveryAttempt[], count = ATTEMPTS_KEPT): string {
  const json = JSON.stringify(attempts.slice(0, count));
  return json.length <= MOST_CHARACTERS || count === 1 ? json : latestOf(attempts, count - 1);
}

/** In one statement. */
export async function saveOutcomes(db: Executor, outcomes: readonly Outcome[]): Promise<void> {
  const set = (column: SqlText, type: ColumnType, valueOf: (outcome: Outcome) => string | number | null): Sql => {
    const cases = outcomes.map(
      (one) => sql`when ${bigintOf(db, one.id)} then ${db.dialect.bind(valueOf(one)?.toString() ?? null, type)}`,
    );
    // The last branch gives nulls their type.
    return sql`${raw(column)} = case id ${join(cases, " ")} else ${raw(column)} end`;
  };
  const assignments = [
    set(sqlText`state`, TEXT, ({ state }) => state),
    set(sqlText`failures`, BIGINT, ({ failures }) => failures),
    set(sqlText`next_at`, BIGINT, ({ nextAt }) => nextAt),
    set(sqlText`done_at`, BIGINT, ({ doneAt }) => doneAt),
    set(sqlText`status`, BIGINT, ({ attempts }) => attempts[0].status),
    set(sqlText`error`, TEXT, ({ attempts }) => attempts[0].error),
    set(sqlText`attempts`, TEXT, ({ attempts }) => latestOf(attempts)),
  ];
  const ids = outcomes.map(({ id }) => id);
  await db.execute(sql`update haricot_webhook_delivery set attempt_count = attempt_count + 1, ${join(assignments)}
    where ${db.dialect.among(sqlText`id`, ids, BIGINT)}`);
}

function reasonToSwitchOff(round: readonly Tried[], failingForMs: number): string | undefined {
  if (round.some(({ attempt }) => attempt.status === 410)) return "It answered 410 Gone.";
  return failingForMs >= LASTING_FAILURE_MS ? "Every attempt has failed for three days." : undefined;
}

/** Notes whether it is failing, pauses it, or switches it off. */
export async function saveHealth(
  context: Context,
  webhook: StoredWebhook,
  round: readonly Tried[],
  now: number,
): Promise<void> {
  const { db } = context;
  const errors = round.flatMap(({ attempt }) => attempt.error ?? []);
  const failingSince = errors.length < round.length ? null : (webhook.failingSince ?? now);
  const failingForMs = now - (failingSince ?? now);
  const [reason, pause] = [reasonToSwitchOff(round, failingForMs), pauseMs(round, failingForMs)];
  if (failingSince === webhook.failingSince && !reason && pause === 0) return;

  const off = reason ? sql`, disabled_at = ${bigintOf(db, now)}, disabled_reason = ${reason}` : raw("");
  // An administrator may have given it another address meanwhile, of which these attempts say nothing.
  const { affected } = await db.execute(sql`update haricot_webhook
    set failing_since = ${bigintOf(db, failingSince)}, paused_until = ${bigintOf(db, pause > 0 ? now + pause : null)}${off}
    where id = ${bigintOf(db, webhook.id)} and url = ${webhook.url.href} and disabled_at is null`);
  if (affected === 0) return;
  const fields = { webhook: webhook.id, host: webhook.url.host, error: errors[0] };
  if (reason) {
    logOf(context).error("A webhook has been switched off. Its messages are kept.", { ...fields, reason });
    context.log?.report(
      new Error(`The webhook ${webhook.id}, at ${webhook.url.host}, has been switched off. ${reason}`),
    );
  } else if (failingSince !== null && webhook.failingSince === null)
    logOf(context).warn("A webhook is failing.", fields);
}
