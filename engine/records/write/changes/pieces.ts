// A write can meet more records, and larger ones, than a process can hold. So it asks for their sizes first.
import type { Executor } from "../../../db/database.js";
import { empty, join, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Field } from "../../../model/model.js";
import { fieldsRead, type Selection } from "../../plan/selection.js";
import { chunksOf, splitByWeight } from "../../sql/chunks.js";
import { SqlBuilder } from "../../sql/builder.js";
import { relatedRows } from "../../sql/where.js";

/** What is read at once, unless one record is larger. */
export const PIECE_BYTES = 4 * 1024 * 1024;
/** Counted for each value beside its text, and for each id in a list. */
const VALUE_BYTES = 40;
const CHARACTER_BYTES = 4;

/** The bytes of records, by their stored ids. */
export type Sizes = Map<string, number>;

function longestText({ type: { column, unbounded } }: Field): number {
  if (unbounded) return Number.POSITIVE_INFINITY;
  return column.kind === "varchar" ? column.length * CHARACTER_BYTES : 0;
}

/** False where the declaration alone shows that so many records fit one piece, which spares measuring them. */
export function mayExceedPiece(selection: Selection, count: number): boolean {
  if (count < 2) return false;
  const largest = fieldsRead(selection).reduce((sum, field) => sum + VALUE_BYTES + longestText(field), 0);
  return selection.idLists.length > 0 || largest * count > PIECE_BYTES;
}

function sizeSql(builder: SqlBuilder, alias: SqlText, selection: Selection): Sql {
  const fields = fieldsRead(selection);
  const texts = fields
    .filter((field) => longestText(field) > 0)
    .map((field) => raw(sqlText`coalesce(octet_length(${builder.read(alias, field)}), 0)`));
  const lists = selection.idLists.map(
    ({ relation }) => sql`(select count(*) * ${raw(VALUE_BYTES)} ${relatedRows(builder, alias, relation).from})`,
  );
  return join([raw(fields.length * VALUE_BYTES), ...texts, ...lists], " + ");
}

/**
 * What reading the selection would take, for each of the records that exists. `lock` is a locking clause. `only` is a
 * condition on the table's own columns; it is selected and not searched by, so that the rows are found by their ids.
 */
export async function measure(
  db: Executor,
  selection: Selection,
  ids: readonly string[],
  { lock, only }: { readonly lock?: SqlText; readonly only?: Sql } = {},
): Promise<Sizes> {
  const { resource } = selection;
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const id = builder.id(resource, alias);
  const size = sizeSql(builder, alias, selection);
  const bytes = only ? sql`case when ${only} then ${size} end` : size;
  const locking = lock === undefined ? empty : raw(sqlText` order by ${id.list} ${lock}`);
  const sizes: Sizes = new Map();
  for (const chunk of chunksOf(ids)) {
    const rows = await db.query(
      sql`select ${raw(id.text)} as c0, concat(${bytes}) as c1 from ${builder.table(resource, alias)}
        where ${id.isAmong(chunk)}${locking}`,
    );
    // For null, PostgreSQL's `concat` gives empty text.
    for (const [text, found] of rows) if (found) sizes.set(text ?? "", Number(found));
  }
  return sizes;
}

/** Splits items, in order, into pieces of at most PIECE_BYTES. A larger item is a piece by itself. */
export function piecesOf<T>(items: Iterable<readonly [item: T, bytes: number]>): Generator<[T, ...T[]]> {
  return splitByWeight(items, PIECE_BYTES);
}

/** About what a value takes in memory. */
export function bytesOf(value: unknown): number {
  if (typeof value === "string") return VALUE_BYTES + Buffer.byteLength(value);
  if (typeof value !== "object" || value === null) return VALUE_BYTES;
  return Object.values(value).reduce((sum: number, part) => sum + bytesOf(part), VALUE_BYTES);
}
