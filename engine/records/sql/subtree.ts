// A subtree is read from its top down, once for the statement: MariaDB's recursive queries cannot refer to an outer row.
import { empty, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { LIMITS } from "../../model/limits.js";
import { msg } from "../../model/message.js";
import type { Condition } from "../plan/condition.js";
import type { SqlBuilder } from "./builder.js";

type Within = Extract<Condition, { kind: "within" }>;
type ConditionSql = (builder: SqlBuilder, alias: SqlText, condition: Condition) => Sql;

const DEPTH = sqlText`haricot_depth`;

/** How the database's message shows the failure of `nextDepth`. MySQL names the column, and PostgreSQL an empty range. */
export const isTooDeep = (message: string): boolean => message.includes(DEPTH) || message.includes("0..-1");
export const TREE_TOO_DEEP = msg`tree.tooDeep: The tree is deeper than the limit of ${{ limit: LIMITS.treeDepth }} levels. Move some of its records up.`;

/** MariaDB would cut the result short without an error, so every database is made to fail at the same depth. */
function nextDepth({ dialect }: SqlBuilder, depth: SqlText): SqlText {
  const failure =
    dialect.name === "postgres"
      ? sqlText`get_byte(cast('' as bytea), ${depth})`
      : sqlText`9223372036854775807 + ${depth}`;
  return sqlText`case when ${depth} < ${LIMITS.treeDepth} then ${depth} + 1 else ${failure} end`;
}

export function withinSql(builder: SqlBuilder, alias: SqlText, within: Within, conditionSql: ConditionSql): Sql {
  const { field, relation, tops, rows } = within;
  const { target } = relation;
  const [found, top, child] = [sqlText`haricot_${builder.alias()}`, builder.alias(), builder.alias()];
  // IS TRUE keeps a rule's own subquery from being joined again at every level.
  const visible = (at: SqlText): Sql => (rows ? sql` and (${conditionSql(builder, at, rows)}) is true` : empty);
  const idAt = (at: SqlText): SqlText => builder.id(target, at).list;
  const foundId = builder.selectedId(target, sqlText`${found}.id`);
  const names = raw(builder.selectedId(target, sqlText`id`).list);
  const first = sql`select ${raw(idAt(top))}, 1 from ${builder.table(target, top)}
    where ${conditionSql(builder, top, tops)}${visible(top)}`;
  // A record has one parent, so a cycle can only lead back to one of the tops.
  const next = sql`select ${raw(sqlText`${idAt(child)}, ${nextDepth(builder, sqlText`${found}.${DEPTH}`)} from ${found}`)}
    join ${builder.table(target, child)} on ${raw(builder.targetId(relation, child).equals(foundId))}
    where (${conditionSql(builder, child, tops)}) is not true${visible(child)}`;
  // DISTINCT lowers PostgreSQL's estimate, which for a wide tree is too large for it to hash the ids.
  const ids = sql`with recursive ${raw(found)} (${names}, ${raw(DEPTH)}) as (${first} union ${next})
    select distinct ${raw(sqlText`${foundId.list} from ${found}`)}`;
  return sql`(${raw(builder.heldId(field, alias).list)}) in (${ids})`;
}
