// What the columns of a likely account table hold.
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import type { Executor } from "../../../engine/db/database.js";
import { raw, sql, sqlText } from "../../../engine/db/sql.js";
import { ifReadable } from "../readable.js";

const MOST_ROWS = 100_000;
const MOST_VALUES = 200;
const LONGEST_VALUE = 600;

export interface Tally {
  readonly value: string | null;
  readonly count: number;
}

/** The commonest values first. None, for a table that cannot be read. */
export type ReadValues = (table: LiveTable, column: LiveColumn) => Promise<readonly Tally[]>;

export const isText = ({ type }: LiveColumn): boolean => type.kind === "varchar" || type.kind === "text";
export const filledIn = (tallies: readonly Tally[]): string[] => tallies.flatMap(({ value }) => value?.trim() || []);

async function tally(db: Executor, table: LiveTable, column: LiveColumn): Promise<Tally[]> {
  const { dialect } = db;
  const text = dialect.read(dialect.quote(column.name), { kind: column.type.kind === "boolean" ? "boolean" : "text" });
  const first = sqlText`select left(${text}, ${LONGEST_VALUE}) as v from ${dialect.table(table)} limit ${MOST_ROWS}`;
  const count = dialect.read(sqlText`count(*)`, { kind: "bigint" });
  const rows = await db.query(sql`select v as c0, ${raw(count)} as c1 from (${raw(first)}) as first_rows
    group by v order by count(*) desc, v limit ${raw(MOST_VALUES)}`);
  return rows.map(([value = null, times]) => ({ value, count: Number(times) }));
}

export function valueReader(db: Executor): ReadValues {
  const known = new Map<LiveColumn, readonly Tally[]>();
  return async (table, column) => {
    const found = known.get(column) ?? (await ifReadable(db, table, () => tally(db, table, column)));
    known.set(column, typeof found === "string" ? [] : found);
    return known.get(column) ?? [];
  };
}
