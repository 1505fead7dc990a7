import type { Row } from "../../db/database.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import { join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { ColumnType } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { SortKey } from "../plan/sort.js";
import type { SqlBuilder } from "./builder.js";
import { asKeyPart } from "./composite-id.js";
import { FALSE, leftJoin } from "./where.js";

export interface OrderTerm {
  readonly expression: SqlText;
  readonly type: ColumnType;
  readonly descending: boolean;
  /** True for all but the key, sums and counts: an existing table may hold nulls in a required field. */
  readonly nullable: boolean;
}

export function orderTerms(
  builder: SqlBuilder,
  resource: ResourceModel,
  start: SqlText,
  sort: readonly SortKey[],
): { terms: OrderTerm[]; joins: Sql } {
  const joins: Sql[] = [];
  const terms = sort.map(({ through, field, descending }): OrderTerm => {
    let alias = start;
    for (const { relation, rows } of through) {
      const joined = leftJoin(builder, alias, relation, rows);
      joins.push(joined.join);
      alias = joined.alias;
    }
    const type = field.type.column;
    const expression = builder.dialect.comparable(builder.column(alias, field), type);
    const isKey = alias === start && resource.key.has(field);
    // Each test for null would work a total out once more.
    const isTally = alias === start && (field.derived?.kind === "sum" || field.derived?.kind === "count");
    const nullable = !isKey && !isTally;
    return { expression, type: isKey && resource.key.format ? asKeyPart(type) : type, descending, nullable };
  });
  return { terms, joins: join(joins, "") };
}

/** Null is the largest value, on every engine. */
export function orderBy(dialect: Dialect, terms: readonly Omit<OrderTerm, "type">[]): Sql {
  const parts = terms.map(({ expression, descending, nullable }) => {
    const direction = descending ? " desc" : "";
    const nulls = nullable && !dialect.sortsNullLast ? sqlText`${expression} is null${direction}, ` : "";
    return sqlText`${nulls}${expression}${direction}`;
  });
  return raw(sqlText`order by ${joinText(parts)}`);
}

function beyond(dialect: Dialect, term: OrderTerm, value: string | null): Sql {
  const expression = raw(term.expression);
  if (value === null) return term.descending ? sql`${expression} is not null` : FALSE;
  const bound = dialect.bind(value, term.type);
  if (term.descending) return sql`${expression} < ${bound}`;
  const isNull = raw(dialect.isNull(term.expression, term.type));
  return term.nullable ? sql`(${expression} > ${bound} or ${isNull})` : sql`${expression} > ${bound}`;
}

function follows(
  dialect: Dialect,
  [term, ...laterTerms]: readonly OrderTerm[],
  [value = null, ...laterValues]: Row,
): Sql {
  if (!term) return FALSE;
  if (laterTerms.length === 0) return beyond(dialect, term, value);
  const expression = raw(term.expression);
  const level =
    value === null
      ? raw(dialect.isNull(term.expression, term.type))
      : sql`${expression} = ${dialect.bind(value, term.type)}`;
  return sql`(${beyond(dialect, term, value)} or (${level} and ${follows(dialect, laterTerms, laterValues)}))`;
}

/** The rows that come after the one with these sort values. */
export function afterCursor(dialect: Dialect, terms: readonly OrderTerm[], values: Row): Sql {
  const condition = follows(dialect, terms, values);
  const [first, ...later] = terms;
  const [value = null] = values;
  if (!first || terms.length === 1 || value === null || (first.nullable && !first.descending)) return condition;
  if (dialect.seeksByRow && later.every(({ descending, nullable }) => descending === first.descending && !nullable)) {
    const row = sqlText`(${joinText(terms.map(({ expression }) => expression))}) ${first.descending ? "<" : ">"}`;
    return sql`${raw(row)} (${join(terms.map(({ type }, place) => dialect.bind(values[place] ?? null, type)))})`;
  }
  // The same again as a plain range, from which an index scan can start.
  return sql`${raw(sqlText`${first.expression} ${first.descending ? "<=" : ">="}`)} ${dialect.bind(value, first.type)} and ${condition}`;
}
