import type { Executor } from "../../../db/database.js";
import type { Dialect } from "../../../db/dialects/dialect.js";
import { join, raw, type Sql, sql } from "../../../db/sql.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { chunksByWeight } from "../../sql/chunks.js";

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

function branch(dialect: Dialect, { id }: ResourceModel, row: RowUpdate, field: Field): Sql {
  return sql`when ${dialect.bind(row.id, id.type.column)} then ${dialect.bind(row.values.get(field) ?? null, field.type.column)}`;
}

function assignment(dialect: Dialect, resource: ResourceModel, rows: readonly RowUpdate[], field: Field): Sql {
  const [text = null, ...others] = rows.map(({ values }) => values.get(field));
  if (others.every((other) => other === text)) return setClause(dialect, [[field, text]]);
  const column = raw(dialect.quote(field.column));
  // No row reaches ELSE: it gives untyped values the column's type. JSON has its own, which may not be the column's.
  const otherwise = field.type.column.kind === "json" ? raw("") : sql` else ${column}`;
  const branches = join(
    rows.map((row) => branch(dialect, resource, row, field)),
    " ",
  );
  return sql`${column} = case ${raw(dialect.quote(resource.id.column))} ${branches}${otherwise} end`;
}

/** Rows that change the same columns share a statement. */
export async function updateRows(db: Executor, resource: ResourceModel, all: readonly RowUpdate[]): Promise<void> {
  const { dialect } = db;
  const byColumns = new Map<string, { fields: Field[]; rows: RowUpdate[] }>();
  for (const row of all.filter(({ values }) => values.size > 0)) {
    const fields = resource.fields.filter((field) => row.values.has(field));
    const key = fields.map(({ name }) => name).join();
    if (!byColumns.get(key)?.rows.push(row)) byColumns.set(key, { fields, rows: [row] });
  }
  for (const { fields, rows } of byColumns.values()) {
    const partOf = (row: RowUpdate): Sql =>
      sql`${join(fields.map((field) => branch(dialect, resource, row, field)))}${raw(row.id)}`;
    for (const chunk of chunksByWeight(rows, partOf)) {
      const assignments = join(fields.map((field) => assignment(dialect, resource, chunk, field)));
      const where = dialect.among(
        dialect.quote(resource.id.column),
        chunk.map(({ id }) => id),
        resource.id.type.column,
      );
      await db.execute(sql`update ${raw(dialect.quote(resource.table))} set ${assignments} where ${where}`);
    }
  }
}
