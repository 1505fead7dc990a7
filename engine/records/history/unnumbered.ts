// Finds the log's entries that have no position yet.
import type { Executor } from "../../db/database.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import { bindNumber, readBigint } from "../../db/own-values.js";
import { empty, join, raw, type Sql, sql } from "../../db/sql.js";
import { CHANGES } from "./entries.js";
import { EVERY_ID, type IdRange } from "./id-ranges.js";

export const isUnnumberedIn = (db: Executor, { first, last }: IdRange): Sql =>
  sql`position is null and id between ${bindNumber(db, first)} and ${bindNumber(db, last)}`;

const ENDINGS: Record<Dialect["name"], (range: IdRange) => Sql> = {
  // In the index's order. By id alone, PostgreSQL may walk the whole primary key in search of a null.
  postgres: () => sql`order by position, id`,
  // From the index alone, InnoDB reads on past a range's end until it meets a row that is not deleted. A test of another
  // column makes it stop there.
  mysql: ({ last }) => sql`${last === EVERY_ID.last ? empty : sql`and action <> '' `}order by id`,
};

export const firstUnnumbered = (db: Executor, range: IdRange, limit: number): Sql =>
  sql`from ${CHANGES} where ${isUnnumberedIn(db, range)} ${ENDINGS[db.dialect.name](range)} limit ${raw(limit)}`;

/** Selects the lowest ids. Each range has a branch of its own, so that no plan reads what lies between them. */
export function selectUnnumbered(db: Executor, ranges: readonly IdRange[], limit: number): Sql {
  const branches = ranges.map((range) => sql`(select id ${firstUnnumbered(db, range, limit)})`);
  return sql`select ${readBigint(db, "id")} as c0 from (${join(branches, " union all ")}) waiting order by id limit ${raw(limit)}`;
}

export async function readUnnumbered(db: Executor, ranges: readonly IdRange[], limit: number): Promise<bigint[]> {
  if (ranges.length === 0) return [];
  return (await db.query(selectUnnumbered(db, ranges, limit))).map(([id]) => BigInt(id ?? 0));
}
