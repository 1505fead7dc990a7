// The way in for an action with no id in its address, from both APIs and from custom code.
import type { Runtime } from "../../http/runtime.js";
import { type ActionModel, type ActionRun, qualifiedName } from "../../model/actions.js";
import { apiError, labelOf, msg } from "../../model/message.js";
import type { Context } from "../../records/context.js";
import { requireAction } from "../../records/plan/action-rules.js";
import { type Begin, withoutKey } from "./begin.js";
import type { BulkRequest } from "./choose.js";
import { startOnEach } from "./each/start.js";
import { hasBulkAddress, takesSecret } from "./kinds.js";
import { type Plan, planRun } from "./plan.js";
import { startTogether } from "./together/start.js";

/** Before the request is read. */
export function requireBulk({ caller }: Context, action: ActionModel): void {
  requireAction(caller, action);
  if (hasBulkAddress(action)) return;
  const message = msg`bulk.oneAtATime: "${{ name: action.label }}" is used on one ${{ label: labelOf(action.resource) }} at a time.`;
  throw apiError("BAD_REQUEST", message);
}

export async function startAction(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  request: BulkRequest,
  begin: Begin = withoutKey(context),
): Promise<ActionRun> {
  requireBulk(context, action);
  if (action.on === "record" && context.transaction && takesSecret(action))
    throw new Error(
      `${qualifiedName(action)} takes a secret, so it cannot wait for a commit. Call it outside the transaction.`,
    );
  let plan: Plan;
  try {
    plan = await planRun(context, action, request);
  } catch (error) {
    // A repeat of the request gets the first one's response, even if it would be refused by now.
    return begin(() => Promise.reject(error));
  }
  if (action.on === "record") return startOnEach(runtime, context, action, plan, begin);
  return begin((transaction) => startTogether(runtime, transaction, action, plan));
}
