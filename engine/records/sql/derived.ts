import { embedded, raw, sql, type SqlText, sqlText, unchecked } from "../../db/sql.js";
import type { Field } from "../../model/model.js";
import { isBound } from "../plan/derived.js";
import type { SqlBuilder } from "./builder.js";
import { relatedRows } from "./where.js";

/** The value of a total or a formula for the row at `alias`. */
function derivedSql(builder: SqlBuilder, alias: SqlText, field: Field): SqlText {
  if (!isBound(field)) throw new Error(`${field.name} is derived, and has no reader. Find it with findMember.`);
  const { derived, binding } = field;
  const over = (at: SqlText): SqlText => {
    const inputs = binding.fields.map((input) =>
      input.derived ? derivedSql(builder, at, input) : builder.column(at, input),
    );
    return unchecked(derived.sql(builder.dialect.name, inputs));
  };
  if (!derived.over) return over(alias);
  const rows = relatedRows(builder, alias, derived.over.relation, binding.rows);
  return embedded(sql`(select ${raw(over(rows.alias))} ${rows.from})`);
}

/** Null where an outer join has found no row, as a column is. A sum would be 0 there. */
export function derivedColumn(builder: SqlBuilder, alias: SqlText, field: Field): SqlText {
  const [id = alias] = field.derived ? builder.id(field.derived.resource, alias).columns : [];
  return sqlText`(case when ${id} is not null then ${derivedSql(builder, alias, field)} end)`;
}
