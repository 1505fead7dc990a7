// A revert is an ordinary update, so every rule, check and hook applies, and it is logged in turn.
import { meansArchived } from "../../model/archive.js";
import type { Value } from "../../model/field-type.js";
import { keyNameOf, lockVersionOf } from "../../model/lookups.js";
import { apiError, invalidInput, labelOf, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { columnsOf } from "../../model/parts.js";
import { decidingField, isSameTenant } from "../../model/tenancy.js";
import type { Context, RecordData } from "../context.js";
import { notFound } from "../get.js";
import { linkableScope, requirePermission } from "../plan/access.js";
import { idOnly } from "../plan/selection.js";
import { readByIds, RecordsById } from "../read-by-ids.js";
import type { WriteOptions } from "../requests.js";
import { copyField } from "../stored-texts.js";
import { inTransaction } from "../transaction.js";
import { closedTargets, targetsWithArchived } from "../write/archive/new-links.js";
import { readLatest, wholeRecord } from "../write/changes/changes.js";
import { runWrite } from "../write/run.js";
import { changedNames, compareId, type LogEntry } from "./entries.js";
import { ofOwnTenant, tenantsAt } from "./logged-tenants.js";
import { eachEntry, readEntry } from "./read-entries.js";
import { readNumber } from "./read-history.js";
import { writablePart } from "./show.js";
import { findTrail, type Trail } from "./visibility.js";

export interface RevertOptions extends WriteOptions {
  /** To the values from just before the change, which no entry has where plain SQL wrote them. */
  readonly before?: boolean;
  /** Goes on without the related records that are gone: a reference stays as it is now, and a list loses them. */
  readonly skipMissing?: boolean;
}

/** Long fields and id lists are logged only where they change, so the first later change knows their value. */
async function stateAt(
  context: Context,
  { scope, conditions }: Trail,
  entry: LogEntry,
  side: "before" | "after",
): Promise<RecordData> {
  const { resource } = scope;
  const sparse = [
    ...resource.fields.filter(({ type }) => type.unbounded).map(({ name }) => name),
    ...resource.idLists.keys(),
  ];
  const state = { ...entry[side] };
  const unknown = new Set(sparse.filter((name) => !(name in state)));
  if (unknown.size === 0) return state;
  for await (const next of eachEntry(context, [...conditions, compareId(context, "id", ">", entry.id)], "id")) {
    for (const name of changedNames(next))
      if (name in next.before && unknown.delete(name)) copyField(next.before, state, name);
    if (unknown.size === 0) break;
  }
  return state;
}

/** A hidden record counts as gone, as it does for any write. So does an archived one, unless the link is still there. */
async function withoutMissing(
  context: Context,
  { relations }: ResourceModel,
  data: RecordData,
  now: RecordData | undefined,
): Promise<RecordData> {
  const left = { ...data };
  for (const relation of relations.filter((one) => one.kind !== "hasMany")) {
    const name = keyNameOf(relation);
    const ids = [data[name] ?? []].flat() as Value[];
    const scope = linkableScope(context.caller, relation);
    const selection = targetsWithArchived(relation);
    const found = scope ? await readByIds(context, selection, ids, { rows: scope.rows }) : [];
    const linked = new Set([now?.[name]].flat());
    const present = new RecordsById(found, ids);
    const kept = ids.filter((id) => present.get(id) && (!present.get(id)?.$archived || linked.has(id)));
    if (kept.length === ids.length) continue;
    left[name] = relation.kind === "belongsTo" ? undefined : kept;
    for (const part of relation.kind === "belongsTo" ? columnsOf(relation.field) : []) delete left[part.name];
  }
  return left;
}

/** A revert moves no record to another tenant: it keeps its own, or the parent that gives it that. */
async function keepingTenant(context: Context, { scope, id }: Trail, data: RecordData): Promise<RecordData> {
  const { resource } = scope;
  const field = resource.tenancy && decidingField(resource.tenancy);
  if (!field || data[field.name] === undefined) return data;
  const [now, then] = await tenantsAt(context, resource, [{ state: { id } }, { state: { ...data, id } }]);
  // The write says best what is wrong with a parent that is gone.
  if (isSameTenant(now, then) || (then === null && field !== resource.tenancy?.field)) return data;
  const kept = new Set([field, ...columnsOf(field)].map(({ name }) => name));
  return Object.fromEntries(Object.entries(data).filter(([name]) => !kept.has(name)));
}

/** A revert neither archives a record nor brings it back: each has a rule and an action of its own. */
function keepingArchived({ archive }: ResourceModel, data: RecordData, now: RecordData | undefined): RecordData {
  if (!archive) return data;
  const { name } = archive.field;
  return [data, now].some((state) => meansArchived(archive, state?.[name])) ? { ...data, [name]: undefined } : data;
}

/** The record as it is, where an archive makes that matter. */
async function presentState(context: Context, { scope: { resource }, id }: Trail): Promise<RecordData | undefined> {
  if (!resource.archive && !resource.relations.some(closedTargets)) return undefined;
  return (await readLatest(context, wholeRecord(resource), [id]))[0];
}

/** Gives the record the values that it had just after the change. */
export async function revertRecord(
  outer: Context,
  resource: ResourceModel,
  id: unknown,
  change: string,
  { select, versions, before, skipMissing }: RevertOptions = {},
): Promise<RecordData> {
  requirePermission(outer.caller, resource, "update");
  readNumber("change", change);
  return inTransaction(outer, async (context) => {
    // Locked first, or the id could pass to another record after its history has been found.
    const key = resource.key.parse(id);
    const lock = context.db.dialect.lockForChange;
    const [locked] = await readByIds(context, idOnly(resource), key === undefined ? [] : [key], { lock });
    const trail = await findTrail(context, resource, id, "history");
    const label = labelOf(resource);
    if (trail.deletion)
      throw apiError("CONFLICT", msg`history.deleted: This ${{ label }} has been deleted. Restore it first.`);
    if (!locked) throw notFound(resource, id);
    const found = await readEntry(context, [...trail.conditions, compareId(context, "id", "=", change)]);
    const [entry] = await ofOwnTenant(context, resource, found ? [found] : []);
    if (!entry) throw invalidInput({ change: msg`history.unknownChange: Is not in this ${{ label }}'s history.` });
    if (before && (entry.action === "create" || entry.action === "restore"))
      throw invalidInput({ before: msg`history.beforeCreate: The ${{ label }} did not exist before that change.` });
    const state =
      entry.action === "delete" ? entry.before : await stateAt(context, trail, entry, before ? "before" : "after");
    const writable = await keepingTenant(context, trail, await writablePart(context, trail.scope, entry, state));
    // The old lock version would count as a stale one.
    delete writable[lockVersionOf(resource)?.name ?? ""];
    const now = await presentState(context, trail);
    const wanted = keepingArchived(resource, writable, now);
    const data = skipMissing ? await withoutMissing(context, resource, wanted, now) : wanted;
    return runWrite(context, { action: "update", resource, id: trail.id, data, versions, logged: state }, select);
  });
}
