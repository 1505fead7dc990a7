// A batch with actions. Each runs in its place, so the writes between two of them are planned and run by themselves.
import { ACTION_FILE, ACTION_MESSAGE } from "../../model/actions.js";
import type { Value } from "../../model/field-type.js";
import { apiError, msg } from "../../model/message.js";
import type { Context, RecordData } from "../context.js";
import { scopeForWriter } from "../plan/access.js";
import type { NewRecord, WriteRequest } from "../requests.js";
import { inOpenEndedTransaction } from "../transaction.js";
import { atErrorPath } from "../write/error-path.js";
import { foundFor, mapPicks, type MapReference, mapReferences } from "../write/plan/map-references.js";
import { readId } from "../write/plan/plan.js";
import { readResults, type ResultOptions } from "../write/results.js";
import { splitBody } from "./action-input.js";
import { actionNamed, runAction } from "./run-action.js";

/** With `actionName`, its data is the action's input. */
export type Operation = WriteRequest & { readonly actionName?: string };

interface Outcome {
  readonly results: RecordData[];
  readonly created?: number[];
}

/** Splits the operations so that each action is alone, and the writes between two actions stay together. */
function stretchesOf(operations: readonly Operation[]): [Operation, ...Operation[]][] {
  const stretches: [Operation, ...Operation[]][] = [];
  for (const operation of operations) {
    const last = stretches.at(-1);
    if (last && (last[0].actionName ?? operation.actionName) === undefined) last.push(operation);
    else stretches.push([operation]);
  }
  return stretches;
}

async function act(context: Context, operation: Operation, known: MapReference): Promise<RecordData> {
  const { resource, actionName = "", data, versions } = operation;
  const action = actionNamed(context, resource, actionName);
  const withIds = mapPicks(action, data, known);
  const { input, lockVersion } = splitBody(action, withIds);
  const id = readId({ ...operation, id: known(operation.id, "id", resource) });
  const record = await runAction(context, action, { id, versions, lockVersion }, input, { fields: [] });
  if (record[ACTION_FILE] === undefined) return record;
  throw apiError(
    "BAD_REQUEST",
    msg`batch.actionFile: ${{ name: actionName }} gives a file, which a batch cannot carry. Run it by itself.`,
  );
}

export function runWithActions(
  outer: Context,
  operations: readonly Operation[],
  options: ResultOptions,
  write: (context: Context, requests: readonly WriteRequest[]) => Promise<Outcome>,
): Promise<Outcome> {
  return inOpenEndedTransaction(outer, async (context) => {
    const made = new Map<NewRecord, unknown>();
    const known: MapReference = (id, _name, target) => foundFor(made, id, target);
    const records: RecordData[] = [];
    let created: number[] | undefined;
    for (const stretch of stretchesOf(operations)) {
      const [first] = stretch;
      const withIds = (one: Operation): WriteRequest => ({
        ...one,
        id: known(one.id, "id", one.resource),
        data: mapReferences(one.resource, one.data, known),
      });
      const outcome =
        first.actionName === undefined
          ? await write(context, stretch.map(withIds))
          : { results: [await atErrorPath(first, () => act(context, first, known))] };
      if (outcome.created) created = [...(created ?? []), ...outcome.created.map((place) => records.length + place)];
      for (const [place, { id, [ACTION_MESSAGE]: message }] of outcome.results.entries()) {
        const creates = stretch[place]?.creates;
        if (creates) made.set(creates, id);
        records.push({ id, message });
      }
    }
    // A later operation may have changed an earlier one's record.
    const writes = operations.map(({ action, resource, upsert }) => ({
      action,
      resource,
      upsert,
      scope: scopeForWriter(context.caller, resource),
    }));
    const ids = new Map(writes.map((one, place) => [one, records[place]?.id as Value]));
    const results = await readResults(context, writes, ids, options);
    const withMessage = (record: RecordData, place: number): RecordData =>
      operations[place]?.actionName && records[place]?.message
        ? { ...record, [ACTION_MESSAGE]: records[place].message }
        : record;
    return { results: results.map(withMessage), created };
  });
}
