// Locks an action's records, and checks each as it then stands.
import type { ActionModel } from "../../model/actions.js";
import type { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { lockVersionOf } from "../../model/lookups.js";
import { apiError, labelOf, type Message, msg, sentences } from "../../model/message.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Context, RecordData } from "../context.js";
import { notFound } from "../get.js";
import { scopeForWriter } from "../plan/access.js";
import type { AccessScope } from "../plan/access-scope.js";
import { actionDenied, readyRows, requireAction } from "../plan/action-rules.js";
import { type Condition, partsOf } from "../plan/condition.js";
import { contentOf, idOnly, type Selection } from "../plan/selection.js";
import { readByIds, readLocked, RecordsById } from "../read-by-ids.js";
import { wholeRecord } from "../write/changes/changes.js";
import { staleError, testsOf } from "../write/steps/current.js";
import { versionedParentOf } from "../write/steps/parent-version.js";

const EXPLAINED_FIELDS = 3;

/** One record that an action is to run on. */
export interface Target {
  readonly id: unknown;
  /** It goes ahead only if the record's version is one of these. */
  readonly versions?: readonly string[];
  /** Or only if it still has this lock version. */
  readonly lockVersion?: Value | null;
}

export function idOf(resource: ResourceModel, { id }: Target): Value {
  const parsed = resource.key.parse(id);
  if (parsed === undefined) throw notFound(resource, id);
  return parsed;
}

/** All that an update would read, with what a getter or the database works out where custom code may look at it. */
export function wholeFor({ resource, set, run }: ActionModel): Selection {
  const readsLinks = resource.validate !== undefined || resource.hooks.beforeWrite !== undefined;
  const whole = wholeRecord(resource, new Set(readsLinks ? resource.idLists.values() : []));
  return run || typeof set === "function" ? { ...whole, computed: [...resource.computed.values()] } : whole;
}

/** In the order of their ids. It reads nothing else, so a transaction's snapshot begins after the wait. */
export async function lockIds(context: Context, resource: ResourceModel | undefined, ids: Value[]): Promise<void> {
  if (resource && !resource.view)
    await readByIds(context, idOnly(resource), ids, { lock: context.db.dialect.lockForChange });
}

const ownFieldsIn = (condition: Condition): Field[] =>
  "field" in condition ? [condition.field] : partsOf(condition).flatMap(ownFieldsIn);

function valueShown(field: Field, record: RecordData): Message | undefined {
  const [label, value] = [labelOf(field), record[field.name]];
  if (value === null) return msg`action.valueEmpty: Its ${{ label }} is empty.`;
  if (value === undefined || typeof value === "object") return undefined;
  return msg`action.value: Its ${{ label }} is ${{ value: typeof value === "string" ? quote(value) : JSON.stringify(value) }}.`;
}

/** It names the values that stand in the way, as far as the caller may read them. */
function notReady(action: ActionModel, scope: AccessScope, unmet: readonly Condition[], record: RecordData): ApiError {
  const fields = [...new Set(unmet.flatMap(ownFieldsIn))].filter((field) => scope.canRead(field));
  const [name, label] = [action.label, labelOf(action.resource)];
  if (action.builtIn) {
    const already = msg`archive.already: This ${{ label }} is archived already.`;
    return apiError(
      "CONFLICT",
      action.name === "archive" ? already : msg`archive.notArchived: This ${{ label }} is not archived.`,
    );
  }
  const message = msg`action.notReady: "${{ name }}" is not possible for this ${{ label }} as it stands.`;
  return apiError(
    "CONFLICT",
    sentences(message, ...fields.slice(0, EXPLAINED_FIELDS).map((one) => valueShown(one, record))),
  );
}

/** Gives each target's record whole, or throws for the first on which the action cannot run. A view has no locks. */
export async function lockRecords(
  context: Context,
  action: ActionModel,
  targets: readonly Target[],
): Promise<RecordData[]> {
  const { caller, db } = context;
  const { resource } = action;
  const [permission, scope, when] = [
    requireAction(caller, action),
    scopeForWriter(caller, resource),
    readyRows(caller, action),
  ];
  const parts = when?.kind === "and" ? when.parts : when ? [when] : [];
  const selection = {
    ...wholeFor(action),
    version: targets.some(({ versions }) => versions) ? contentOf(scope) : undefined,
    tests: {
      ...testsOf({ $visible: scope.rows, $allowed: permission.rows }),
      ...Object.fromEntries(parts.map((part, place) => [`$when${place}`, part])),
    },
  };
  const ids = targets.map((target) => idOf(resource, target));
  await lockIds(context, versionedParentOf(resource), ids);
  const read = resource.view
    ? readByIds(context, selection, ids)
    : readLocked(context, selection, ids, db.dialect.lockForChange);
  const found = new RecordsById(await read, ids);

  const records: RecordData[] = [];
  for (const [place, { versions, lockVersion }] of targets.entries()) {
    const record = found.get(ids[place]);
    if (!record || record.$visible === false) throw notFound(resource, ids[place]);
    if (record.$allowed === false)
      throw actionDenied(
        caller,
        action,
        msg`action.runOnThis: use "${{ name: action.label }}" on this ${{ label: labelOf(resource) }}`,
      );
    // Before the version: of two who confirm the same draft, the second is best told that it is confirmed.
    const unmet = parts.filter((_, at) => record[`$when${at}`] === false);
    if (unmet.length > 0) throw notReady(action, scope, unmet, record);
    const hasOtherLock = lockVersion !== undefined && lockVersion !== record[lockVersionOf(resource)?.name ?? ""];
    if (hasOtherLock || versions?.every((version) => version !== record.version))
      throw await staleError(context, { resource, scope, id: record.id as Value });
    records.push(record);
  }
  return records;
}
