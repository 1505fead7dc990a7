// The records that point to some others, told apart by what the caller may do about them. Nothing is locked.
import { selectList } from "../../../db/own-values.js";
import { joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Caller, Context } from "../../context.js";
import { grantedBy, linkableScope, passes, passesWriteRule, permissionFor, scopeForWriter } from "../../plan/access.js";
import { ALWAYS, type Condition, NEVER } from "../../plan/condition.js";
import { SqlBuilder } from "../../sql/builder.js";
import { conditionSql } from "../../sql/where.js";
import { outsideTenant } from "../tenants/other-tenants.js";
import type { Referrer } from "./referrers.js";

/** The records that point to one target, and over which the caller has the same rights. */
export interface References {
  readonly referrer: Referrer;
  /** Stored ids. */
  readonly target: string;
  readonly ids: string[];
  /** It can be more than there are `ids`. */
  readonly count: number;
  readonly visible: boolean;
  readonly changeable: boolean;
  readonly deletable: boolean;
  /** They are outside the caller's tenant, so they refuse the delete whatever the relation says. */
  readonly isForeign: boolean;
}

/** The records of which the caller can see what they point to. */
function visibleRows(caller: Caller, referrer: Referrer): Condition {
  const read = permissionFor(caller, referrer.source, "read");
  return read && passes(caller, referrer.access.read) ? (read.rows ?? ALWAYS) : NEVER;
}

/** Whether the caller can see that of all the records in their tenant, to which a delete keeps. */
export function seesAllReferring(caller: Caller, { source, access }: Referrer): boolean {
  const read = grantedBy(caller, source, source.access.read);
  return read !== undefined && !read.rows && passes(caller, access.read);
}

function rightsSql(builder: SqlBuilder, alias: SqlText, caller: Caller, referrer: Referrer): Sql {
  const scope = scopeForWriter(caller, referrer.source);
  const isFixed = referrer.kind === "belongsTo" && referrer.field.readOnly && !caller.system;
  const isOpen = !isFixed && passesWriteRule(caller, referrer.source, referrer) && linkableScope(caller, referrer);
  const when = (rows: Condition, then: Sql): Sql =>
    sql`case when ${conditionSql(builder, alias, rows)} then ${then} else 0 end`;
  const change = when(isOpen ? scope.rowsFor("update") : NEVER, raw("2"));
  const own = when(visibleRows(caller, referrer), sql`1 + ${change} + ${when(scope.rowsFor("delete"), raw("4"))}`);
  const outside = outsideTenant(caller, referrer);
  return outside ? sql`${own} + ${when(outside, raw("8"))}` : own;
}

/** For one statement's worth of targets. It gives at most `each` ids in a group, and `most` in all. */
export async function findReferences(
  { db, caller }: Context,
  referrer: Referrer,
  targets: readonly string[],
  { each, most }: { readonly each: number; readonly most: number },
): Promise<References[]> {
  const { source, target } = referrer;
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const { alias: other, from, tie } = builder.follow(referrer, alias);
  const [targetId, sourceId] = [builder.id(target, other), builder.id(source, alias)];
  const keys = joinText([targetId.as(sqlText`target_id`), sourceId.as(sqlText`source_id`)]);
  const found = sql`select ${raw(keys)}, ${rightsSql(builder, alias, caller, referrer)} as rights
    from ${builder.table(source, alias)}, ${raw(from)}
    where ${raw(tie)} and ${targetId.isAmong(targets)}`;
  const ids = [builder.selectedId(target, sqlText`target_id`), builder.selectedId(source, sqlText`source_id`)];
  const [to, by] = ids.map(({ list }) => raw(list)) as [Sql, Sql];
  const rows =
    await db.query(sql`select ${selectList(db, [...ids.map(({ text }) => text), "concat(rights)", "concat(total)"])} from (
      select ${to}, ${by}, rights, count(*) over (partition by ${to}, rights) as total,
        row_number() over (partition by ${to}, rights order by ${by}) as place
      from (${found}) referring) ranked
    ${raw(sqlText`where place <= ${each} order by place, rights desc limit ${most}`)}`);

  const groups = new Map<string, References>();
  for (const [key, id, rights, total] of rows) {
    const name = `${rights} ${key}`;
    const has = (bit: number): boolean => (Number(rights) & bit) > 0;
    const may = { visible: has(1), changeable: has(2), deletable: has(4), isForeign: has(8) };
    const group = groups.get(name) ?? { referrer, target: key ?? "", ids: [], count: Number(total), ...may };
    groups.set(name, group);
    group.ids.push(id ?? "");
  }
  return [...groups.values()];
}
