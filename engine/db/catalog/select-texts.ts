import { grouped } from "../../model/grouped.js";
import type { Executor } from "../database.js";
import { selectList } from "../own-values.js";
import { type AllTrusted, empty, raw, type Sql, sql, type SqlText } from "../sql.js";

export type Texts<K extends PropertyKey> = Readonly<Record<K, string | null>>;
/** The row that `selectTexts` gives for these expressions. */
export type RowOf<E> = Texts<keyof E>;

/** Selects named expressions as text, the one type that every driver carries. */
export async function selectTexts<const E extends Readonly<Record<string, string>>>(
  db: Executor,
  expressions: AllTrusted<E>,
  from: Sql | SqlText = empty,
): Promise<RowOf<E>[]> {
  const names = Object.keys(expressions);
  const list = selectList(db, Object.values<string>(expressions) as SqlText[]);
  const rows = await db.query(sql`select ${list} ${typeof from === "string" ? raw(from) : from}`);
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at] ?? null])) as RowOf<E>);
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string | null): Map<string, [T, ...T[]]> {
  return grouped(items, (item) => keyOf(item) ?? "");
}
