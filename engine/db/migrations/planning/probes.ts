// Questions about the rows, asked before anything is changed, and so under the tables' and columns' old names.
import type { LiveTable } from "../../catalog/catalog.js";
import { selectTexts } from "../../catalog/select-texts.js";
import { raw, type Sql, sql } from "../../sql.js";
import type { Planning } from "./plan.js";

const LONGEST_EXAMPLE = 60;
/** Fewer are indexed or checked in a moment, and are worth keeping within the migration's transaction. */
const MANY_ROWS = 1_000;

export async function hasRows(
  { db, quote }: Planning,
  table: LiveTable,
  where: Sql | string = "1 = 1",
): Promise<boolean> {
  const condition = typeof where === "string" ? raw(where) : where;
  const rows = await db.query(
    sql`select ${raw(asText(db, "1"))} as found from ${raw(quote(table.name))} where ${condition} limit 1`,
  );
  return rows.length > 0;
}

/** Whether an index or a foreign key on this table is to be made beside the traffic. */
export async function buildsOnline({ db, ddl, quote }: Planning, table: LiveTable | undefined): Promise<boolean> {
  // PostgreSQL has neither form for a partitioned table.
  if (!ddl.online || !table || table.partitioned) return false;
  return (
    (await selectTexts(db, { found: "1" }, `from ${quote(table.name)} limit 1 offset ${MANY_ROWS - 1}`)).length > 0
  );
}

export async function countRows({ db, quote }: Planning, table: LiveTable, where = "1 = 1"): Promise<number> {
  const [row] = await selectTexts(db, { count: "count(*)" }, `from ${quote(table.name)} where ${where}`);
  return Number(row?.count);
}

/** The first value that `from` gives, fit for a message. */
export async function exampleOf({ db }: Planning, expression: string, from: string): Promise<string | undefined> {
  const [row] = await selectTexts(db, { value: expression }, `${from} limit 1`);
  return row && JSON.stringify(row.value?.slice(0, LONGEST_EXAMPLE));
}

export function asText({ dialect }: Planning["db"], expression: string): string {
  return dialect.read(expression, { kind: "text" });
}
