// The first transaction of a run, which either does all of it or stores it. An Idempotency-Key is taken there.
import type { Call } from "../../http/call.js";
import { hasIdempotencyKey, respondOnce } from "../../http/idempotency-key.js";
import { json } from "../../http/messages.js";
import type { ActionRun } from "../../model/actions.js";
import type { Context } from "../../records/context.js";
import { inTransaction } from "../../records/transaction.js";
import { isOpen } from "./runs/run-table.js";

export type Begin = (work: (context: Context) => Promise<ActionRun>) => Promise<ActionRun>;

export const statusOf = (run: ActionRun): number => (isOpen(run) ? 202 : 200);

export const withoutKey =
  (context: Context): Begin =>
  (work) =>
    inTransaction(context, work);

/** A repeat gives what the first request stored, and calls `onRepeat`. `sent` is compared in place of the whole body. */
export function withKeyOf(call: Call, sent: string | undefined, onRepeat: () => void): Begin {
  if (!hasIdempotencyKey(call)) return withoutKey(call.context);
  return async (work) => {
    const { headers, body } = await respondOnce(
      call,
      async (context) => {
        const run = await work(context);
        return json(statusOf(run), run);
      },
      sent,
    );
    if (headers["idempotent-replayed"]) onRepeat();
    return JSON.parse(String(body)) as ActionRun;
  };
}
