// The way in for every write.
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import { asPartOfAction } from "../actions/running.js";
import type { Context, RecordData } from "../context.js";
import { readById } from "../get.js";
import { requirePermission, scopeForWriter } from "../plan/access.js";
import { idOnly } from "../plan/selection.js";
import { planReading, project } from "../reading.js";
import type { SelectRequest, WriteOptions, WriteRequest } from "../requests.js";
import { inTransaction } from "../transaction.js";
import { runInTransaction } from "./execute/in-transaction.js";
import { tryOneStatement } from "./execute/one-statement.js";
import { type PlannedWrite, prepareWrites, type ReadyWrite } from "./plan/plan.js";
import { planOverStored } from "./plan/stored-values.js";
import { lockForResult, readResults, type ResultOptions } from "./results.js";

/** A record that its writer may not read, or that is gone, comes back as its id alone. */
export async function runWrite(context: Context, request: WriteRequest, select?: SelectRequest): Promise<RecordData> {
  const { caller, engine } = context;
  const { resource, action } = request;
  if (!asPartOfAction(context, request).byAction) requirePermission(caller, resource, action);
  const scope = scopeForWriter(caller, resource);
  const reading = action === "delete" ? project(context, idOnly(resource)) : planReading(context, scope, select);
  const { selection } = reading;
  const writes = (await planOverStored(context, [request])).flat();
  await prepareWrites(context, writes);
  const own = writes[0] as PlannedWrite;

  // A write that stands alone refers to no new record. Its error fails an open transaction, as a step's does.
  const alone = (): Promise<RecordData | null> => tryOneStatement(context, own as ReadyWrite, reading);
  const record =
    (writes.length === 1 && (await (context.transaction ? inTransaction(context, alone) : alone()))) ||
    (await runInTransaction(context, writes, async (transaction, ids) => {
      const id = ids.get(own) as Value;
      const lock = lockForResult(transaction, request);
      return (action !== "delete" && (await readById(transaction, selection, id, scope.rows, lock))) || { id };
    }));
  await engine.retention.tidyAfterWrite(context);
  return record;
}

async function runAll<T>(
  context: Context,
  requests: readonly WriteRequest[],
  limit: number | undefined,
  respond: (context: Context, own: readonly PlannedWrite[], ids: ReadonlyMap<PlannedWrite, Value>) => Promise<T[]>,
): Promise<T[]> {
  const planned = await planOverStored(context, requests, limit);
  const writes = planned.flat();
  if (writes.length === 0) return [];
  await prepareWrites(context, writes);
  const own = planned.map(([write]) => write as PlannedWrite);
  const results = await runInTransaction(context, writes, (transaction, ids) => respond(transaction, own, ids));
  await context.engine.retention.tidyAfterWrite(context);
  return results;
}

/** All or nothing. Gives each request's record as the last of the writes leaves it. */
export function runWrites(
  context: Context,
  requests: readonly WriteRequest[],
  limit: number,
  options: ResultOptions,
): Promise<RecordData[]> {
  return runAll(context, requests, limit, (transaction, own, ids) => readResults(transaction, own, ids, options));
}

/** The same, but gives only the records' ids. */
export function writeAll(context: Context, requests: readonly WriteRequest[]): Promise<Value[]> {
  return runAll(context, requests, undefined, async (_, own, ids) => own.map((write) => ids.get(write) as Value));
}

export function createRecord(
  context: Context,
  resource: ResourceModel,
  data: unknown,
  { select }: WriteOptions = {},
): Promise<RecordData> {
  return runWrite(context, { action: "create", resource, data }, select);
}

/** A field that is absent from `data` is left alone; null clears it. */
export function updateRecord(
  context: Context,
  resource: ResourceModel,
  id: unknown,
  data: unknown,
  { select, versions }: WriteOptions = {},
): Promise<RecordData> {
  return runWrite(context, { action: "update", resource, id, data, versions }, select);
}

/** Returns the id of the record that was deleted. */
export async function deleteRecord(
  context: Context,
  resource: ResourceModel,
  id: unknown,
  { versions }: WriteOptions = {},
): Promise<Value> {
  return (await runWrite(context, { action: "delete", resource, id, versions })).id as Value;
}
