import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import { DatabaseError } from "../../engine/db/database-error.js";
import type { Executor } from "../../engine/db/database.js";
import { joinText, sqlText } from "../../engine/db/sql.js";

/** What `read` gives, or why the table cannot be read. An account may have the right to only some of its columns. */
export async function ifReadable<T>(db: Executor, table: LiveTable, read: () => Promise<T>): Promise<T | string> {
  const { quote, table: quoteTable } = db.dialect;
  const columns = joinText([sqlText`1`, ...table.columns.map(({ name }) => quote(name))]);
  try {
    await selectTexts(db, { found: "1" }, sqlText`from (select ${columns} from ${quoteTable(table)} limit 0) as tried`);
    return await read();
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.kind === "unavailable") throw error;
    return `cannot be read (${error.message})`;
  }
}
