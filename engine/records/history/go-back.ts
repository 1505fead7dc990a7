// Reverting and restoring are ordinary writes, so every rule, check and hook applies, and they are logged in turn.
import { raw } from "../../db/sql.js";
import { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import type { Action, ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { notFound, parseId, readById } from "../get.js";
import { passes, permissionFor, refusal, requirePermission } from "../plan/access.js";
import { idOnly } from "../plan/selection.js";
import type { View } from "../plan/view.js";
import { readByIds } from "../read-by-ids.js";
import type { WriteOptions } from "../requests.js";
import { inTransaction } from "../transaction.js";
import { invalidInput } from "../write/input.js";
import { runWrite } from "../write/run.js";
import { changedNames, compareId, type Entry } from "./entries.js";
import { eachEntry, readEntry } from "./read-entries.js";
import { readNumber } from "./read-history.js";
import { narrow } from "./show.js";
import { findTrail, matches, type Trail } from "./visibility.js";

/** Long fields and id lists are logged only where they change, so the first later change knows their value. */
async function stateAfter(context: Context, { view, conditions }: Trail, entry: Entry): Promise<RecordData> {
  const { resource } = view;
  const sparse = [
    ...resource.fields.filter(({ type }) => type.unbounded).map(({ name }) => name),
    ...resource.idLists.keys(),
  ];
  const changed = changedNames(entry);
  const unknown = new Set(
    sparse.filter((name) => !changed.includes(name) && (entry.action === "update" || !(name in entry.after))),
  );
  const state = Object.fromEntries(Object.entries(entry.after).filter(([name]) => !unknown.has(name)));
  if (unknown.size === 0) return state;
  for await (const next of eachEntry(context, [...conditions, compareId(context, "id", ">", entry.id)], "id")) {
    for (const name of changedNames(next))
      if (name in next.before && unknown.delete(name)) state[name] = next.before[name];
    if (unknown.size === 0) break;
  }
  return state;
}

/** What the caller could have written by hand. */
async function writablePart(context: Context, view: View, entry: Entry, state: RecordData): Promise<RecordData> {
  const [narrowed] = await narrow(context, view, [{ ...entry, before: {}, after: state }]);
  const { members, idLists } = view.resource;
  const writable = Object.entries(narrowed?.after ?? {}).filter(([name]) =>
    passes(context.caller, (members.get(name) ?? idLists.get(name))?.access.write),
  );
  return Object.fromEntries(writable);
}

/** Gives the record the values that it had just after the change. */
export async function revertRecord(
  outer: Context,
  resource: ResourceModel,
  id: unknown,
  change: string,
  { select, versions }: WriteOptions = {},
): Promise<RecordData> {
  requirePermission(outer.caller, resource, "update");
  readNumber("change", change);
  return inTransaction(outer, async (context) => {
    // Locked first, or the id could pass to another record after its history has been found.
    const key = parseId(resource, id);
    const lock = context.db.dialect.lockForChange;
    const [locked] = await readByIds(context, idOnly(resource), key === undefined ? [] : [key], { lock });
    const trail = await findTrail(context, resource, id);
    const name = resource.label.toLowerCase();
    if (trail.deletion) throw new ApiError("CONFLICT", `This ${name} has been deleted. Restore it first.`);
    if (!locked) throw notFound(resource, id);
    const entry = await readEntry(context, [...trail.conditions, compareId(context, "id", "=", change)]);
    if (!entry) throw invalidInput({ change: `Is not in this ${name}'s history.` });
    const state = entry.action === "delete" ? entry.before : await stateAfter(context, trail, entry);
    const data = await writablePart(context, trail.view, entry, state);
    return runWrite(context, { action: "update", resource, id: trail.id, data, versions }, select);
  });
}

/** Whether the caller could have done that to the record as it last was. */
async function couldHave(
  context: Context,
  resource: ResourceModel,
  action: Action,
  last: RecordData,
): Promise<boolean> {
  const permission = permissionFor(context.caller, resource, action);
  return permission !== undefined && (!permission.rows || matches(context, resource, last, permission.rows));
}

/**
 * Brings a deleted record back under its id. `data` gives what the log cannot: a password, or a field added since.
 * The record keeps its creator and all that the caller may not write, so the create rule alone is not enough.
 */
export async function restoreRecord(
  outer: Context,
  resource: ResourceModel,
  id: unknown,
  data: unknown = {},
  { select }: WriteOptions = {},
): Promise<RecordData> {
  const { caller } = outer;
  const name = resource.label.toLowerCase();
  requirePermission(caller, resource, "create");
  const { deletion, view, id: key, conditions } = await findTrail(outer, resource, id);
  if (!deletion) throw new ApiError("CONFLICT", `This ${name} has no delete to undo.`);
  const { before } = deletion;
  const changes = isObject(data) && Object.keys(data).length > 0;
  if (!(await couldHave(outer, resource, "update", before))) {
    if (changes) throw refusal(caller, `change this ${name} as you restore it`);
    if (!(await couldHave(outer, resource, "delete", before))) throw refusal(caller, `restore this ${name}`);
  }

  const kept = resource.fields.filter((field) => field.name in before && field.stamp !== "updated");
  const given = new Map(kept.map((field) => [field, before[field.name] as Value | null])).set(resource.id, key);
  const own = await writablePart(outer, view, deletion, before);
  const links = [...resource.idLists].flatMap(([idsName, { owning }]) =>
    owning && idsName in own ? [[idsName, own[idsName]] as const] : [],
  );
  const merged = isObject(data) ? { ...Object.fromEntries(links), ...data, id: undefined } : data;
  const request = { action: "create", resource, data: merged, given, restores: true } as const;
  const rows = changes && permissionFor(caller, resource, "update")?.rows;
  return inTransaction(outer, async (context) => {
    const record = await runWrite(context, request, select);
    // A deleted record has no row to lock. Only now is its id held, so that no later delete can be under way.
    const later = [...conditions, raw("action = 'delete'"), compareId(context, "id", ">", deletion.id)];
    if (await readEntry(context, later)) {
      throw new ApiError("CONFLICT", `This ${name} has just been restored and deleted again. Restore it anew.`);
    }
    // As after any update, the rule holds for what the write leaves behind.
    if (!rows || (await readById(context, idOnly(resource), key, rows))) return record;
    throw refusal(caller, `update a ${name} with these values`);
  });
}
