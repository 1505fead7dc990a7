import { empty, join, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { Field, Relation } from "../../model/model.js";
import { type Condition, hasPart } from "../plan/condition.js";
import { amongAsRead, comparedAsRead, SIGNS } from "./as-read.js";
import type { SqlBuilder } from "./builder.js";
import { onlyRolesSql } from "./only-roles.js";
import { withinSql } from "./subtree.js";

const TRUE = raw("1 = 1");
export const FALSE = raw("1 = 0");

const ignoresCase = ({ type: { column } }: Field): boolean => column.kind === "varchar" && column.ignoreCase === true;

const containsPattern = (text: string): string => `%${text.replace(/[!%_]/g, "!$&")}%`;

const textOf = (builder: SqlBuilder, alias: SqlText, field: Field): SqlText =>
  field.type.column.kind === "native" ? builder.read(alias, field) : builder.column(alias, field);

function oneOf(builder: SqlBuilder, alias: SqlText, field: Field, values: readonly Value[]): Sql {
  const column = builder.column(alias, field);
  if (values.length === 0) return FALSE;
  const texts = values.map((value) => field.type.toStored(value));
  if (ignoresCase(field)) return builder.dialect.amongIgnoringCase(column, texts, field);
  return builder.dialect.among(column, texts, field.type.column);
}

/** The first test is for the index. */
function isExactly(builder: SqlBuilder, alias: SqlText, field: Field, value: Value): Sql {
  const column = builder.dialect.operand(builder.column(alias, field), field.type.column);
  const isSame = builder.dialect.isSameText(builder.read(alias, field), field.type.toStored(value));
  return sql`(${raw(column)} = ${builder.bind(field, value)} and ${isSame})`;
}

/** An id that is made of parts is compared part by part, so that an index can be used. */
function compositeSql(builder: SqlBuilder, alias: SqlText, condition: Extract<Condition, { field: Field }>): Sql {
  const id = builder.heldId(condition.field, alias);
  if (condition.kind === "isNull") return id.isNull;
  if (condition.kind === "onlyRoles" || condition.kind === "within") return FALSE;
  const ids = (condition.kind === "in" ? condition.values : [condition.value]) as readonly string[];
  return ids.length > 0 ? id.isAmong(ids) : FALSE;
}

export function conditionSql(builder: SqlBuilder, alias: SqlText, condition: Condition): Sql {
  if (condition.kind === "within") return withinSql(builder, alias, condition, conditionSql);
  if ("field" in condition && condition.field.format) return compositeSql(builder, alias, condition);
  switch (condition.kind) {
    case "and":
    case "or": {
      const parts = condition.parts.map((part) => conditionSql(builder, alias, part));
      if (parts.length > 1) return sql`(${join(parts, condition.kind === "and" ? " and " : " or ")})`;
      return parts[0] ?? (condition.kind === "and" ? TRUE : FALSE);
    }
    case "not": {
      const part = conditionSql(builder, alias, condition.part);
      // A plain NOT would drop the rows for which the inner condition is null.
      return ["isNull", "related"].includes(condition.part.kind) ? sql`not (${part})` : sql`(${part}) is not true`;
    }
    case "related": {
      const { relation, where, notItself } = condition;
      if (!notItself) return sql`exists (select 1 ${relatedRows(builder, alias, relation, where).from})`;
      const rows = relatedRows(builder, alias, relation);
      const isItself = builder.id(relation.target, rows.alias).equals(builder.id(relation.source, alias));
      return sql`exists (select 1 ${rows.from} and not (${raw(isItself)})${andForEachRow(builder, rows.alias, where)})`;
    }
    case "isNull":
      return raw(builder.dialect.isNull(builder.column(alias, condition.field), condition.field.type.column));
    case "in":
      return (
        (condition.asRead ? amongAsRead(builder, alias, condition) : undefined) ??
        oneOf(builder, alias, condition.field, condition.values)
      );
    case "onlyRoles":
      return onlyRolesSql(builder.read(alias, condition.field), condition.names);
    case "search": {
      const { fields, isIndexed, letters } = condition;
      const columns = fields.map((field) => textOf(builder, alias, field));
      const mayBeLong = fields.some(({ type }) => type.unbounded);
      return builder.dialect.search({ columns, isIndexed, mayBeLong }, letters);
    }
    case "contains":
    case "startsWith": {
      const pattern = containsPattern(condition.field.type.toStored(condition.value));
      const { field } = condition;
      return builder.dialect.like(
        textOf(builder, alias, field),
        condition.kind === "contains" ? pattern : pattern.slice(1),
      );
    }
    case "has": {
      const { type } = condition.field;
      return builder.dialect.has(builder.column(alias, condition.field), type.toStored([condition.value]), type.column);
    }
    default: {
      const { kind, field, value } = condition;
      if (condition.exact) return isExactly(builder, alias, field, value);
      if (kind === "eq" && ignoresCase(field)) return oneOf(builder, alias, field, [value]);
      const coarse = condition.asRead && comparedAsRead(builder, alias, field, { kind, value });
      if (coarse) return coarse;
      const column = builder.dialect.operand(builder.column(alias, field), field.type.column);
      return sql`${raw(sqlText`${column} ${SIGNS[kind]}`)} ${builder.bind(field, value)}`;
    }
  }
}

/** ` and <condition>`, or nothing. */
export function andCondition(builder: SqlBuilder, alias: SqlText, condition: Condition | undefined): Sql {
  return condition ? sql` and ${conditionSql(builder, alias, condition)}` : empty;
}

/** The same beside a join. IS TRUE has PostgreSQL look a row up in a subtree, and not go through that again for each. */
export function andForEachRow(builder: SqlBuilder, alias: SqlText, condition: Condition | undefined): Sql {
  if (!condition || !hasPart(condition, ({ kind }) => kind === "within"))
    return andCondition(builder, alias, condition);
  return sql` and (${conditionSql(builder, alias, condition)}) is true`;
}

/** ` where a and b`, or nothing. */
export function whereAll(...parts: readonly (Sql | undefined)[]): Sql {
  const given = parts.filter((part) => part !== undefined);
  return given.length === 0 ? empty : sql` where ${join(given, " and ")}`;
}

/** `from … where …` over the targets of one row's relation. */
export function relatedRows(
  builder: SqlBuilder,
  source: SqlText,
  relation: Relation,
  where?: Condition,
): { alias: SqlText; from: Sql } {
  const { alias, from, tie } = builder.follow(relation, source);
  return { alias, from: sql`${raw(sqlText`from ${from} where ${tie}`)}${andCondition(builder, alias, where)}` };
}

/** A hidden target joins as no target. */
export function leftJoin(
  builder: SqlBuilder,
  source: SqlText,
  relation: Relation,
  where?: Condition,
): { alias: SqlText; join: Sql } {
  const { alias, from, tie } = builder.follow(relation, source);
  return { alias, join: sql`${raw(sqlText` left join ${from} on ${tie}`)}${andForEachRow(builder, alias, where)}` };
}
