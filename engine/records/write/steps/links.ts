import { join, raw, type Sql, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { ManyToManyRelation } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import { chunksByWeight, chunksOf } from "../../sql/chunks.js";
import { SqlBuilder } from "../../sql/builder.js";
import { ChangeList } from "../changes/change-list.js";
import { type Change, changesSince, isWatched, readPieces, wholeRecord } from "../changes/changes.js";
import { measure } from "../changes/pieces.js";
import { hasOtherSide, lockingTargets, lockOnTargets } from "./target-locks.js";

/** What one write does to one of its record's many-to-many relations. */
export interface LinkChange {
  readonly relation: ManyToManyRelation;
  readonly id: Value;
  readonly added: readonly Value[];
  readonly removed: readonly Value[];
}

async function addLinks({ db }: Context, relation: ManyToManyRelation, changes: readonly LinkChange[]): Promise<void> {
  const builder = new SqlBuilder(db.dialect);
  const { table, sourceColumn, targetColumn } = relation.link;
  const into = `${db.dialect.quote(table)} (${db.dialect.quote(sourceColumn)}, ${db.dialect.quote(targetColumn)})`;
  const rows = changes.flatMap(({ id, added }) =>
    added.map((target) => sql`(${builder.bind(relation.source.id, id)},${builder.bind(relation.target.id, target)})`),
  );
  for (const chunk of chunksByWeight(rows, (row) => row)) {
    await db.execute(sql`insert into ${raw(into)} values ${join(chunk, ",")}`);
  }
}

export async function removeLinks(
  { db }: Context,
  relation: ManyToManyRelation,
  changes: readonly Pick<LinkChange, "id" | "removed">[],
): Promise<void> {
  const { dialect } = db;
  const { table, sourceColumn, targetColumn } = relation.link;
  const { type } = relation.target.id;
  const ofRecords = changes.flatMap(({ id, removed }) =>
    chunksOf(removed).map((targets): Sql => {
      const among = dialect.among(
        dialect.quote(targetColumn),
        targets.map((target) => type.toStored(target)),
        type.column,
      );
      return sql`(${raw(dialect.quote(sourceColumn))} = ${new SqlBuilder(dialect).bind(relation.source.id, id)} and ${among})`;
    }),
  );
  for (const chunk of chunksByWeight(ofRecords, (part) => part)) {
    await db.execute(sql`delete from ${raw(dialect.quote(table))} where ${join(chunk, " or ")}`);
  }
}

async function applyLinks(
  context: Context,
  relation: ManyToManyRelation,
  changes: readonly LinkChange[],
): Promise<void> {
  await removeLinks(context, relation, changes);
  await addLinks(context, relation, changes);
}

/** Links belong to their owning side, so those written from the other side change the records there. */
async function applyToOwners(
  context: Context,
  relation: ManyToManyRelation,
  changes: readonly LinkChange[],
  noted: ChangeList,
): Promise<void> {
  const { db } = context;
  const { target } = relation;
  const owners = [...new Set(changes.flatMap(({ added, removed }) => [...added, ...removed]))];
  const texts = owners.map((id) => target.id.type.toStored(id));
  const sizes = await measure(db, wholeRecord(target), texts, { lock: db.dialect.lockForChange });
  let left = changes;
  for await (const records of readPieces(context, target, sizes)) {
    const found = new RecordsById(records, owners);
    const narrowed = (isWanted: (id: Value) => boolean): LinkChange[] =>
      left.map((one) => ({ ...one, added: one.added.filter(isWanted), removed: one.removed.filter(isWanted) }));
    await applyLinks(
      context,
      relation,
      narrowed((id) => found.get(id) !== undefined),
    );
    left = narrowed((id) => found.get(id) === undefined);
    await noted.add(await changesSince(context, target, records));
  }
  await applyLinks(context, relation, left);
}

/** Where both sides can write a link, it changes only with both of its records locked. An added one's are already. */
async function lockRemoved(
  context: Context,
  relation: ManyToManyRelation,
  changes: readonly LinkChange[],
): Promise<void> {
  const lock = hasOtherSide(relation) ? lockOnTargets(context, relation) : undefined;
  const targets = changes.flatMap(({ removed }) => removed);
  if (lock) await lockingTargets(context, () => readByIds(context, idOnly(relation.target), targets, { lock }));
}

/** Gives the changes to other records than those that are written. */
export async function writeLinks(context: Context, all: readonly LinkChange[]): Promise<Change[]> {
  const noted = new ChangeList(context);
  for (const relation of new Set(all.map((change) => change.relation))) {
    const changes = all.filter((change) => change.relation === relation);
    if (!relation.owning && isWatched(relation.target)) await applyToOwners(context, relation, changes, noted);
    else {
      await lockRemoved(context, relation, changes);
      await applyLinks(context, relation, changes);
    }
  }
  return noted.all;
}
