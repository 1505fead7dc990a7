import type { Executor } from "../db/database.js";
import { TEXT } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import { bindStoredName } from "../db/stored-names.js";
import type { TableRef } from "../model/table-ref.js";
import { HOLDERS } from "./file-table.js";
import { IN_A_LIST } from "./tables.js";

/** For the files of a column that becomes a list. It may be run again. */
export async function markListed(db: Executor, table: TableRef, column: string): Promise<void> {
  await db.execute(sql`insert into ${HOLDERS} (file_id, table_name, column_name, record_id)
    select distinct h.file_id, ${db.dialect.bind(IN_A_LIST, TEXT)}, h.column_name, '' from ${HOLDERS} h
    where h.table_name = ${bindStoredName(db, table)} and h.column_name = ${column}
    and not exists (select 1 from ${HOLDERS} mark where mark.file_id = h.file_id and mark.table_name = ${IN_A_LIST}
      and mark.column_name = h.column_name)`);
}
