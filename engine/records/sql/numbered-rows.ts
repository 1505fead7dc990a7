// A table with no key, as if it had one. A row's id is a hash of its values, and its number among the rows that equal it.
import type { Dialect } from "../../db/dialects/dialect.js";
import { joinText, raw, type SqlText, sqlText, unchecked } from "../../db/sql.js";
import type { Field, ResourceModel } from "../../model/model.js";

/** A hash would let a reader try out values of a field that is closed to them. */
const isOpen = ({ access, type }: Field): boolean => !access.read && !type.secret;

/** Stands where the table's name would. */
export function numberedRows(dialect: Dialect, { table, key, storedFields }: ResourceModel): SqlText {
  const columnOf = ({ column }: Field): SqlText => sqlText`k.${dialect.quote(column)}`;
  const hashOf = (fields: readonly Field[]): SqlText => {
    const texts = fields.map((field) => raw(dialect.summarize(columnOf(field), field.type.column)));
    // Made of SQL text alone, so it has no parameter.
    return unchecked(dialect.digest([raw("''"), ...texts]).text);
  };
  const [open, closed] = [storedFields.filter(isOpen), storedFields.filter((field) => !isOpen(field))];
  // A database applies a filter before it numbers the rows only if the filter's column is among these.
  const sortable = open.filter(({ type }) => type.sortable).map(columnOf);
  const hash = sqlText`left(${hashOf(open)}, 20)`;
  const order = closed.length > 0 ? sqlText` order by ${hashOf(closed)}` : "";
  const number = sqlText`row_number() over (partition by ${joinText([hash, ...sortable])}${order})`;
  const id = sqlText`concat(${hash}, '-', ${number}) as ${dialect.quote(key.soleField.column)}`;
  return sqlText`(select ${joinText([id, ...storedFields.map(columnOf)])} from ${dialect.table(table)} k)`;
}
