// On a dialect that cannot gather ordered rows into JSON: one statement for each relation, never one for each row.
import type { Executor } from "../../db/database.js";
import { empty, joinText, raw, sql, sqlText } from "../../db/sql.js";
import { chunksOf } from "./chunks.js";
import { orderBy, orderTerms } from "./order.js";
import { elementOf, type PendingList, Projection } from "./projection.js";
import { SqlBuilder } from "./builder.js";
import { andCondition } from "./where.js";

// MySQL drops the ORDER BY of a wrapped statement that has no LIMIT, and a driver may wrap this one.
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

async function fill(db: Executor, { list, waiting }: PendingList, ids: readonly string[]): Promise<void> {
  const { dialect } = db;
  const { relation, window } = list;
  const builder = new SqlBuilder(dialect);
  const parent = builder.alias();
  const parentId = builder.id(relation.source, parent);
  const { alias, from, tie } = builder.follow(relation, parent);
  const order = orderTerms(builder, relation.target, alias, list.sort);
  // Rows of a table with no key can share an id, so they are ranked whole and not joined back by it.
  const { keyless, key, storedFields } = relation.target;
  const [parentName, place] = keyless
    ? [sqlText`haricot_parent`, sqlText`haricot_place`]
    : [sqlText`parent`, sqlText`place`];
  const kept = keyless
    ? joinText([...new Set([...key.fields, ...storedFields])].map((field) => builder.column(alias, field)))
    : builder.id(relation.target, alias).as(sqlText`id`);
  const ranked = sql`select ${raw(parentId.as(parentName))}, ${raw(kept)},
    row_number() over (partition by ${raw(parentId.list)} ${orderBy(dialect, order.terms)}) as ${raw(place)}
    from ${raw(from)} join ${builder.table(relation.source, parent)} on ${raw(tie)}${order.joins}
    where ${parentId.isAmong(ids)}${andCondition(builder, alias, list.where)}`;

  const target = keyless ? sqlText`ranked` : builder.alias();
  const projection = new Projection(builder);
  const decode = projection.select(list.select, target);
  const parentAt = projection.add(builder.selectedId(relation.source, sqlText`ranked.${parentName}`).text);
  const isRanked = builder.id(relation.target, target).equals(builder.selectedId(relation.target, sqlText`ranked.id`));
  const joinedBack = keyless ? empty : sql`join ${builder.table(relation.target, target)} on ${raw(isRanked)}`;
  const within = window
    ? sqlText`where ranked.${place} between ${window.offset + 1} and ${window.offset + window.limit}`
    : "";
  const rows = await db.query(sql`select ${projection.columns} from (${ranked}) ranked
    ${joinedBack}${projection.joins}
    ${raw(sqlText`${within} order by ranked.${place} limit ${NO_LIMIT}`)}`);

  for (const row of rows) {
    const element = elementOf(list, decode(row));
    for (const elements of waiting.get(row[parentAt] ?? "") ?? []) elements.push(element);
  }
  await fillPendingLists(db, projection);
}

/** Call it once the projection's rows are decoded. */
export async function fillPendingLists(db: Executor, projection: Projection): Promise<void> {
  for (const pending of projection.pending) {
    if ("ancestors" in pending)
      await (await import("../tree/ancestors.js")).fillAncestors(db, pending, fillPendingLists);
    else for (const ids of chunksOf([...pending.waiting.keys()])) await fill(db, pending, ids);
  }
}
