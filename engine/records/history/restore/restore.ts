// A restore is an ordinary create, so every check and hook applies, and it is logged in turn.
import { isObject } from "../../../model/is-object.js";
import { keyNameOf } from "../../../model/lookups.js";
import { apiError, labelOf, msg, sentences } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { readById } from "../../get.js";
import { type Permission, permissionFor, accessDenied } from "../../plan/access.js";
import { requireRestore } from "../../plan/log-access.js";
import { idOnly } from "../../plan/selection.js";
import { planReading } from "../../reading.js";
import type { WriteOptions } from "../../requests.js";
import { Held } from "../../write/changes/held.js";
import { runInTransaction } from "../../write/execute/in-transaction.js";
import { type PlannedWrite, planWrites, prepareWrites } from "../../write/plan/plan.js";
import { inTransaction } from "../../transaction.js";
import { compareId, type LogEntry, hasAction } from "../entries.js";
import { readEntry } from "../read-entries.js";
import { restorableBy } from "../restorable.js";
import { onceDeleted } from "../once-deleted.js";
import { testDeleted } from "../test-as-logged.js";
import { findTrail, type Trail } from "../visibility.js";
import { withGivableRoles, withoutClosedRoles } from "./account-roles.js";
import { bringAlong } from "./bring-along.js";
import { RestoreProgress, type Returning } from "./progress.js";
import { findAlong, NOTHING_ALONG } from "./taken-along.js";

export interface RestoreOptions extends Pick<WriteOptions, "select"> {
  /** Leaves out all that its delete took along or cleared. */
  readonly alone?: boolean;
}

type Deleted = Trail & { readonly deletion: LogEntry };

/** The caller needs the restore rule, and for a restore with `changes` the update rule, whose permission it gives. */
async function checkRights(context: Context, { scope, deletion }: Deleted, changes: boolean): Promise<Permission> {
  const { caller } = context;
  const { resource } = scope;
  const label = labelOf(resource);
  const update = changes ? permissionFor(caller, resource, "update") : {};
  const change = msg`action.changeOnRestore: change this ${{ label }} as you restore it`;
  if (!update) throw accessDenied(caller, change);
  const [changeable, restorable] = [onceDeleted(update), restorableBy(caller, resource)];
  const meets = await testDeleted(context, resource, [deletion], [changeable, restorable]);
  if (!meets(deletion, changeable)) throw accessDenied(caller, change);
  if (!meets(deletion, restorable)) throw accessDenied(caller, msg`action.restoreThis: restore this ${{ label }}`);
  return update;
}

/** The record's own write, and those of the children in `data`. */
function planOwn(
  context: Context,
  trail: Deleted,
  returning: Returning,
  { data, permission }: { readonly data: unknown; readonly permission: Permission },
): [PlannedWrite, ...PlannedWrite[]] {
  const { resource } = trail.scope;
  const given = new Map([...returning.given, ...resource.key.valuesOf(trail.id)]);
  const sent = isObject(data) ? { ...data, id: undefined } : data;
  const request = {
    action: "create",
    resource,
    data: sent,
    given,
    restores: true,
    logged: returning.logged,
    permission,
  } as const;
  const [own, ...children] = planWrites(context.caller, [request]).flat() as [PlannedWrite, ...PlannedWrite[]];
  const links = [...returning.links].filter(([relation]) => !own.links.has(relation));
  // Under the default rule a restore is a create, which points only to what its caller can see.
  const kept = resource.access.restore ? [...given].filter(([field, id]) => own.values.get(field) === id) : [];
  const trusted = new Set([...links, ...kept].map(([member]) => member));
  return [{ ...own, links: new Map([...own.links, ...links]), trusted }, ...children];
}

/** What the caller has written takes the place of what the record had. */
function withoutReplaced(returning: Returning, data: unknown): Returning {
  const later = returning.later.filter(({ relation }) => !isObject(data) || data[keyNameOf(relation)] === undefined);
  return { ...returning, later };
}

/** A deleted record has no row to lock. Only once it is written is its id held, so that no delete can be under way. */
async function checkNoLaterDelete(context: Context, { scope, conditions, deletion }: Deleted): Promise<void> {
  if (!(await readEntry(context, [...conditions, hasAction("delete"), compareId(context, "id", ">", deletion.id)])))
    return;
  const label = labelOf(scope.resource);
  const message = msg`restore.deletedAgain: This ${{ label }} has just been restored and deleted again. Restore it anew.`;
  throw apiError("CONFLICT", message);
}

/**
 * Brings a deleted record back under its id, with all that its delete took along. `data` gives what the log cannot: a
 * password, or a field added since.
 */
export async function restoreRecord(
  outer: Context,
  resource: ResourceModel,
  id: unknown,
  data: unknown = {},
  { select, alone = false }: RestoreOptions = {},
): Promise<RecordData> {
  const { caller } = outer;
  const label = labelOf(resource);
  const permission = requireRestore(caller, resource).restored;
  const { deletion, ...found } = await findTrail(outer, resource, id, "read");
  if (!deletion) {
    const hint = resource.archive && msg`hint.unarchive: If it is archived, unarchive it.`;
    throw apiError("CONFLICT", sentences(msg`restore.notDeleted: This ${{ label }} has no delete to undo.`, hint));
  }
  const trail = { ...found, deletion };
  const { rows } = await checkRights(outer, trail, alone || (isObject(data) && Object.keys(data).length > 0));
  const { selection } = planReading(outer, trail.scope, select);

  const record = await inTransaction(outer, async (context) => {
    const held = new Held(context);
    const along = alone ? NOTHING_ALONG : await findAlong(context, resource, deletion, held);
    const progress = new RestoreProgress(withoutClosedRoles(context, trail, along));
    const last = { ...deletion.before, id: trail.id };
    const [returning] = (await progress.prepare(context, resource, [last])) as [Returning];
    const writes = planOwn(context, trail, await withGivableRoles(context, trail, returning), { data, permission });
    await prepareWrites(context, writes);
    progress.arrived(resource, withoutReplaced(returning, data));
    return runInTransaction(
      context,
      writes,
      async () => {
        // As after any update, the rule holds for what the write leaves behind.
        if (rows && !(await readById(context, idOnly(resource), trail.id, rows)))
          throw accessDenied(caller, msg`action.updateWithValues: update a ${{ label }} with these values`);
        return (await readById(context, selection, trail.id, trail.scope.rows)) ?? { id: trail.id };
      },
      async (run) => {
        await checkNoLaterDelete(context, trail);
        await bringAlong(context, progress, run);
        held.release();
      },
    );
  });
  await outer.engine.retention.tidyAfterWrite(outer);
  return record;
}
