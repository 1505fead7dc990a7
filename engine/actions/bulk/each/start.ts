// A record action on many. Each record is all or nothing by itself, whether a request or a job gets to it.
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel, ActionRun } from "../../../model/actions.js";
import type { Context } from "../../../records/context.js";
import type { Begin } from "../begin.js";
import { isTransient } from "../failures.js";
import { outcomesOf, type Verdict } from "../judge.js";
import type { Plan } from "../plan.js";
import { resultOf } from "../result.js";
import { openRun } from "../runs/open-run.js";
import type { Run } from "../runs/run-table.js";
import { showRun } from "../runs/show.js";
import { finished } from "../tally.js";
import { apply, outcomeAfter } from "./apply.js";
import { workInRequest } from "./in-request.js";

/** Tries all the records in one transaction, and stores no run. Undefined if it fails and they must be tried apart. */
async function allAtOnce(
  context: Context,
  action: ActionModel,
  { input, targets: [first, second] }: Plan,
  verdicts: readonly Verdict[],
  begin: Begin,
): Promise<ActionRun | undefined> {
  let hasBegun = false;
  try {
    return await begin(async (transaction) => {
      hasBegun = true;
      const [result] = await apply(transaction, action, verdicts, input);
      return { ...finished(outcomesOf(verdicts)), ...resultOf(transaction, action, result) };
    });
  } catch (error) {
    if (!hasBegun || !first || isTransient(context, error)) throw error;
    return second ? undefined : finished([await outcomeAfter(context, action, first, error)]);
  }
}

/** Gives the run as it stands when the request has done its part. */
export async function startOnEach(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  plan: Plan,
  begin: Begin,
): Promise<ActionRun> {
  const whole = plan.verdicts && (await allAtOnce(context, action, plan, plan.verdicts, begin));
  if (whole) return whole;
  let stored: Run | undefined;
  const first = await begin(async (transaction) =>
    showRun((stored = await openRun(runtime, transaction, action, plan))),
  );
  // A repeat of the request gets the first one's run, and leaves the work to that.
  if (!stored || stored.isJob || stored.id !== first.id) return first;
  return showRun(await workInRequest(runtime, context, action, stored, plan));
}
