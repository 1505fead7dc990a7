// All that a run reads before its first transaction. On MySQL a read inside would fix what that one sees, before its locks.
import type { ActionModel } from "../../model/actions.js";
import { LIMITS } from "../../model/limits.js";
import { readActionInput } from "../../records/actions/action-input.js";
import type { Context, RecordData } from "../../records/context.js";
import { type BulkRequest, checkKeys, chooseTargets, type StoredTarget } from "./choose.js";
import { firstAtOnce } from "./each/apply.js";
import { judge, type Verdict } from "./judge.js";
import { takesSecret } from "./kinds.js";

export interface Plan {
  readonly input: RecordData;
  /** None for an action on the resource. */
  readonly targets: readonly StoredTarget[];
  readonly isJob: boolean;
  /** Where an action on each record takes only one transaction. */
  readonly verdicts?: readonly Verdict[];
}

const mostInRequest = ({ run }: ActionModel): number => (run ? LIMITS.runsInRequest : LIMITS.setsInRequest);

function mostRecords(action: ActionModel): number {
  if (action.on === "many") return action.background ? LIMITS.backgroundRecordsTogether : LIMITS.actionRecordsTogether;
  return takesSecret(action) ? mostInRequest(action) : LIMITS.actionRecords;
}

export async function planRun(context: Context, action: ActionModel, request: BulkRequest): Promise<Plan> {
  const { on, background } = action;
  if (on !== "resource") checkKeys(action, request);
  const input = await readActionInput(context, action, request.input);
  const targets = on === "resource" ? [] : await chooseTargets(context, action, request, mostRecords(action));
  context.usage?.add("requestWrites", Math.min(targets.length || 1, LIMITS.setsInRequest));
  if (on !== "resource" && targets.length === 0) return { input, targets, isJob: false, verdicts: [] };
  if (on !== "record") return { input, targets, isJob: background };
  // Inside a transaction of the caller's, one record's failure would undo all the others.
  const isJob = background || context.transaction !== undefined || targets.length > mostInRequest(action);
  const isOnePiece = !isJob && targets.length <= firstAtOnce(context, action);
  return { input, targets, isJob, verdicts: isOnePiece ? await judge(context, action, targets) : undefined };
}
