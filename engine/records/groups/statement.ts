// Three selects inside each other: each record's values, the groups, and their text. So no expression is written twice,
// and no engine doubts what the groups are made by.
import type { Dialect } from "../../db/dialects/dialect.js";
import { empty, join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { badRequest, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import type { Condition } from "../plan/condition.js";
import { splitDirection } from "../plan/sort.js";
import type { Window } from "../plan/window.js";
import { SqlBuilder } from "../sql/builder.js";
import { orderBy, type OrderTerm } from "../sql/order.js";
import { conditionSql, leftJoin, whereAll } from "../sql/where.js";
import type { Calendar } from "./calendar.js";
import { type Measure, relationPath } from "./measures.js";

export interface GroupsPlan extends Window {
  readonly resource: ResourceModel;
  /** The keys come first. */
  readonly measures: readonly Measure[];
  readonly where?: Condition;
  readonly sort: readonly string[];
  /** Where a key has a period. */
  readonly calendar?: Calendar;
}

/** Each record's value of each measure, as `v0`, `v1`, … */
function valuesSql(dialect: Dialect, { resource, measures, where }: GroupsPlan): Sql {
  const builder = new SqlBuilder(dialect);
  const start = builder.alias();
  const joins = new Map<string, ReturnType<typeof leftJoin>>();
  const valueOf = (measure: Measure): Sql => {
    let alias = start;
    for (const [place, { relation, rows }] of measure.through.entries()) {
      const path = relationPath(measure, place + 1);
      const joined = joins.get(path) ?? leftJoin(builder, alias, relation, rows);
      joins.set(path, joined);
      alias = joined.alias;
    }
    return raw(builder.column(alias, measure.field));
  };
  const values = measures.map((measure, place) => sql`${valueOf(measure)} as ${raw(sqlText`v${place}`)}`);
  const joined = join(
    [...joins.values()].map((one) => one.join),
    "",
  );
  return sql`select ${values.length > 0 ? join(values) : raw("1 as v")} from ${builder.table(resource, start)}${joined}${whereAll(where && conditionSql(builder, start, where))}`;
}

function expressionOf(dialect: Dialect, value: SqlText, { part, field, type: { column: type } }: Measure): SqlText {
  if (part === "key") return dialect.comparable(value, type);
  const summable = dialect.summable(value, field.type.column);
  if (part !== "avg" || type.kind === "numeric") return sqlText`${part}(${summable})`;
  return type.kind === "decimal"
    ? sqlText`round(avg(${summable}), ${type.scale})`
    : sqlText`avg(${dialect.asFloat(value)})`;
}

function groupOrder({ measures, sort }: GroupsPlan): Omit<OrderTerm, "type">[] {
  const expressions = new Map([["count", sqlText`g.n`]]);
  for (const [place, { part, path, period }] of measures.entries()) {
    expressions.set(part === "key" ? path : `${part}.${path}`, sqlText`g.m${place}`);
    if (period) expressions.set(`${path}:${period}`, sqlText`g.m${place}`);
  }
  const asked = sort.map((text) => {
    const { name, descending } = splitDirection(text);
    const expression = expressions.get(name);
    if (expression !== undefined) return { expression, descending, nullable: true };
    const hint = suggestionOrChoices(name, [...expressions.keys()]);
    const message = msg`groups.unknownSort: ${{ name: quote(name) }} is not among the values that these groups have.`;
    throw badRequest("sort", message, hint);
  });
  const keys = measures.filter(({ part }) => part === "key");
  return [
    ...asked,
    ...keys.map((_, place) => ({ expression: sqlText`g.m${place}`, descending: false, nullable: true })),
  ];
}

/** Its rows hold the count and then the measures. One row more than the limit says whether others follow. */
export function groupsStatement(dialect: Dialect, plan: GroupsPlan): Sql {
  const { measures, calendar, limit, offset } = plan;
  const values = valuesSql(dialect, plan);
  const rows = calendar ? calendar.withDays(dialect, values, measures) : values;
  const expressions = measures.map((measure, place) =>
    calendar && measure.period
      ? calendar.periodSql(dialect, measure.period, place)
      : expressionOf(dialect, sqlText`r.v${place}`, measure),
  );
  const columns = [sqlText`count(*) as n`, ...expressions.map((one, place) => sqlText`${one} as m${place}`)];
  const keys = expressions.filter((_, place) => measures[place]?.part === "key");
  const groupBy = keys.length > 0 ? raw(sqlText` group by ${joinText(keys)}`) : empty;

  const texts = [
    dialect.read(sqlText`g.n`, { kind: "bigint" }),
    ...measures.map(({ type, period }, place) =>
      dialect.read(sqlText`g.m${place}`, period ? { kind: "bigint" } : type.column),
    ),
  ].map((text, place) => sqlText`${text} as c${place}`);
  const terms = groupOrder(plan);
  const order = terms.length > 0 ? orderBy(dialect, terms) : empty;
  return sql`select ${raw(joinText(texts))} from (select ${raw(joinText(columns))} from (${rows}) r${groupBy}) g ${order} ${raw(sqlText`limit ${limit + 1} offset ${offset}`)}`;
}
