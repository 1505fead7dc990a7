// Reads records and all that stand above them, whatever the depth, and whatever cycles the table has.
import type { Executor } from "../../db/database.js";
import { raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { BelongsToRelation } from "../../model/model.js";
import type { RecordData } from "../context.js";
import type { Condition } from "../plan/condition.js";
import { idOnly, type Selection } from "../plan/selection.js";
import { SqlBuilder } from "../sql/builder.js";
import { chunksOf } from "../sql/chunks.js";
import { Projection } from "../sql/projection.js";
import { andForEachRow } from "../sql/where.js";

/** A cycle is gone round until this is reached, and few trees are as deep. */
const LEVELS_AT_ONCE = 100;
const PARENT = "$parent";

interface Climb {
  readonly relation: BelongsToRelation;
  readonly select: Selection;
  /** It stops below a record that is not among these. */
  readonly where?: Condition;
}

export interface TreeNode {
  readonly record: RecordData;
  /** As the parent itself spells it, which a column that ignores letter case need not. */
  readonly parent?: Value;
}

/** Reads what a projection has left for further statements. */
export type FillLists = (db: Executor, projection: Projection) => Promise<void>;

export type TreeNodes = ReadonlyMap<Value, TreeNode>;

export function withParent({ relation, select, where }: Climb): Selection {
  return { ...select, toOne: [...select.toOne, { key: PARENT, relation, where, select: idOnly(select.resource) }] };
}

/** `read` was read `withParent`. */
export function toNode(read: RecordData): TreeNode {
  const parent = (read[PARENT] as RecordData | null)?.id as Value | undefined;
  delete read[PARENT];
  return { record: read, parent };
}

function idsAbove(builder: SqlBuilder, { relation, where }: Climb, ids: readonly Value[]): Sql {
  const { target } = relation;
  const [start, child] = [builder.alias(), builder.alias()];
  const idAt = (alias: SqlText): SqlText => builder.id(target, alias).list;
  const names = raw(builder.selectedId(target, sqlText`id`).list);
  const isChild = builder.id(target, child).equals(builder.selectedId(target, sqlText`haricot_above.id`));
  const { alias, from, tie } = builder.follow(relation, child);
  return sql`with recursive haricot_above (${names}, steps) as (
    select ${raw(idAt(start))}, 1 from ${builder.table(target, start)}
    where ${builder.id(target, start).isAmong(ids.map((id) => target.key.toText(id)))}
    union select ${raw(idAt(alias))}, haricot_above.steps + 1 from haricot_above
    join ${builder.table(target, child)} on ${raw(sqlText`${isChild} join ${from} on ${tie}`)}
    where haricot_above.steps < ${raw(LEVELS_AT_ONCE)}${andForEachRow(builder, alias, where)}
  ) select distinct ${names} from haricot_above`;
}

/** One statement, for the records and the next levels above them. */
export async function readAbove(
  db: Executor,
  climb: Climb,
  ids: readonly Value[],
  fillLists?: FillLists,
): Promise<TreeNode[]> {
  const { resource } = climb.select;
  const projection = new Projection(new SqlBuilder(db.dialect));
  const { builder } = projection;
  const alias = builder.alias();
  const decode = projection.select(withParent(climb), alias);
  const isAbove = builder.id(resource, alias).equals(builder.selectedId(resource, sqlText`above.id`));
  const rows = await db.query(sql`select ${projection.columns} from (${idsAbove(builder, climb, ids)}) above
    join ${builder.table(resource, alias)} on ${raw(isAbove)}${andForEachRow(builder, alias, climb.where)}${projection.joins}`);
  const records = rows.map(decode).filter((record) => record !== null);
  await fillLists?.(db, projection);
  return records.map(toNode);
}

/** Calls `read` until it has given the parent of every record that it gave. */
export async function climbFrom(
  ids: readonly Value[],
  read: (ids: readonly Value[]) => Promise<TreeNode[]>,
): Promise<TreeNodes> {
  const nodes = new Map<Value, TreeNode>();
  const asked = new Set<Value>();
  for (let wanted = [...new Set(ids)]; wanted.length > 0;) {
    const found: TreeNode[][] = [];
    for (const chunk of chunksOf(wanted)) found.push(await read(chunk));
    for (const id of wanted) asked.add(id);
    for (const node of found.flat()) nodes.set(node.record.id as Value, node);
    const parents = found.flat().flatMap(({ parent }) => (parent === undefined ? [] : [parent]));
    wanted = [...new Set(parents)].filter((id) => !nodes.has(id) && !asked.has(id));
  }
  return nodes;
}
