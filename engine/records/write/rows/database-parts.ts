// The parts of a key that the database fills in, on a dialect whose INSERT cannot return them.
import { parseMysqlDefault } from "../../../db/catalog/mysql-types.js";
import { mysqlSchema } from "../../../db/catalog/mysql-schema.js";
import { selectTexts } from "../../../db/catalog/select-texts.js";
import type { Executor } from "../../../db/database.js";
import { TEXT } from "../../../db/own-values.js";
import { joinText, raw, sql, sqlText, unchecked } from "../../../db/sql.js";
import type { Field, ResourceModel } from "../../../model/model.js";

const COLUMN = { name: "column_name", default: "column_default", extra: "extra", version: "version()" } as const;
const NOW = /^current_timestamp/i;
const ROWS_PER_STATEMENT = 200;

function storedTime({ type }: Field, utc: string): string {
  const [seconds = "", fraction = ""] = utc.split(".");
  return `${type.toStored(`${seconds.replace(" ", "T")}.000Z`).slice(0, seconds.length)}.${fraction.padEnd(6, "0")}`;
}

/**
 * Works out the defaults of the parts that the rows lack, and adds them, so that each row's id is known. Returns the
 * part that is `auto_increment`, which only the INSERT can give.
 */
export async function fillKeyDefaults(
  db: Executor,
  { key, table }: ResourceModel,
  rows: readonly Map<Field, string | null>[],
): Promise<Field | undefined> {
  const from = sql`from information_schema.columns
    where table_schema = ${mysqlSchema(table.schema)} and table_name = ${table.name}`;
  const columns = await selectTexts(db, COLUMN, from);
  let counted: Field | undefined;
  for (const part of key.fields) {
    const column = columns.find(({ name }) => name?.toLowerCase() === part.column.toLowerCase());
    const extra = column?.extra ?? "";
    if (extra.includes("auto_increment")) counted = part;
    const declared = column && parseMysqlDefault(column.default, extra, column.version?.includes("MariaDB") ?? false);
    const lacking = counted === part ? [] : rows.filter((row) => !row.has(part));
    // With no default, it is left to a trigger.
    if (lacking.length === 0 || !declared) continue;
    // The session's zone may not be the column's, so the time is asked for in UTC, and stored as the field stores one.
    const isNow = part.type.column.kind === "timestamp" && NOW.test(declared.sql);
    const value = isNow
      ? db.dialect.read(unchecked(declared.sql.replace(NOW, "utc_timestamp")), TEXT)
      : db.dialect.read(unchecked(declared.sql), part.type.column);
    while (lacking.length > 0) {
      // Once for each row, since a default such as uuid() differs every time.
      const some = lacking.splice(0, ROWS_PER_STATEMENT);
      const list = joinText(some.map((_row, place) => sqlText`${value} as c${place}`));
      const [texts = []] = await db.query(sql`select ${raw(list)}`);
      for (const [place, row] of some.entries())
        row.set(part, isNow ? storedTime(part, texts[place] ?? "") : (texts[place] ?? null));
    }
  }
  return counted;
}
