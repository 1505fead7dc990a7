import type { ActionModel } from "../../../model/actions.js";
import { runOnEach } from "../../../records/actions/run-action.js";
import type { RunResult } from "../../../records/actions/set-data.js";
import type { Context, RecordData } from "../../../records/context.js";
import { hasHooks } from "../../../records/write/changes/changes.js";
import { SharedError } from "../../../records/write/execute/failed-write.js";
import { stepsOf } from "../../../records/write/plan/list-steps.js";
import type { StoredTarget } from "../choose.js";
import { isTransient, reportFailure } from "../failures.js";
import { judge, outcomesOf, readyIn, type Verdict } from "../judge.js";
import type { Outcome } from "../tally.js";

const PIECE = 1_000;
const FIRST_PIECE_WITH_HOOKS = 10;

/** How many records share a transaction. With `run` each has its own, so that no other's failure has it called twice. */
export const mostAtOnce = ({ run }: ActionModel): number => (run ? 1 : PIECE);

/** Where each record takes work of its own, pieces start small, and grow while they are quick. */
export function firstAtOnce({ engine }: Context, action: ActionModel): number {
  const { resource } = action;
  const isSlow = hasHooks(resource) || stepsOf(engine, { resource, action: "update" }).runsAlone;
  return Math.min(mostAtOnce(action), isSlow ? FIRST_PIECE_WITH_HOOKS : PIECE);
}

/** Runs the action on those that are ready, in the context's transaction. */
export async function apply(
  context: Context,
  action: ActionModel,
  verdicts: readonly Verdict[],
  input: RecordData,
): Promise<RunResult[]> {
  const ready = readyIn(verdicts);
  try {
    return ready.length > 0 ? await runOnEach({ ...context, usage: undefined }, action, ready, input) : [];
  } catch (error) {
    // Smaller pieces will show which record it was, so the pipeline need not search for it.
    if (error instanceof SharedError && context.transaction) context.transaction.diagnose = undefined;
    throw error;
  }
}

/** For a record whose transaction has been rolled back. If another write got there first, it has not failed. */
export async function outcomeAfter(
  context: Context,
  action: ActionModel,
  target: StoredTarget,
  error: unknown,
): Promise<Outcome> {
  if (isTransient(context, error)) throw error;
  const reason = reportFailure(context, error);
  const [outcome] = outcomesOf(await judge(context, action, [target]), reason);
  return outcome as Outcome;
}
