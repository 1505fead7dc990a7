// What stands in for the key of a table that has none.
import pluralize from "pluralize";
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { joinText, sqlText } from "../../engine/db/sql.js";
import { asCollection } from "./collections.js";
import type { UnfinishedClass } from "./unfinished-class.js";
import { squashed } from "./words.js";

/** The sets of columns that the old application is likely to keep unique. Any other set is so by chance. */
function likelyKeysOf(table: LiveTable): (readonly LiveColumn[])[] {
  const { columns, foreignKeys } = table;
  const idNames = ["id", `${pluralize.singular(squashed(table.name))}id`];
  const ids = columns.filter(({ name }) => idNames.includes(squashed(name))).map((column) => [column]);
  const pointing = columns.filter(({ name }) => foreignKeys.some((key) => key.columns.includes(name)));
  const others = columns.filter((column) => !pointing.includes(column));
  // Hibernate stores no null element, though the column would take one.
  const elements = asCollection(table) && others.length === 1 ? [[...pointing, ...others]] : [];
  const isLink = foreignKeys.length === 2 && others.every(({ type }) => type.kind === "timestamp");
  return [...ids, ...elements, ...(isLink ? [pointing] : [])];
}

async function tellsRowsApart(db: Executor, table: LiveTable, parts: readonly LiveColumn[]): Promise<boolean> {
  const columns = parts.map(({ name }) => db.dialect.quote(name));
  const nulls = columns.map((column) => sqlText`count(${column}) = 0`);
  const groups = sqlText`group by ${joinText(columns)} having count(*) > 1 or ${joinText(nulls, " or ")}`;
  const faults = await selectTexts(db, { one: "1" }, sqlText`from ${db.dialect.table(table)} ${groups} limit 1`);
  return faults.length === 0;
}

/** With no parts, the table is read-only. `obstacle` says why it has no key of its own. */
export async function standInKeyOf(
  db: Executor,
  table: LiveTable,
  obstacle: string,
  canBePart: (column: LiveColumn) => boolean,
): Promise<Pick<UnfinishedClass, "key" | "keyless">> {
  for (const parts of table.view ? [] : likelyKeysOf(table)) {
    if (!parts.every(canBePart) || !(await tellsRowsApart(db, table, parts))) continue;
    const names = parts.map(({ name }) => name).join(", ");
    return {
      key: { parts },
      keyless: `${obstacle}, so (${names}) stands in for one, which differs in every row today`,
    };
  }
  const effect = table.view ? "" : "it is read-only, and ";
  return { key: { parts: [] }, keyless: `${obstacle}, so ${effect}its rows get ids from their values` };
}
