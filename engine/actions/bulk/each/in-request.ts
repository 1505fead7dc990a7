// The part of a run that its request does. Should the process die, the job that stands by does the rest.
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel } from "../../../model/actions.js";
import type { Context } from "../../../records/context.js";
import { inTransaction } from "../../../records/transaction.js";
import { isTransient, reportFailure } from "../failures.js";
import { EACH_JOB, takesSecret } from "../kinds.js";
import type { Plan } from "../plan.js";
import { endFor } from "../runs/end-for.js";
import { SECRET_NOT_KEPT } from "../runs/parts.js";
import { clearUp, queueTurn } from "../runs/queue.js";
import { cutRun, isOpen, markAsJob, readRun, type Run } from "../runs/run-table.js";
import { firstAtOnce } from "./apply.js";
import { Stepper } from "./stepper.js";

/** No step begins later. That leaves the last one most of the 29 seconds that API Gateway waits. */
const BUDGET_MS = 5_000;
/** Longer, since a secret is not stored and so no job can take over. */
const BUDGET_WITH_SECRET_MS = 20_000;

async function stepUntil(context: Context, stepper: Stepper, time: number): Promise<void> {
  try {
    while (isOpen(stepper.run) && Date.now() < time) {
      if (!(await stepper.step(context))) return;
    }
  } catch (error) {
    if (isTransient(context, error)) reportFailure(context, error);
    else await endFor(context, stepper.run.id, error);
  }
}

/** Clears up after a run that has ended, and gives the rest of any other to a job. */
async function handOver(runtime: Runtime, context: Context, action: ActionModel, { run, pace }: Stepper): Promise<Run> {
  const { id } = run;
  if (isOpen(run) && takesSecret(action)) await cutRun(context.db, id, "stopped", SECRET_NOT_KEPT.text);
  const now = isOpen(run) ? await readRun(context.db, id) : run;
  if (!now || !isOpen(now)) {
    await clearUp(context, id, EACH_JOB);
    return now ?? { ...run, state: "stopped" };
  }
  await inTransaction(context, async (transaction) => {
    await markAsJob(transaction.db, id);
    await queueTurn(runtime, transaction, EACH_JOB, { id, ...pace });
  });
  return now;
}

/** Never fails: the run is stored, and an error would hide what it has done. */
export async function workInRequest(
  runtime: Runtime,
  outer: Context,
  action: ActionModel,
  run: Run,
  { input, targets }: Plan,
): Promise<Run> {
  // What it reads is not kept for the response.
  const context = { ...outer, db: outer.limits?.passingDb ?? outer.db };
  const pace = { size: firstAtOnce(context, action), faults: 0 };
  const stepper = new Stepper(run, pace, action, input, async (position) => targets.slice(position));
  try {
    await stepUntil(context, stepper, Date.now() + (takesSecret(action) ? BUDGET_WITH_SECRET_MS : BUDGET_MS));
    return await handOver(runtime, context, action, stepper);
  } catch (error) {
    reportFailure(context, error);
    return stepper.run;
  }
}
