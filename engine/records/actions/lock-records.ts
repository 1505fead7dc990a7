// Locks an action's records, and checks each as it then stands.
import type { ActionModel } from "../../model/actions.js";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import { type Context, type RecordData, SYSTEM } from "../context.js";
import { notFound } from "../get.js";
import { requireScope, scopeForWriter } from "../plan/access.js";
import { idOnly, type Selection } from "../plan/selection.js";
import { readByIds, readLocked, RecordsById } from "../read-by-ids.js";
import { wholeRecord } from "../write/changes/changes.js";
import { staleError } from "../write/steps/current.js";
import { versionedParentOf } from "../write/steps/parent-version.js";
import { type ActionTarget, planChecks } from "./record-checks.js";

export function idOf(resource: ResourceModel, { id }: ActionTarget): Value {
  const parsed = resource.key.parse(id);
  if (parsed === undefined) throw notFound(resource, id);
  return parsed;
}

/** All that an update would read, with what a getter or the database works out where custom code may look at it. */
export function wholeFor({ resource, set, run }: ActionModel): Selection {
  const readsLinks = resource.validate !== undefined || resource.hooks.beforeWrite !== undefined;
  const whole = wholeRecord(resource, new Set(readsLinks ? resource.idLists.values() : []));
  if (!run && typeof set !== "function") return whole;
  const derived = [...resource.derived.values()].map((field) => requireScope(SYSTEM, resource).bind(field));
  return { ...whole, fields: [...whole.fields, ...derived], computed: [...resource.computed.values()] };
}

/** In the order of their ids. It reads nothing else, so a transaction's snapshot begins after the wait. */
export async function lockIds(context: Context, resource: ResourceModel | undefined, ids: Value[]): Promise<void> {
  if (resource && !resource.view)
    await readByIds(context, idOnly(resource), ids, { lock: context.db.dialect.lockForChange });
}

/** Gives each target's record whole, or throws for the first on which the action cannot run. A view has no locks. */
export async function lockRecords(
  context: Context,
  action: ActionModel,
  targets: readonly ActionTarget[],
): Promise<RecordData[]> {
  const { caller, db } = context;
  const { resource } = action;
  const { version, tests, refusalOf } = planChecks(context, action, targets);
  const selection = { ...wholeFor(action), version, tests };
  const ids = targets.map((target) => idOf(resource, target));
  await lockIds(context, versionedParentOf(resource), ids);
  const read = resource.view
    ? readByIds(context, selection, ids)
    : readLocked(context, selection, ids, db.dialect.lockForChange);
  const found = new RecordsById(await read, ids);

  const records: RecordData[] = [];
  for (const [place, target] of targets.entries()) {
    const record = found.get(ids[place]);
    const refusal = refusalOf(target, record);
    if (refusal?.code === "STALE")
      throw await staleError(context, { resource, scope: scopeForWriter(caller, resource), id: record?.id as Value });
    if (refusal) throw refusal;
    records.push(record as RecordData);
  }
  return records;
}
