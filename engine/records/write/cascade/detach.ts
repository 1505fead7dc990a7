// Takes from the records that stay their references to those that go.
import type { Executor } from "../../../db/database.js";
import type { Value } from "../../../model/field-type.js";
import type { BelongsToRelation, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { SqlBuilder } from "../../sql/builder.js";
import type { ChangeList } from "../changes/change-list.js";
import { changesSince, isWatched, readPieces } from "../changes/changes.js";
import type { Held } from "../changes/held.js";
import { removeLinks } from "../steps/links.js";
import type { Sizes } from "../changes/pieces.js";
import { raiseVersions } from "../rows/lock-version.js";
import { stampNow } from "../rows/stamps.js";
import { type Doomed, isDoomed } from "./doomed.js";
import { type Referrer, referrersOf } from "./referrers.js";
import { lockReferring } from "./referring.js";
import { deleteWhere, rowsWith, updateWhere } from "./rows.js";

const clearingIn = (doomed: Doomed): Referrer[] =>
  [...doomed.keys()].flatMap(referrersOf).filter(({ onDelete }) => onDelete === "clear");

const targetsOf = (doomed: Doomed, { target }: Referrer): string[] => [...(doomed.get(target)?.all.keys() ?? [])];

function clear(db: Executor, { source, field }: BelongsToRelation, wheres: ReturnType<typeof rowsWith>): Promise<void> {
  return updateWhere(db, source, [[field, null], ...stampNow(source.fields, "updated")], wheres);
}

async function detachRecords(
  context: Context,
  doomed: Doomed,
  referrer: Referrer,
  records: readonly RecordData[],
  referring: ReadonlySet<string>,
): Promise<void> {
  const { db } = context;
  const { source, target } = referrer;
  if (referrer.kind === "belongsTo") {
    const ids = records.map(({ id }) => source.key.toText(id as Value)).filter((id) => referring.has(id));
    return clear(db, referrer, rowsWith(new SqlBuilder(db.dialect).id(source), ids));
  }
  const goes = (id: Value): boolean => isDoomed(doomed, target, target.key.toText(id));
  const removals = records.map((record) => ({
    id: record.id as Value,
    removed: (record[referrer.idsName] as Value[]).filter(goes),
  }));
  const changed = removals.flatMap(({ id, removed }) => (removed.length > 0 ? [source.key.toText(id)] : []));
  await raiseVersions(db, source, changed);
  return removeLinks(context, referrer, removals);
}

/** A record changes once, however many of its relations lose their target. */
async function detachResource(
  context: Context,
  doomed: Doomed,
  source: ResourceModel,
  changes: ChangeList,
  held: Held,
): Promise<void> {
  const { db } = context;
  const stays = (id: string): boolean => !isDoomed(doomed, source, id);
  const sizes: Sizes = new Map();
  const byReferrer = new Map<Referrer, Set<string>>();
  for (const referrer of clearingIn(doomed).filter((one) => one.source === source)) {
    const referring = new Set<string>();
    byReferrer.set(referrer, referring);
    const targets = targetsOf(doomed, referrer);
    for await (const found of lockReferring(db, referrer, targets, db.dialect.lockForChange, stays)) {
      held.addIds(found.keys());
      for (const [id, bytes] of found) {
        sizes.set(id, bytes);
        referring.add(id);
      }
    }
  }
  for await (const records of readPieces(context, source, sizes)) {
    for (const [referrer, referring] of byReferrer) await detachRecords(context, doomed, referrer, records, referring);
    await changes.add(await changesSince(context, source, records));
  }
}

/** The records that stay, and whose changes something takes note of. */
export async function detachWatched(context: Context, doomed: Doomed, changes: ChangeList, held: Held): Promise<void> {
  for (const source of new Set(clearingIn(doomed).map((referrer) => referrer.source))) {
    if (isWatched(source)) await detachResource(context, doomed, source, changes, held);
  }
}

/** All other references, and the links of the records that go. */
export async function detachRest(db: Executor, doomed: Doomed): Promise<void> {
  const builder = new SqlBuilder(db.dialect);
  for (const [resource, { all }] of doomed) {
    for (const list of resource.idLists.values()) {
      if (list.owning) await deleteWhere(db, list.link.table, rowsWith(builder.sourceId(list), all.keys()));
    }
  }
  for (const referrer of clearingIn(doomed)) {
    const wheres = rowsWith(builder.targetId(referrer), targetsOf(doomed, referrer));
    if (referrer.kind === "manyToMany") await deleteWhere(db, referrer.link.table, wheres);
    else if (!isWatched(referrer.source) || doomed.has(referrer.source)) await clear(db, referrer, wheres);
  }
}
