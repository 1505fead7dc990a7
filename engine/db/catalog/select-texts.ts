import { grouped } from "../../model/grouped.js";
import type { Executor } from "../database.js";
import { raw, type Sql, sql } from "../sql.js";

export type Texts<K extends string> = Readonly<Record<K, string | null>>;

/** Selects named expressions as text, the one type that every driver carries. */
export async function selectTexts<K extends string>(
  db: Executor,
  expressions: Readonly<Record<K, string>>,
  from: Sql | string = "",
): Promise<Texts<K>[]> {
  const entries = Object.entries<string>(expressions);
  const list = entries.map(
    ([, expression], position) => `${db.dialect.read(expression, { kind: "text" })} as c${position}`,
  );
  const rows = await db.query(sql`select ${raw(list.join(", "))} ${typeof from === "string" ? raw(from) : from}`);
  return rows.map(
    (row) => Object.fromEntries(entries.map(([name], position) => [name, row[position] ?? null])) as Texts<K>,
  );
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string | null): Map<string, [T, ...T[]]> {
  return grouped(items, (item) => keyOf(item) ?? "");
}
