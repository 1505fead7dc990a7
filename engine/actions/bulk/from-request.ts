import type { Call } from "../../http/call.js";
import type { ActionModel, ActionRun } from "../../model/actions.js";
import { withKeyOf } from "./begin.js";
import type { BulkRequest } from "./choose.js";
import { readRun } from "./runs/run-table.js";
import { showTo } from "./runs/manage.js";
import { startAction } from "./start.js";

/** Takes the request's Idempotency-Key. A repeat starts nothing, and gives the first one's run as it stands by now. */
export async function startOnce(
  call: Call,
  action: ActionModel,
  request: BulkRequest,
  sent?: string,
): Promise<{ run: ActionRun; isRepeat: boolean }> {
  const { runtime, context } = call;
  let isRepeat = false;
  const begin = withKeyOf(call, sent, () => void (isRepeat = true));
  const run = await startAction(runtime, context, action, request, begin);
  const stored = isRepeat && run.id !== undefined && (await readRun(context.db, run.id));
  return { run: stored ? showTo(context, stored) : run, isRepeat };
}
