// An action's work on records that are locked and checked: `set`, then custom code, then its trace in the history.
import { type ActionModel, subjectOf } from "../../model/actions.js";
import type { Value } from "../../model/field-type.js";
import { LIMITS } from "../../model/limits.js";
import type { Context, RecordData, TransactionState } from "../context.js";
import { logChanges } from "../history/log-changes.js";
import { RecordsById } from "../read-by-ids.js";
import type { SelectRequest, WriteRequest } from "../requests.js";
import type { RequestContext } from "../services/request-context.js";
import { sharingTransaction } from "../transaction.js";
import { readLatest } from "../write/changes/changes.js";
import { runWrite, writeAll } from "../write/run.js";
import { forCustomCode, requestOf } from "../write/steps/hooks.js";
import { wholeFor } from "./lock-records.js";
import type { RunningAction } from "./running.js";
import { checkedSet, readResult, type RunResult } from "./set-data.js";

const ID_ONLY: SelectRequest = { fields: [] };

/** While `work` runs, the records are the action's own. Those that it leaves as they were still get an entry. */
export async function asRunning<R>(
  context: Context,
  action: ActionModel,
  records: readonly RecordData[],
  work: () => Promise<R>,
): Promise<R> {
  const all = ((context.transaction as TransactionState).actions ??= []);
  if (all.length >= LIMITS.hookDepth)
    throw new Error(`${subjectOf(action)} runs inside ${LIMITS.hookDepth} other actions. Make them stop.`);
  const running: RunningAction = { action, ids: new Set(records.map(({ id }) => String(id))), changed: new Set() };
  all.push(running);
  try {
    const result = await work();
    const { resource, name: actionName } = action;
    const unchanged = records.filter(({ id }) => !running.changed.has(String(id)));
    await logChanges(
      context,
      unchanged.map((one) => ({
        resource,
        action: "update",
        id: one.id as Value,
        before: one,
        after: one,
        actionName,
      })),
    );
    return result;
  } finally {
    all.splice(all.indexOf(running), 1);
  }
}

async function requestToSet(
  context: Context,
  action: ActionModel,
  record: RecordData,
  input: RecordData,
): Promise<WriteRequest> {
  const { resource, set } = action;
  const call = { record: forCustomCode(resource, record), input, user: context.caller.user };
  const data = typeof set === "function" ? checkedSet(action, await set(call)) : set;
  return { action: "update", resource, id: record.id, data, current: record };
}

/** Writes `set`. For one record it gives that record with `select`, which on PostgreSQL takes no further statement. */
export async function writeSet(
  context: Context,
  action: ActionModel,
  records: readonly RecordData[],
  input: RecordData,
  select = ID_ONLY,
): Promise<RecordData | undefined> {
  const requests: WriteRequest[] = [];
  for (const record of action.set ? records : []) requests.push(await requestToSet(context, action, record, input));
  if (requests.length === 1) return runWrite(context, requests[0] as WriteRequest, select);
  while (requests.length > 0) await writeAll(context, requests.splice(0, LIMITS.batchOperations));
  return undefined;
}

/** The records for custom code, as `set` has left them. */
export async function afterSet(
  context: Context,
  action: ActionModel,
  records: readonly RecordData[],
): Promise<RecordData[]> {
  const ids = records.map(({ id }) => id as Value);
  const now = new RecordsById(action.set ? await readLatest(context, wholeFor(action), ids) : []);
  return records.map((record) => forCustomCode(action.resource, now.get(record.id) ?? record) as RecordData);
}

/** `records.asSystem().act(…)` runs an action as the system, whoever has sent the request. */
function contextForRun(context: Context): RequestContext {
  const request = requestOf(context);
  if (!context.request || !(context.caller.system ?? context.caller.choseTenant)) return request;
  const { user, records } = context.engine.container.outsideRequest(context);
  return { user, records, service: request.service, enqueue: request.enqueue, mail: request.mail };
}

/** Calls `run` with `call` as its first parameter, so that every client that it uses joins the transaction. */
export async function callRun(context: Context, action: ActionModel, call: object): Promise<RunResult> {
  (context.transaction as TransactionState).isOpenEnded = true;
  const run = action.run as (call: object, context: RequestContext) => unknown;
  return readResult(action, await sharingTransaction(context, () => run(call, contextForRun(context))));
}

/** All of a record action, on one record. */
export function perform(
  context: Context,
  action: ActionModel,
  locked: RecordData,
  input: RecordData,
): Promise<RunResult> {
  const { resource } = action;
  if (action.run) (context.transaction as TransactionState).isOpenEnded = true;
  return asRunning(context, action, [locked], async () => {
    await writeSet(context, action, [locked], input);
    if (!action.run) return {};
    const [record] = await afterSet(context, action, [locked]);
    const { set, ...result } = await callRun(context, action, {
      record,
      previous: forCustomCode(resource, locked),
      input,
    });
    if (set !== undefined)
      await runWrite(context, { action: "update", resource, id: locked.id, data: checkedSet(action, set) }, ID_ONLY);
    return result;
  });
}
