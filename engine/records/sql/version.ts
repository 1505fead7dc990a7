import { raw, type Sql, type SqlText } from "../../db/sql.js";
import type { Content } from "../plan/selection.js";
import type { SqlBuilder } from "./builder.js";
import { relatedRows } from "./where.js";

/** A hash of the content, so that it needs no column and notices writes by other applications. */
export function versionSql(builder: SqlBuilder, alias: SqlText, { fields, idLists }: Content): Sql {
  const values = fields.map((field) => raw(builder.dialect.summarize(builder.column(alias, field), field.type.column)));
  const links = idLists.map(({ relation, where }) => {
    const rows = relatedRows(builder, alias, relation, where);
    return builder.dialect.digestOfKeys(builder.id(relation.target, rows.alias).value, rows.from);
  });
  return builder.dialect.digest([...values, ...links]);
}
