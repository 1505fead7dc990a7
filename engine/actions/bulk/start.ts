// The way in for an action with no id in its address, from both APIs and from custom code.
import type { Runtime } from "../../http/runtime.js";
import type { ActionModel, ActionRun } from "../../model/actions.js";
import { apiError, labelOf, msg } from "../../model/message.js";
import type { Context } from "../../records/context.js";
import { requireAction } from "../../records/plan/action-rules.js";
import { type Begin, withoutKey } from "./begin.js";
import type { BulkRequest } from "./choose.js";
import { startOnEach } from "./each/start.js";
import { hasBulkAddress } from "./kinds.js";
import { startTogether } from "./together/start.js";

/** Before the request is read. */
export function requireBulk({ caller }: Context, action: ActionModel): void {
  requireAction(caller, action);
  if (hasBulkAddress(action)) return;
  const message = msg`bulk.oneAtATime: "${{ name: action.label }}" is used on one ${{ label: labelOf(action.resource) }} at a time.`;
  throw apiError("BAD_REQUEST", message);
}

export function startAction(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  request: BulkRequest,
  begin: Begin = withoutKey(context),
): Promise<ActionRun> {
  requireBulk(context, action);
  if (action.on === "record") return startOnEach(runtime, context, action, request, begin);
  return begin((transaction) => startTogether(runtime, transaction, action, request));
}
