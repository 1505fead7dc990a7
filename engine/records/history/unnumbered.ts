// Finds the log's entries that have no position yet.
import type { Executor } from "../../db/database.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import { bindNumber, readBigint } from "../../db/own-values.js";
import { join, raw, type Sql, sql } from "../../db/sql.js";
import { CHANGE_TABLE } from "../tables.js";
import { EVERY_ID, type IdRange } from "./id-ranges.js";

export const CHANGES = raw(CHANGE_TABLE.name);

export const isUnnumberedIn = (db: Executor, { first, last }: IdRange): Sql =>
  sql`position is null and id between ${bindNumber(db, first)} and ${bindNumber(db, last)}`;

const ENDINGS: Record<Dialect["name"], (range: IdRange) => string> = {
  // In the index's order. By id alone, PostgreSQL may walk the whole primary key in search of a null.
  postgres: () => "order by position, id",
  // From the index alone, InnoDB reads on past a range's end until it meets a row that is not deleted. A test of another
  // column makes it stop there.
  mysql: ({ last }) => `${last === EVERY_ID.last ? "" : "and action <> '' "}order by id`,
};

export const firstUnnumbered = (db: Executor, range: IdRange, limit: number): Sql =>
  sql`from ${CHANGES} where ${isUnnumberedIn(db, range)} ${raw(`${ENDINGS[db.dialect.name](range)} limit ${limit}`)}`;

/** Selects the lowest ids. Each range has a branch of its own, so that no plan reads what lies between them. */
export function selectUnnumbered(db: Executor, ranges: readonly IdRange[], limit: number): Sql {
  const branches = ranges.map((range) => sql`(select id ${firstUnnumbered(db, range, limit)})`);
  return sql`select ${readBigint(db, "id")} as c0 from (${join(branches, " union all ")}) waiting order by id limit ${raw(String(limit))}`;
}

export async function readUnnumbered(db: Executor, ranges: readonly IdRange[], limit: number): Promise<bigint[]> {
  if (ranges.length === 0) return [];
  return (await db.query(selectUnnumbered(db, ranges, limit))).map(([id]) => BigInt(id ?? 0));
}
