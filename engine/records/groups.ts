import type { Dialect } from "../db/dialects/dialect.js";
import { empty, joinText, raw, sql, type SqlText, sqlText } from "../db/sql.js";
import type { Aggregate, FieldType } from "../model/field-type.js";
import { LIMITS } from "../model/limits.js";
import { badRequest, msg } from "../model/message.js";
import type { Field, ResourceModel } from "../model/model.js";
import { quote, suggestionOrChoices } from "../model/suggest.js";
import type { Context, RecordData } from "./context.js";
import { planRows } from "./list.js";
import { requireScope } from "./plan/access.js";
import { newFilterBudget } from "./plan/filter.js";
import { splitDirection } from "./plan/sort.js";
import { type AccessScope, findMember } from "./plan/access-scope.js";
import { planWindow } from "./plan/window.js";
import type { GroupsRequest } from "./requests.js";
import { orderBy, type OrderTerm } from "./sql/order.js";
import { Projection } from "./sql/projection.js";
import { SqlBuilder } from "./sql/builder.js";
import { conditionSql, whereAll } from "./sql/where.js";

export const AGGREGATES: readonly Aggregate[] = ["sum", "avg", "min", "max"];

interface Group extends Partial<Record<Aggregate, RecordData>> {
  readonly key: RecordData;
  readonly count: number;
}

/** One value of each group: a part of its key, or an aggregate of a field. */
interface Measure {
  readonly part: "key" | Aggregate;
  readonly field: Field;
  readonly type: FieldType;
}

function planMeasure(scope: AccessScope, part: Measure["part"], name: string): Measure {
  const parameter = part === "key" ? "by" : part;
  const field = findMember(scope, name, parameter);
  if (field.kind === "belongsTo")
    throw badRequest(parameter, msg`groups.byRelation: ${{ name }} is a relation. Use ${{ field: field.field.name }}.`);
  if (field.kind === "field") {
    const type = part === "key" ? field.type.sortable && field.type : field.type.aggregates?.()[part];
    if (type) return { part, field, type };
  }
  if (part === "key") throw badRequest(parameter, msg`groups.cannotGroup: Records cannot be grouped by ${{ name }}.`);
  throw badRequest(parameter, msg`groups.noAggregate: ${{ name }} has no ${{ aggregate: part }}.`);
}

function planMeasures(scope: AccessScope, part: Measure["part"], names: readonly string[] = []): Measure[] {
  return [...new Set(names)].map((name) => planMeasure(scope, part, name));
}

function expressionOf(dialect: Dialect, column: SqlText, { part, field, type: { column: type } }: Measure): SqlText {
  if (part === "key") return dialect.comparable(column, type);
  const summable = dialect.summable(column, field.type.column);
  if (part !== "avg" || type.kind === "numeric") return sqlText`${part}(${summable})`;
  return type.kind === "decimal"
    ? sqlText`round(avg(${summable}), ${type.scale})`
    : sqlText`avg(${dialect.asFloat(column)})`;
}

const sortName = ({ part, field }: Measure): string => (part === "key" ? field.name : `${part}.${field.name}`);

function groupOrder(expressions: ReadonlyMap<string, SqlText>, sort: readonly string[]): Omit<OrderTerm, "type">[] {
  return sort.map((text) => {
    const { name, descending } = splitDirection(text);
    const expression = expressions.get(name);
    if (expression !== undefined) return { expression, descending, nullable: true };
    const hint = suggestionOrChoices(name, [...expressions.keys()]);
    const message = msg`groups.unknownSort: ${{ name: quote(name) }} is not among the values that these groups have.`;
    throw badRequest("sort", message, hint);
  });
}

export async function groupRecords(
  { db, caller, usage }: Context,
  resource: ResourceModel,
  request: GroupsRequest,
): Promise<Group[]> {
  const { dialect } = db;
  const scope = requireScope(caller, resource);
  const keys = planMeasures(scope, "key", request.by);
  const measures = [...keys, ...AGGREGATES.flatMap((part) => planMeasures(scope, part, request[part]))];
  const where = planRows(scope, request, newFilterBudget(usage));
  const { limit, offset } = planWindow(request, LIMITS.pageSize);
  const { sort = [] } = request;
  if (sort.length > LIMITS.sortKeys)
    throw badRequest("sort", msg`sort.tooManyKeys: Has more than the limit of ${{ limit: LIMITS.sortKeys }} keys.`);

  // The groups are made inside and read as text outside, so that no engine doubts what they are grouped by.
  const builder = new SqlBuilder(dialect);
  const alias = builder.alias();
  const expressions = measures.map((measure) => expressionOf(dialect, builder.column(alias, measure.field), measure));
  const columns = [
    sqlText`count(*) as n`,
    ...expressions.map((expression, position) => sqlText`${expression} as m${position}`),
  ];
  const groupBy = keys.length > 0 ? sqlText` group by ${joinText(expressions.slice(0, keys.length))}` : "";
  const grouped = sql`select ${raw(joinText(columns))} from ${builder.table(resource, alias)}${whereAll(where && conditionSql(builder, alias, where))}${raw(groupBy)}`;

  const projection = new Projection(builder);
  const countAt = projection.add(dialect.read(sqlText`g.n`, { kind: "bigint" }));
  const cells = measures.map((measure, position) => ({
    ...measure,
    at: projection.add(dialect.read(sqlText`g.m${position}`, measure.type.column)),
  }));
  const sortable = new Map([
    ["count", sqlText`g.n`],
    ...measures.map((measure, position) => [sortName(measure), sqlText`g.m${position}`] as const),
  ]);
  const terms = groupOrder(sortable, [...sort, ...keys.map(sortName)]);
  const order = terms.length > 0 ? orderBy(dialect, terms) : empty;
  const rows = await db.query(
    sql`select ${projection.columns} from (${grouped}) g ${order} ${raw(sqlText`limit ${limit + 1} offset ${offset}`)}`,
  );
  if (rows.length > limit && request.limit === undefined) {
    const message = msg`groups.tooMany: There are more than ${{ limit }} groups. Page through them with limit and offset.`;
    throw badRequest("limit", message);
  }

  return rows.slice(0, limit).map((row) => {
    const parts: Partial<Record<Measure["part"], RecordData>> = {};
    for (const { part, field, type, at } of cells) {
      const text = row[at] ?? null;
      (parts[part] ??= {})[field.name] = text === null ? null : type.fromStored(text);
    }
    return { key: {}, count: Number(row[countAt]), ...parts };
  });
}
