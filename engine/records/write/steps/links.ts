import type { Dialect } from "../../../db/dialects/dialect.js";
import { join, joinText, raw, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { invalidInput, labelOf, msg } from "../../../model/message.js";
import type { ManyToManyRelation } from "../../../model/model.js";
import { splitValue } from "../../../model/parts.js";
import type { Context } from "../../context.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import { chunksByWeight, chunksOf } from "../../sql/chunks.js";
import { SqlBuilder } from "../../sql/builder.js";
import { ChangeList } from "../changes/change-list.js";
import { changesSince, isWatched, readPieces, wholeRecord } from "../changes/changes.js";
import { measure } from "../changes/pieces.js";
import { raiseVersions } from "../rows/lock-version.js";
import type { AfterStep } from "./step.js";
import { hasOtherSide, lockingTargets, lockOnTargets } from "./target-locks.js";

/** What one write does to one of its record's many-to-many relations. */
interface LinkChange {
  readonly id: Value;
  readonly added: readonly Value[];
  readonly removed: readonly Value[];
}

type LinkChanges = readonly LinkChange[];

/** One row of the join table. Composite keys can have a column there in common, such as a tenant's. */
function linkRow(dialect: Dialect, { source, target, link, idsName }: ManyToManyRelation, from: Value, to: Value): Sql {
  const names = [...link.sourceColumns, ...link.targetColumns];
  const parts = [...splitValue(source.key.idField, from), ...splitValue(target.key.idField, to)];
  const cells = parts.flatMap(([{ type }, text], place) => {
    const column = names[place] as string;
    const first = names.indexOf(column);
    if (first === place) return [dialect.bind(text, type.column)];
    if (parts[first]?.[1] === text) return [];
    const message = msg`links.disagree: The ${{ label: labelOf(target) }} ${{ id: JSON.stringify(to) }} has another ${{ column }} than this record.`;
    throw invalidInput({ [idsName]: message });
  });
  return sql`(${join(cells, ",")})`;
}

async function addLinks({ db }: Context, relation: ManyToManyRelation, changes: LinkChanges): Promise<void> {
  const { dialect } = db;
  const { table, sourceColumns, targetColumns } = relation.link;
  const columns = [...new Set([...sourceColumns, ...targetColumns])].map(dialect.quote);
  const into = raw(sqlText`${dialect.table(table)} (${joinText(columns)})`);
  const rows = changes.flatMap(({ id, added }) => added.map((one) => linkRow(dialect, relation, id, one)));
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
    await raiseVersions(
      db,
      target,
      records.map(({ id }) => target.key.toText(id as Value)),
    );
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
