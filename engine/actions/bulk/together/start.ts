// An action on "many" or on "resource": one call of `run`, in one transaction, unless it runs in the background.
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel, ActionRun } from "../../../model/actions.js";
import { callRun } from "../../../records/actions/perform.js";
import { runOnAll } from "../../../records/actions/run-action.js";
import type { Context } from "../../../records/context.js";
import { judge, outcomesOf, readyIn } from "../judge.js";
import type { Plan } from "../plan.js";
import { resultOf } from "../result.js";
import { openRun } from "../runs/open-run.js";
import { showRun } from "../runs/show.js";
import { finished } from "../tally.js";
import { withoutSet } from "./without-set.js";

/** The context has a transaction. */
export async function startTogether(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  plan: Plan,
): Promise<ActionRun> {
  const { input, targets } = plan;
  if (plan.isJob) return showRun(await openRun(runtime, context, action, plan));

  const call = async (inner: Context, given: object): Promise<Partial<ActionRun>> => {
    const result = await callRun(inner, action, {
      ...given,
      input,
      progress() {},
      signal: new AbortController().signal,
    });
    return resultOf(inner, action, withoutSet(action, result));
  };
  if (action.on === "resource") return { state: "done", ...(await call(context, {})) };
  const verdicts = await judge(context, action, targets, true);
  const ready = readyIn(verdicts);
  const result =
    ready.length > 0 &&
    (await runOnAll({ ...context, usage: undefined }, action, ready, input, (inner, records) =>
      call(inner, { records }),
    ));
  return { ...finished(outcomesOf(verdicts)), ...result };
}
