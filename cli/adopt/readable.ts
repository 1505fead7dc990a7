import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import { DatabaseError } from "../../engine/db/database-error.js";
import type { Executor } from "../../engine/db/database.js";
import { joinText, sqlText } from "../../engine/db/sql.js";

/** The database has answered, and refused this statement. */
const isRefusal = (error: unknown): error is DatabaseError =>
  error instanceof DatabaseError && error.kind !== "unavailable";

export async function unlessUnreadable<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return undefined;
  }
}

/** What `read` gives, or why the table cannot be read. An account may have the right to only some of its columns. */
export async function ifReadable<T>(db: Executor, table: LiveTable, read: () => Promise<T>): Promise<T | string> {
  const { quote, table: quoteTable } = db.dialect;
  const columns = joinText([sqlText`1`, ...table.columns.map(({ name }) => quote(name))]);
  try {
    await selectTexts(db, { found: "1" }, sqlText`from (select ${columns} from ${quoteTable(table)} limit 0) as tried`);
    return await read();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return `cannot be read (${error.message})`;
  }
}
