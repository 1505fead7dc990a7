import type { Row } from "../../db/database.js";
import { raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { leadsIndex } from "../../model/lookups.js";
import type { ResourceModel } from "../../model/model.js";
import type { Condition } from "../plan/condition.js";
import type { Selection } from "../plan/selection.js";
import type { SortKey } from "../plan/sort.js";
import type { Window } from "../plan/window.js";
import { afterCursor, orderBy, type OrderTerm, orderTerms } from "./order.js";
import type { SqlBuilder } from "./builder.js";
import { conditionSql, whereAll } from "./where.js";

export interface PagePlan extends Window {
  readonly resource: ResourceModel;
  readonly selection: Selection;
  readonly where?: Condition;
  readonly sort: readonly SortKey[];
  readonly after?: Row;
}

/** A page's statement, but for its columns and their joins. */
interface PageSource {
  readonly alias: SqlText;
  readonly terms: readonly OrderTerm[];
  readonly from: Sql;
  readonly rest: Sql;
}

// Further on, sorting the table once is cheaper than joining every skipped row back to it.
const LONGEST_SPLIT_OFFSET = 10_000;

function limitClause(limit: number, offset: number): Sql {
  return raw(offset === 0 ? sqlText`limit ${limit}` : sqlText`limit ${limit} offset ${offset}`);
}

/** `nulls` narrows the rows to those whose first sort key is, or is not, null. */
function plainSource(builder: SqlBuilder, plan: PagePlan, alias: SqlText, nulls?: "only" | "none"): PageSource {
  const { dialect } = builder;
  const order = orderTerms(builder, plan.resource, alias, plan.sort);
  const terms = order.terms.map((term, position) =>
    position === 0 && nulls === "none" ? { ...term, nullable: false } : term,
  );
  const where = whereAll(
    plan.where && conditionSql(builder, alias, plan.where),
    nulls &&
      terms[0] &&
      raw(
        nulls === "none"
          ? sqlText`${terms[0].expression} is not null`
          : dialect.isNull(terms[0].expression, terms[0].type),
      ),
    plan.after && afterCursor(dialect, terms, plan.after),
  );
  const ordered = orderBy(dialect, nulls === "only" ? terms.slice(1) : terms);
  const from = sql`${builder.table(plan.resource, alias)}${order.joins}`;
  return { alias, terms, from, rest: sql`${where} ${ordered} ${limitClause(plan.limit, plan.offset)}` };
}

function idsOf(builder: SqlBuilder, plan: PagePlan, nulls?: "only" | "none"): Sql {
  const { alias, from, rest } = plainSource(builder, plan, builder.alias(), nulls);
  return sql`select ${raw(builder.id(plan.resource, alias).as(sqlText`id`))} from ${from}${rest}`;
}

function joinedBack(builder: SqlBuilder, plan: PagePlan, alias: SqlText, ids: Sql, offset: number): PageSource {
  const { resource } = plan;
  const { terms, joins } = orderTerms(builder, resource, alias, plan.sort);
  const isOnPage = builder.id(resource, alias).equals(builder.selectedId(resource, sqlText`page.id`));
  const from = sql`(${ids}) page join ${builder.table(resource, alias)} on ${raw(isOnPage)}${joins}`;
  return { alias, terms, from, rest: sql` ${orderBy(builder.dialect, terms)} ${limitClause(plan.limit, offset)}` };
}

/** "Or null" in a condition, or `is null` in an order, keeps an index from being used. Two ranges can each use it. */
function needsSplit(builder: SqlBuilder, { resource, sort: [first], after, offset }: PagePlan): boolean {
  if (!first || first.through.length > 0 || offset > LONGEST_SPLIT_OFFSET) return false;
  const cursorReachesNulls = !first.descending && typeof after?.[0] === "string";
  if (builder.dialect.sortsNullLast && !cursorReachesNulls) return false;
  return !resource.key.has(first.field) && leadsIndex(resource, first.field);
}

function followsIndex({ resource, sort: [first] }: PagePlan): boolean {
  return first?.through.length === 0 && leadsIndex(resource, first.field);
}

export function pageSource(builder: SqlBuilder, plan: PagePlan, alias: SqlText): PageSource {
  // Joined back by an id that it shares, a row would bring others along, whatever the filter and the rules say.
  if (plan.resource.keyless) return plainSource(builder, plan, alias);
  if (needsSplit(builder, plan)) {
    const fromStart = { ...plan, limit: plan.limit + plan.offset, offset: 0 };
    const ids = sql`(${idsOf(builder, fromStart, "none")}) union all (${idsOf(builder, fromStart, "only")})`;
    return joinedBack(builder, plan, alias, ids, plan.offset);
  }
  // The database would work out every column of the rows that it skips, and of all that it has to sort.
  // A view is read once, since its key may have no index.
  if (!plan.resource.view && (plan.offset > 0 || !followsIndex(plan)))
    return joinedBack(builder, plan, alias, idsOf(builder, plan), 0);
  return plainSource(builder, plan, alias);
}

/** `from … where …` over all the rows of a list, whatever the page. */
export function allRows(builder: SqlBuilder, resource: ResourceModel, where: Condition | undefined): Sql {
  const alias = builder.alias();
  return sql`from ${builder.table(resource, alias)}${whereAll(where && conditionSql(builder, alias, where))}`;
}
