// Conditions on the records that a file has been attached to.
import type { Executor } from "../db/database.js";
import { instant, ownTable, TEXT } from "../db/own-values.js";
import { join, type Sql, sql, sqlText } from "../db/sql.js";
import { bindStoredName } from "../db/stored-names.js";
import type { FileAddress } from "../model/fields/file-address.js";
import type { Model } from "../model/model.js";
import { isSameTable } from "../model/table-ref.js";
import type { Context } from "../records/context.js";
import { ofResource } from "../records/history/entries.js";
import { FALSE } from "../records/sql/where.js";
import { CHANGE_TABLE } from "../records/tables.js";
import type { Place } from "./attachments.js";
import { HOLDERS } from "./file-table.js";

const CHANGES = ownTable(CHANGE_TABLE);

export function placesOf({ resources }: Model): Place[] {
  return resources.flatMap((resource) =>
    resource.fields.filter(({ type }) => type.upload).map((field) => ({ resource, field })),
  );
}

/** Of the holder `h`. */
export const isAt = (db: Executor, { resource, field }: Place): Sql =>
  sql`h.table_name = ${bindStoredName(db, resource.table)} and h.column_name = ${field.column}`;

export type Files = readonly FileAddress[];

export function holdsOneOf({ db }: Context, files: Files): Sql {
  const ids = files.map(({ id }) => id);
  return ids.length === 1 ? sql`h.file_id = ${ids[0] ?? ""}` : db.dialect.among(sqlText`h.file_id`, ids, TEXT);
}

export const someHolder = (id: string, condition: Sql): Sql =>
  sql`exists (select 1 from ${HOLDERS} h where h.file_id = ${id} and ${condition})`;

export const anyOf = (conditions: readonly Sql[]): Sql =>
  conditions.length === 0 ? FALSE : sql`(${join(conditions, " or ")})`;

/**
 * The history of the holder `h` can bring its file back. An id can be used again, and what an earlier record had under
 * it is not the present one's.
 */
export function inHistory(context: Context, { resource }: Place): Sql {
  const ofRecord = sql`${ofResource(context, resource)} and record_id = h.record_id`;
  return sql`exists (select 1 from ${CHANGES} c where ${ofRecord} and old_values like concat('%', h.file_id, '%')
    and changed_at >= ${instant(context.db, context.engine.retention.cutoff)}
    and not exists (select 1 from ${CHANGES} later where ${ofRecord} and action = 'create' and later.id > c.id))`;
}

/** After a migration, so that files stay readable once `renamedFrom` has left the declaration. */
export async function followRenames(db: Executor, model: Model): Promise<void> {
  for (const { resource, field } of placesOf(model)) {
    for (const former of resource.formerTables) {
      if (model.resources.some(({ table }) => isSameTable(table, former))) continue;
      await db.execute(
        sql`update ${HOLDERS} set table_name = ${bindStoredName(db, resource.table)} where table_name = ${bindStoredName(db, former)}`,
      );
    }
    for (const former of field.formerColumns) {
      if (resource.fields.some(({ column }) => column === former)) continue;
      await db.execute(
        sql`update ${HOLDERS} set column_name = ${field.column} where table_name = ${bindStoredName(db, resource.table)} and column_name = ${former}`,
      );
    }
  }
}
