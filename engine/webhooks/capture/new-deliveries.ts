import type { Message } from "../../model/message.js";
import { type Context, type Engine, logOf } from "../../records/context.js";
import { recordIdOf } from "../../records/sql/record-id.js";
import { type NewDelivery, newMessageId } from "../deliveries.js";
import { scopeOf } from "../scope.js";
import type { Taker } from "./matching.js";
import { bodyOf, type RecordEvent } from "./message.js";

const WARNING_PAUSE_MS = 3_600_000;
const warnings = new WeakMap<Engine, Map<string, number>>();

function warnOfMisfit(context: Context, webhook: string, { text }: Message): void {
  const warnedAt = warnings.get(context.engine) ?? new Map<string, number>();
  if (Date.now() - (warnedAt.get(webhook) ?? 0) < WARNING_PAUSE_MS) return;
  warnings.set(context.engine, warnedAt.set(webhook, Date.now()));
  logOf(context).warn("A webhook's messages are withheld until its filter is mended.", { webhook, reason: text });
}

/** One for each endpoint that takes the event. */
export function newDeliveries(context: Context, event: RecordEvent, takers: readonly Taker[]): NewDelivery[] {
  const { resource, type, id, at } = event;
  const body = takers.length > 0 ? bodyOf(context, scopeOf(resource), event) : undefined;
  if (body === undefined) return [];
  return takers.map(({ webhook, misfit }): NewDelivery => {
    const delivery = { webhook, messageId: newMessageId(), type, recordId: recordIdOf(resource.key, id), body, at };
    if (!misfit) return { ...delivery, state: "pending", error: null };
    // To send it might tell the receiver what the filter was there to hide, and to drop it would lose it.
    warnOfMisfit(context, webhook, misfit);
    return { ...delivery, state: "withheld", error: misfit.text };
  });
}
