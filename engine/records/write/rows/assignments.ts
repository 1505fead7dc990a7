import type { Executor } from "../../../db/database.js";
import type { Dialect } from "../../../db/dialects/dialect.js";
import { empty, join, raw, type Sql, sql } from "../../../db/sql.js";
import { grouped } from "../../../model/grouped.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { SqlBuilder } from "../../sql/builder.js";
import { chunksByWeight } from "../../sql/chunks.js";
import type { IdColumns } from "../../sql/id-columns.js";
import { raiseVersion } from "./lock-version.js";

/** New values for one row, all as stored text. */
export interface RowUpdate {
  readonly id: string;
  readonly values: ReadonlyMap<Field, string | null>;
}

export function setClause(dialect: Dialect, assignments: Iterable<readonly [Field, string | null]>): Sql {
  return join(
    [...assignments].map(
      ([{ column, type }, text]) => sql`${raw(dialect.quote(column))} = ${dialect.bind(text, type.column)}`,
    ),
  );
}

function branch(dialect: Dialect, id: IdColumns, row: RowUpdate, field: Field): Sql {
  return sql`when ${id.matches(row.id)} then ${dialect.bind(row.values.get(field) ?? null, field.type.column)}`;
}

function assignment(dialect: Dialect, id: IdColumns, rows: readonly RowUpdate[], field: Field): Sql {
  const [text = null, ...others] = rows.map(({ values }) => values.get(field));
  if (others.every((other) => other === text)) return setClause(dialect, [[field, text]]);
  const column = raw(dialect.quote(field.column));
  // No row reaches ELSE: it gives untyped values the column's type. JSON has its own, which may not be the column's.
  const otherwise = field.type.column.kind === "json" ? empty : sql` else ${column}`;
  const branches = rows.map((row) => branch(dialect, id, row, field));
  return sql`${column} = case ${id.subject} ${join(branches, " ")}${otherwise} end`;
}

/** Rows that change the same columns share a statement. */
export async function updateRows(db: Executor, resource: ResourceModel, all: readonly RowUpdate[]): Promise<void> {
  const { dialect } = db;
  const builder = new SqlBuilder(dialect);
  const id = builder.id(resource);
  const fieldsOf = ({ values }: RowUpdate): Field[] => resource.storedFields.filter((field) => values.has(field));
  const changed = all.filter(({ values }) => values.size > 0);
  for (const rows of grouped(changed, (row) => String(fieldsOf(row).map(({ name }) => name))).values()) {
    const fields = fieldsOf(rows[0]);
    const partOf = (row: RowUpdate): Sql =>
      sql`${join(fields.map((field) => branch(dialect, id, row, field)))}${id.matches(row.id)}`;
    for (const chunk of chunksByWeight(rows, partOf)) {
      const assignments = join([
        ...fields.map((field) => assignment(dialect, id, chunk, field)),
        ...raiseVersion(dialect, resource),
      ]);
      const where = id.isAmong(chunk.map((row) => row.id));
      await db.execute(sql`update ${builder.table(resource)} set ${assignments} where ${where}`);
    }
  }
}
