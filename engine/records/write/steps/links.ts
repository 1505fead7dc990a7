import { join, raw, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { ManyToManyRelation } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import { chunksByWeight, chunksOf } from "../../sql/chunks.js";
import { SqlBuilder } from "../../sql/builder.js";
import { ChangeList } from "../changes/change-list.js";
import { changesSince, isWatched, readPieces, wholeRecord } from "../changes/changes.js";
import { measure } from "../changes/pieces.js";
import type { AfterStep } from "./step.js";
import { hasOtherSide, lockingTargets, lockOnTargets } from "./target-locks.js";

/** What one write does to one of its record's many-to-many relations. */
interface LinkChange {
  readonly id: Value;
  readonly added: readonly Value[];
  readonly removed: readonly Value[];
}

type LinkChanges = readonly LinkChange[];

async function addLinks({ db }: Context, relation: ManyToManyRelation, changes: LinkChanges): Promise<void> {
  const builder = new SqlBuilder(db.dialect);
  const [source, target] = [builder.sourceId(relation), builder.targetId(relation)];
  const into = sql`${builder.table(relation.link)} (${raw(source.list)}, ${raw(target.list)})`;
  const rows = changes.flatMap(({ id, added }) =>
    added.map(
      (one) => sql`(${source.bind(relation.source.key.toText(id))},${target.bind(relation.target.key.toText(one))})`,
    ),
  );
  for (const chunk of chunksByWeight(rows, (row) => row)) {
    await db.execute(sql`insert into ${into} values ${join(chunk, ",")}`);
  }
}

export async function removeLinks(
  { db }: Context,
  relation: ManyToManyRelation,
  changes: readonly Pick<LinkChange, "id" | "removed">[],
): Promise<void> {
  const builder = new SqlBuilder(db.dialect);
  const ofRecords = changes.flatMap(({ id, removed }) =>
    chunksOf(removed.map((target) => relation.target.key.toText(target))).map(
      (targets) => sql`(${builder.sourceId(relation).is(id)} and ${builder.targetId(relation).isAmong(targets)})`,
    ),
  );
  for (const chunk of chunksByWeight(ofRecords, (part) => part)) {
    await db.execute(sql`delete from ${builder.table(relation.link)} where ${join(chunk, " or ")}`);
  }
}

async function applyLinks(context: Context, relation: ManyToManyRelation, changes: LinkChanges): Promise<void> {
  await removeLinks(context, relation, changes);
  await addLinks(context, relation, changes);
}

/** Links belong to their owning side, so those written from the other side change the records there. */
async function applyToOwners(
  context: Context,
  relation: ManyToManyRelation,
  changes: LinkChanges,
  noted: ChangeList,
): Promise<void> {
  const { db } = context;
  const { target } = relation;
  const owners = [...new Set(changes.flatMap(({ added, removed }) => [...added, ...removed]))];
  const texts = owners.map((id) => target.key.toText(id));
  const sizes = await measure(db, wholeRecord(target), texts, { lock: db.dialect.lockForChange });
  let left = changes;
  for await (const records of readPieces(context, target, sizes)) {
    const found = new RecordsById(records, owners);
    const narrowed = (isWanted: (id: Value) => boolean): LinkChange[] =>
      left.map((one) => ({ ...one, added: one.added.filter(isWanted), removed: one.removed.filter(isWanted) }));
    const ofPiece = narrowed((id) => found.get(id) !== undefined);
    await applyLinks(context, relation, ofPiece);
    left = narrowed((id) => found.get(id) === undefined);
    await noted.add(await changesSince(context, target, records));
  }
  await applyLinks(context, relation, left);
}

/** Where both sides can write a link, it changes only with both of its records locked. An added one's are already. */
async function lockRemoved(context: Context, relation: ManyToManyRelation, changes: LinkChanges): Promise<void> {
  const lock = hasOtherSide(relation) ? lockOnTargets(context, relation) : undefined;
  const targets = changes.flatMap(({ removed }) => removed);
  if (lock) await lockingTargets(context, () => readByIds(context, idOnly(relation.target), targets, { lock }));
}

export const WRITE_LINKS: AfterStep = {
  stage: "after",
  covers: ({ idLists }, action) => action !== "delete" && idLists.size > 0,
  async run(context, group, earlier) {
    const noted = new ChangeList(context);
    for (const relation of new Set(group.flatMap(({ links }) => [...links.keys()]))) {
      const changes = group.flatMap(({ id, links, unlinks }) => {
        const added = links.get(relation);
        return added ? [{ id: id as Value, added, removed: unlinks?.get(relation) ?? [] }] : [];
      });
      if (!relation.owning && isWatched(relation.target)) await applyToOwners(context, relation, changes, noted);
      else {
        await lockRemoved(context, relation, changes);
        await applyLinks(context, relation, changes);
      }
    }
    return [...earlier, ...noted.all];
  },
  toSql: (_context, group) =>
    group.some(({ action, links }) => [...links.values()].some((ids) => action === "update" || ids.length > 0))
      ? undefined
      : {},
};
