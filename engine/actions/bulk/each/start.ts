// A record action on many. Each record is all or nothing by itself, whether a request or a job gets to it.
import type { Runtime } from "../../../http/runtime.js";
import type { ActionModel, ActionRun } from "../../../model/actions.js";
import { LIMITS } from "../../../model/limits.js";
import { readActionInput } from "../../../records/actions/action-input.js";
import type { Context, RecordData } from "../../../records/context.js";
import type { Begin } from "../begin.js";
import { type BulkRequest, chooseTargets, type Target } from "../choose.js";
import { isPassing } from "../failures.js";
import { judge, outcomesOf } from "../judge.js";
import { nameOf, takesSecret } from "../kinds.js";
import { resultOf } from "../result.js";
import { openRun } from "../runs/open-run.js";
import type { Run } from "../runs/run-table.js";
import { showRun } from "../runs/show.js";
import { NOTHING_YET, type Outcome, tallied } from "../tally.js";
import { apply, firstAtOnce, outcomeAfter } from "./apply.js";
import { workInRequest } from "./in-request.js";

export interface Plan {
  readonly input: RecordData;
  readonly targets: readonly Target[];
}

/** The transaction of a run that is small enough for one has been rolled back. */
class Undone extends Error {
  constructor(
    readonly targets: readonly Target[],
    cause: unknown,
  ) {
    super("A run's only transaction failed.", { cause });
  }
}

const mostInRequest = ({ run }: ActionModel): number => (run ? LIMITS.runsInRequest : LIMITS.setsInRequest);

const finished = (outcomes: readonly Outcome[]): ActionRun => ({
  state: "done",
  total: outcomes.length,
  ...tallied(NOTHING_YET, outcomes),
});

/** It needs no stored run, since its one transaction leaves nothing to go on with. */
async function allAtOnce(context: Context, action: ActionModel, { input, targets }: Plan): Promise<ActionRun> {
  const verdicts = await judge(context, action, targets);
  const [result] = await apply(context, action, verdicts, input);
  return { ...finished(outcomesOf(verdicts)), ...resultOf(context, action, result) };
}

class Start {
  /** Of this request. A repeat of it has none. */
  stored?: Plan & { readonly run: Run };

  constructor(
    private readonly runtime: Runtime,
    private readonly outer: Context,
    private readonly action: ActionModel,
    private readonly request: BulkRequest,
  ) {}

  async through(begin: Begin, mayFinish: boolean): Promise<ActionRun> {
    const { runtime, outer, action, request } = this;
    let tried: readonly Target[] | undefined;
    const work = async (context: Context): Promise<ActionRun> => {
      tried = this.stored = undefined;
      const input = await readActionInput(context, action, request.input);
      const most = takesSecret(action) ? mostInRequest(action) : LIMITS.actionRecords;
      const targets = await chooseTargets(context, action, request, most);
      if (targets.length === 0) return finished([]);
      if (mayFinish) context.usage?.add("requestWrites", Math.min(targets.length, LIMITS.setsInRequest));
      // Inside a transaction of the caller's, one record's failure would undo all the others.
      const isJob = action.background || outer.transaction !== undefined || targets.length > mostInRequest(action);
      if (!isJob && mayFinish && targets.length <= firstAtOnce(context, action)) {
        tried = targets;
        return allAtOnce(context, action, { input, targets });
      }
      this.stored = { input, targets, run: await openRun(runtime, context, action, { input, targets, isJob }) };
      return showRun(this.stored.run);
    };
    return begin(work).catch((error: unknown) => {
      throw tried && !isPassing(outer, error) ? new Undone(tried, error) : error;
    });
  }
}

/** Gives the run as it stands when the request has done its part. */
export async function startOnEach(
  runtime: Runtime,
  context: Context,
  action: ActionModel,
  request: BulkRequest,
  begin: Begin,
): Promise<ActionRun> {
  if (context.transaction && takesSecret(action))
    throw new Error(
      `${nameOf(action)} takes a secret, so it cannot wait for a commit. Call it outside the transaction.`,
    );
  const start = new Start(runtime, context, action, request);
  const first = await start.through(begin, true).catch(async (error: unknown) => {
    if (!(error instanceof Undone)) throw error;
    const [only, other] = error.targets;
    if (!only || other) return start.through(begin, false);
    return finished([await outcomeAfter(context, action, only, error.cause)]);
  });
  const { stored } = start;
  if (!stored || stored.run.isJob || stored.run.id !== first.id) return first;
  return showRun(await workInRequest(runtime, context, action, stored.run, stored));
}
