// The way in for an action on records. Load this with `import()`.
import { ACTION_FILE, ACTION_MESSAGE, type ActionModel, qualifiedName } from "../../model/actions.js";
import type { Value } from "../../model/field-type.js";
import { apiError, msg, sentences } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { suggestionOrChoices } from "../../model/suggest.js";
import type { Context, RecordData } from "../context.js";
import { readById } from "../get.js";
import { scopeForWriter } from "../plan/access.js";
import { actionPermission, readyRows, requireAction, unknownAction } from "../plan/action-rules.js";
import { allOf } from "../plan/condition.js";
import { planReading } from "../reading.js";
import type { SelectRequest } from "../requests.js";
import { inTransaction } from "../transaction.js";
import { mayExceedPiece, measure, piecesOf } from "../write/changes/pieces.js";
import { stepsOf } from "../write/plan/list-steps.js";
import { versionRequired } from "../write/plan/seen-version.js";
import { conditionLooksBack } from "../write/steps/looks-back.js";
import { versionedParentOf } from "../write/steps/parent-version.js";
import { checkInput, parseInput } from "./action-input.js";
import { idOf, lockIds, lockRecords, wholeFor } from "./lock-records.js";
import { afterSet, asRunning, perform, writeSet } from "./perform.js";
import type { ActionTarget } from "./record-checks.js";
import type { RunResult } from "./set-data.js";

/** Only the actions that the caller may run are suggested. */
export function actionNamed({ caller }: Context, resource: ResourceModel, name: string): ActionModel {
  const action = resource.actions.get(name);
  if (action) return action;
  const open = [...resource.actions.values()].filter((one) => actionPermission(caller, one)).map((one) => one.name);
  const message = unknownAction(resource, name);
  throw apiError("NOT_FOUND", sentences(message, open.length > 0 && suggestionOrChoices(name, open)));
}

function requireVersions({ caller }: Context, { resource }: ActionModel, targets: readonly ActionTarget[]): void {
  if (!resource.requireVersion || caller.system) return;
  if (targets.some(({ versions, lockVersion }) => versions === undefined && lockVersion === undefined))
    throw versionRequired(resource);
}

async function withResult(
  context: Context,
  action: ActionModel,
  record: RecordData,
  { message, file }: RunResult,
): Promise<RecordData> {
  if (message) record[ACTION_MESSAGE] = message;
  if (file === undefined) return record;
  const { readResultFile } = await import("./result-file.js");
  return { ...record, [ACTION_FILE]: readResultFile(context, qualifiedName(action), file) };
}

/** Runs it on one record, with `data` as its input. Gives the record as the caller may read it, or else its id alone. */
export async function runAction(
  outer: Context,
  action: ActionModel,
  target: ActionTarget,
  data: unknown,
  select?: SelectRequest,
): Promise<RecordData> {
  const { resource, name } = action;
  requireAction(outer.caller, action);
  if (action.on !== "record")
    throw apiError(
      "BAD_REQUEST",
      msg`action.notOnOne: ${{ name }} is not run on one record. Send it to ${{ path: `/api/${resource.path}/actions/${name}` }}.`,
    );
  const scope = scopeForWriter(outer.caller, resource);
  // Planned first, so that a misspelt field is refused before `run` has done anything.
  const selection = action.run && planReading(outer, scope, select).selection;
  const parsed = parseInput(action, data);
  requireVersions(outer, action, [target]);
  return inTransaction(outer, async (context) => {
    const [locked] = (await lockRecords(context, action, [target])) as [RecordData];
    const input = await checkInput(context, action, parsed);
    if (!selection)
      return asRunning(context, action, [locked], () =>
        writeSet(context, action, [locked], input, select ?? {}),
      ) as Promise<RecordData>;
    const result = await perform(context, action, locked, input);
    const record = await readById(context, selection, locked.id as Value, scope.rows);
    return withResult(context, action, record ?? { id: locked.id }, result);
  });
}

/** Whether no record's write can change what another's checks found, or what its `set` was given. */
function canShare({ engine, caller }: Context, action: ActionModel): boolean {
  const { resource, run } = action;
  const rules = allOf(requireAction(caller, action).rows, readyRows(caller, action));
  if (run || conditionLooksBack(rules, resource)) return false;
  return !stepsOf(engine, { resource, action: "update" }).runsAlone && !resource.hooks.afterWrite;
}

/** Locks them all at once, and groups them so that each group's records can be read together. */
async function lockInGroups(
  context: Context,
  action: ActionModel,
  targets: readonly ActionTarget[],
): Promise<ActionTarget[][]> {
  const { resource } = action;
  const ids = targets.map((target) => idOf(resource, target));
  const [selection, texts] = [wholeFor(action), ids.map((id) => resource.key.toText(id))];
  const isShared = canShare(context, action);
  if (targets.length === 1 || (isShared && !mayExceedPiece(selection, ids.length))) return [[...targets]];
  await lockIds(context, versionedParentOf(resource), ids);
  if (!isShared) return lockIds(context, resource, ids).then(() => targets.map((target) => [target]));
  const sizes = await measure(context.db, selection, texts, { lock: context.db.dialect.lockForChange });
  return [...piecesOf(targets.map((target, place) => [target, sizes.get(texts[place] ?? "") ?? 0] as const))];
}

/**
 * Runs a record action on each of the records, which are all different, or on none: it throws for the first that
 * fails. `input` has been read. One with only `set` shares its statements.
 */
export function runOnEach(
  outer: Context,
  action: ActionModel,
  targets: readonly ActionTarget[],
  input: RecordData,
): Promise<RunResult[]> {
  return inTransaction(outer, async (context) => {
    requireVersions(context, action, targets);
    const results: RunResult[] = [];
    for (const group of await lockInGroups(context, action, targets)) {
      const locked = await lockRecords(context, action, group);
      if (!action.run) await asRunning(context, action, locked, () => writeSet(context, action, locked, input));
      for (const record of locked) results.push(action.run ? await perform(context, action, record, input) : {});
    }
    return results;
  });
}

/** For an action on "many": checks every record, writes `set`, and calls `work` while they are the action's own. */
export function runOnAll<R>(
  outer: Context,
  action: ActionModel,
  targets: readonly ActionTarget[],
  input: RecordData,
  work: (context: Context, records: RecordData[]) => Promise<R>,
): Promise<R> {
  return inTransaction(outer, async (context) => {
    requireVersions(context, action, targets);
    const locked = await lockRecords(context, action, targets);
    return asRunning(context, action, locked, async () => {
      await writeSet(context, action, locked, input);
      return work(context, await afterSet(context, action, locked));
    });
  });
}
