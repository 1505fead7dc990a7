// Statements on rows that are named by stored ids.
import type { Executor } from "../../../db/database.js";
import { join, raw, type Sql, sql } from "../../../db/sql.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { byColumn } from "../../../model/parts.js";
import type { TableRef } from "../../../model/table-ref.js";
import { chunksOf } from "../../sql/chunks.js";
import type { IdColumns } from "../../sql/id-columns.js";
import { setClause } from "../rows/assignments.js";
import { raiseVersion } from "../rows/lock-version.js";

/** `where <column> in (…)`, for each chunk of the ids. */
export function rowsWith(columns: IdColumns, ids: Iterable<string>): Sql[] {
  return chunksOf([...ids]).map((chunk) => sql`where ${columns.isAmong(chunk)}`);
}

export async function deleteWhere(db: Executor, table: TableRef, wheres: readonly Sql[]): Promise<void> {
  for (const where of wheres) await db.execute(sql`delete from ${raw(db.dialect.table(table))} ${where}`);
}

export async function updateWhere(
  db: Executor,
  resource: ResourceModel,
  values: readonly (readonly [Field, string | null])[],
  wheres: readonly Sql[],
): Promise<void> {
  const { table } = resource;
  const assignments = join([setClause(db.dialect, byColumn(values)), ...raiseVersion(db.dialect, resource)]);
  for (const where of wheres) await db.execute(sql`update ${raw(db.dialect.table(table))} set ${assignments} ${where}`);
}
