// Questions about the rows, asked before anything is changed, and so under the tables' and columns' old names.
import type { TableRef } from "../../../model/table-ref.js";
import type { LiveColumn, LiveTable } from "../../catalog/catalog.js";
import { selectTexts } from "../../catalog/select-texts.js";
import type { Executor } from "../../database.js";
import { raw, sql, type SqlText, sqlText } from "../../sql.js";
import type { ColumnSpec } from "../../tables.js";
import type { Planning } from "./plan.js";

const LONGEST_EXAMPLE = 60;
/** A smaller table is indexed or checked quickly, so that stays inside the migration's transaction. */
const MANY_ROWS = 1_000;

export async function hasRows(db: Executor, table: TableRef, where = sql`1 = 1`): Promise<boolean> {
  const [found, from] = [raw(asText(db, sqlText`1`)), raw(db.dialect.table(table))];
  return (await db.query(sql`select ${found} as found from ${from} where ${where} limit 1`)).length > 0;
}

/** Whether a new key on this table waits for the pending data migrations. On an empty one, they can rely on it. */
export async function keyAwaitsData({ db, awaitsData }: Planning, table: LiveTable | undefined): Promise<boolean> {
  return Boolean(awaitsData && table && (await hasRows(db, table)));
}

/** Whether the column is null in every row, or has the declared default. */
export async function holdsNothing(
  db: Executor,
  table: TableRef,
  live: LiveColumn,
  spec: ColumnSpec,
): Promise<boolean> {
  const column = db.dialect.quote(live.name);
  const set = raw(sqlText`${column} is not null`);
  const differs = spec.default === undefined ? undefined : db.dialect.differs(column, spec.default, spec.type);
  return !(await hasRows(db, table, differs ? sql`${set} and ${differs}` : set));
}

/** Whether an index or a foreign key on this table is to be built while reads and writes go on. */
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

export function asText({ dialect }: Executor, expression: SqlText): SqlText {
  return dialect.read(expression, { kind: "text" });
}
