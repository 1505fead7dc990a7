// An action on "many" or on "resource": one call of `run`, in one transaction, unless it runs in the background.
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel, ActionRun } from "../../../model/actions.js";
import { LIMITS } from "../../../model/limits.js";
import { readActionInput } from "../../../records/actions/action-input.js";
import { callRun } from "../../../records/actions/perform.js";
import { runOnAll } from "../../../records/actions/run-action.js";
import type { Context } from "../../../records/context.js";
import { type BulkRequest, chooseTargets } from "../choose.js";
import { judge, outcomesOf, readyIn } from "../judge.js";
import { resultOf } from "../result.js";
import { openRun } from "../runs/open-run.js";
import { showRun } from "../runs/show.js";
import { NOTHING_YET, tallied } from "../tally.js";
import { withoutSet } from "./without-set.js";

/** The context has a transaction. */
export async function startTogether(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  request: BulkRequest,
): Promise<ActionRun> {
  const input = await readActionInput(context, action, request.input);
  const most = action.background ? LIMITS.backgroundRecordsTogether : LIMITS.actionRecordsTogether;
  const targets = action.on === "many" ? await chooseTargets(context, action, request, most) : undefined;
  context.usage?.add("requestWrites", Math.min(targets?.length ?? 1, LIMITS.actionRecordsTogether));
  if (action.background && targets?.length !== 0)
    return showRun(await openRun(runtime, context, action, { input, targets, isJob: true }));

  const call = async (inner: Context, given: object): Promise<Partial<ActionRun>> => {
    const result = await callRun(inner, action, {
      ...given,
      input,
      progress() {},
      signal: new AbortController().signal,
    });
    return resultOf(inner, action, withoutSet(action, result));
  };
  if (!targets) return { state: "done", ...(await call(context, {})) };
  const verdicts = await judge(context, action, targets, true);
  const ready = readyIn(verdicts);
  const result =
    ready.length > 0 &&
    (await runOnAll({ ...context, usage: undefined }, action, ready, input, (inner, records) =>
      call(inner, { records }),
    ));
  return { state: "done", total: targets.length, ...tallied(NOTHING_YET, outcomesOf(verdicts)), ...result };
}
