// Statements on rows that are named by stored ids.
import type { Executor } from "../../../db/database.js";
import { raw, type Sql, sql } from "../../../db/sql.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { chunksOf } from "../../sql/chunks.js";
import { setClause } from "../rows/assignments.js";

/** `where <column> in (…)`, for each chunk of a resource's ids. */
export function rowsWith({ dialect }: Executor, column: string, resource: ResourceModel, ids: Iterable<string>): Sql[] {
  return chunksOf([...ids]).map(
    (chunk) => sql`where ${dialect.among(dialect.quote(column), chunk, resource.id.type.column)}`,
  );
}

export async function deleteWhere(db: Executor, table: string, wheres: readonly Sql[]): Promise<void> {
  for (const where of wheres) await db.execute(sql`delete from ${raw(db.dialect.quote(table))} ${where}`);
}

export async function updateWhere(
  db: Executor,
  { table }: ResourceModel,
  values: readonly (readonly [Field, string | null])[],
  wheres: readonly Sql[],
): Promise<void> {
  const assignments = setClause(db.dialect, values);
  for (const where of wheres) await db.execute(sql`update ${raw(db.dialect.quote(table))} set ${assignments} ${where}`);
}
