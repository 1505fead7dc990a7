import { raw, type Sql, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { ALONE, type DeleteMarks, newMarks } from "../../history/delete-marks.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { whereAll } from "../../sql/where.js";
import { agreeOnDoomed } from "../cascade/ask-hooks.js";
import { detachRest, detachWatched } from "../cascade/detach.js";
import { cascadedIn } from "../cascade/doomed.js";
import { keysOf, type Referrer, referrersOf } from "../cascade/referrers.js";
import { removeDoomed } from "../cascade/remove.js";
import { ChangeList, tellObservers } from "../changes/change-list.js";
import { type Change, isWatched, readLatest, readPieces } from "../changes/changes.js";
import { currentOf } from "../steps/current.js";
import { Held } from "../changes/held.js";
import { CURRENT, type Group, type RowWriter, type WrittenRows } from "../steps/step.js";

const deletionsOf = (resource: ResourceModel, records: readonly RecordData[], mark?: string): Change[] =>
  records.map((before) => ({ resource, action: "delete", id: before.id as Value, before, mark }));

/** Only the ids of all that goes are held throughout. The records themselves are read and logged a piece at a time. */
async function deleteGroup(context: Context, group: Group): Promise<WrittenRows> {
  const { db } = context;
  const { resource } = group[0];
  const ids = group.map(({ id }) => id as Value);
  const held = new Held(context);
  const texts = ids.map((id) => resource.key.toText(id));
  const { doomed, hooksRan } = await agreeOnDoomed(context, resource, texts, held);

  let marks: DeleteMarks | undefined;
  const changes = new ChangeList(context, async () => (marks ??= await newMarks(context)).along);
  await detachWatched(context, doomed, changes, held);
  for (const other of [...doomed.keys()].filter(isWatched)) {
    for await (const records of readPieces(context, other, cascadedIn(doomed, resource, other))) {
      const along = deletionsOf(other, records);
      await tellObservers(context, "beforeDelete", along);
      await changes.add(along);
    }
  }
  // A hook may have written to the records since they were read.
  const isStale = hooksRan || resource.hooks.beforeWrite !== undefined;
  const own = isStale
    ? await readLatest(context, currentOf(group), ids)
    : group.map(({ current }) => current as RecordData);
  await tellObservers(context, "beforeDelete", deletionsOf(resource, own));
  await detachRest(db, doomed);
  await removeDoomed(db, doomed);
  held.release();
  const canReach = referrersOf(resource).some(({ onDelete }) => onDelete !== "refuse");
  const deletions = deletionsOf(resource, own, marks?.own ?? (canReach ? ALONE : undefined));
  return { ids, written: group, changes: [...changes.all, ...deletions] };
}

/** The statement cannot see a record that comes to refer to this one as it runs, so a foreign key has to refuse that. */
function isUnreferenced(builder: SqlBuilder, referrer: Referrer): Sql {
  const alias = builder.alias();
  const holder = keysOf(referrer);
  const refers = raw(builder.targetId(referrer, alias).equals(builder.id(referrer.target, CURRENT)));
  return sql`not exists (select 1 from ${builder.table(holder, alias)} where ${refers})
    and ${builder.dialect.hasRefusingKey(holder.table, holder.toTarget[0] as string, referrer.target.table)}`;
}

export const DELETE: RowWriter = {
  run: deleteGroup,
  toSql({ resource, id }) {
    const referrers = referrersOf(resource);
    const ownsLinks = [...resource.idLists.values()].some(({ owning }) => owning);
    if (referrers.length > 0 && resource.key.fields.length > 1) return undefined;
    if (ownsLinks || referrers.some(({ onDelete }) => onDelete !== "refuse")) return undefined;
    return (builder, alias, onlyIf) => {
      const unreferenced = referrers.map((referrer) => isUnreferenced(builder, referrer));
      const where = whereAll(builder.hasId(alias, resource, id as Value), ...onlyIf, ...unreferenced);
      return sql`delete from ${builder.table(resource, alias)}${where}`;
    };
  },
};
