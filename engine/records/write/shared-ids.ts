// Where fields stand in for a key, another application can add a second row with the same id. A write would reach both,
// and the log would keep only one.
import type { Executor } from "../../db/database.js";
import { raw, sql, sqlText } from "../../db/sql.js";
import type { ApiError } from "../../model/errors.js";
import { apiError, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { tableName } from "../../model/table-ref.js";
import { SqlBuilder } from "../sql/builder.js";
import { chunksOf } from "../sql/chunks.js";

/** Rows that are all key, as in a list of words, do not differ. */
export const mayShareIds = ({ keyless, key, storedFields }: ResourceModel): boolean =>
  keyless && storedFields.some((field) => !key.has(field));

/** One of the stored ids that names several rows, if any does. */
export async function findSharedId(
  db: Executor,
  resource: ResourceModel,
  ids: readonly string[],
): Promise<string | undefined> {
  const builder = new SqlBuilder(db.dialect);
  const id = builder.id(resource);
  for (const chunk of mayShareIds(resource) ? chunksOf(ids) : []) {
    const [row] = await db.query(sql`select ${raw(sqlText`min(${id.text})`)} as c0 from ${builder.table(resource)}
      where ${id.isAmong(chunk)} group by ${raw(id.list)} having count(*) > 1 limit 1`);
    if (row) return row[0] ?? "";
  }
  return undefined;
}

export function sharedIdError({ table }: ResourceModel): ApiError {
  const message = msg`key.shared: This would change rows of the table ${{ table: tableName(table) }} that share an id, and history could keep only one of them. Tell them apart with SQL first.`;
  return apiError("CONFLICT", message);
}
