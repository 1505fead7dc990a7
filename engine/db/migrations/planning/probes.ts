// Questions about the rows, asked before anything is changed, and so under the tables' and columns' old names.
import type { LiveTable } from "../../catalog/catalog.js";
import { selectTexts } from "../../catalog/select-texts.js";
import { raw, sql, type SqlText, sqlText } from "../../sql.js";
import type { Planning } from "./plan.js";

const LONGEST_EXAMPLE = 60;
/** Fewer are indexed or checked in a moment, and are worth keeping within the migration's transaction. */
const MANY_ROWS = 1_000;

export async function hasRows({ db, quoteTable }: Planning, table: LiveTable, where = sql`1 = 1`): Promise<boolean> {
  const found = raw(asText(db, sqlText`1`));
  return (
    (await db.query(sql`select ${found} as found from ${raw(quoteTable(table))} where ${where} limit 1`)).length > 0
  );
}

/** Whether an index or a foreign key on this table is to be made beside the traffic. */
export async function buildsOnline({ db, ddl, quoteTable }: Planning, table: LiveTable | undefined): Promise<boolean> {
  // PostgreSQL has neither form for a partitioned table.
  if (!ddl.online || !table || table.partitioned) return false;
  const from = sqlText`from ${quoteTable(table)} limit 1 offset ${MANY_ROWS - 1}`;
  return (await selectTexts(db, { found: "1" }, from)).length > 0;
}

export async function countRows({ db, quoteTable }: Planning, table: LiveTable, where: SqlText): Promise<number> {
  const [row] = await selectTexts(db, { count: "count(*)" }, sqlText`from ${quoteTable(table)} where ${where}`);
  return Number(row?.count);
}

/** The first value that `from` gives, fit for a message. */
export async function exampleOf({ db }: Planning, expression: SqlText, from: SqlText): Promise<string | undefined> {
  const [row] = await selectTexts(db, { value: expression }, sqlText`${from} limit 1`);
  return row && JSON.stringify(row.value?.slice(0, LONGEST_EXAMPLE));
}

export function asText({ dialect }: Planning["db"], expression: SqlText): SqlText {
  return dialect.read(expression, { kind: "text" });
}
