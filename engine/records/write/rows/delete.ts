import type { Value } from "../../../model/field-type.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { ALONE, type DeleteMarks, newMarks } from "../../history/delete-marks.js";
import { atErrorPath } from "../error-path.js";
import { agreeOnDoomed } from "../cascade/ask-hooks.js";
import { detachRest, detachWatched } from "../cascade/detach.js";
import { cascadedIn } from "../cascade/doomed.js";
import { referrersOf } from "../cascade/referrers.js";
import { removeDoomed } from "../cascade/remove.js";
import { ChangeList } from "../changes/change-list.js";
import { type Change, isWatched, readLatest, readPieces } from "../changes/changes.js";
import type { Outcome } from "./create.js";
import { currentOf, type Group, lockCurrent } from "../steps/current.js";
import { Held } from "../changes/held.js";
import { callBeforeHook } from "../steps/hooks.js";

const deletionsOf = (resource: ResourceModel, records: readonly RecordData[], mark?: string): Change[] =>
  records.map((before) => ({ resource, action: "delete", id: before.id as Value, before, mark }));

/** Only the ids of all that goes are held throughout. The records themselves are read and logged a piece at a time. */
export async function deleteGroup(context: Context, group: Group): Promise<Outcome> {
  const { db } = context;
  const { resource } = group[0];
  const hasHook = resource.hooks.beforeWrite !== undefined;
  const locked = await lockCurrent(context, group);
  for (const [write, before] of hasHook ? locked : []) {
    await atErrorPath(write, () => callBeforeHook(context, write, {}, before));
  }
  const ids = locked.map(([, { id }]) => id as Value);
  const held = new Held(context);
  const texts = ids.map((id) => resource.id.type.toStored(id));
  const { doomed, hooksRan } = await agreeOnDoomed(context, resource, texts, held);

  let marks: DeleteMarks | undefined;
  const changes = new ChangeList(context, async () => (marks ??= await newMarks(context)).along);
  await detachWatched(context, doomed, changes, held);
  for (const other of [...doomed.keys()].filter(isWatched)) {
    for await (const records of readPieces(context, other, cascadedIn(doomed, resource, other))) {
      await changes.add(deletionsOf(other, records));
    }
  }
  // A hook may have written to the records since they were read.
  const own = hasHook || hooksRan ? await readLatest(context, currentOf(group), ids) : locked.map(([, one]) => one);
  await detachRest(db, doomed);
  await removeDoomed(db, doomed);
  held.release();
  const canReach = referrersOf(resource).some(({ onDelete }) => onDelete !== "refuse");
  return {
    ids,
    changes: [...changes.all, ...deletionsOf(resource, own, marks?.own ?? (canReach ? ALONE : undefined))],
  };
}
