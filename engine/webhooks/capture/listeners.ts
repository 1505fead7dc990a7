import type { Executor } from "../../db/database.js";
import { selectList } from "../../db/own-values.js";
import { join, raw, type Sql, sql } from "../../db/sql.js";
import { patternsFor } from "../event-types.js";

/** The endpoints that ask for one type of event: their filters as JSON, by their ids. */
export type Listeners = ReadonlyMap<string, string | null>;

export const NOBODY: Listeners = new Map();

export function subscriptionsTo(types: readonly string[]): Sql {
  const patterns = [...new Set(types.flatMap(patternsFor))].map((pattern) => sql`${pattern}`);
  return sql`from haricot_webhook_subscription where pattern in (${join(patterns)})`;
}

/** As they are now, whatever the transaction has read before. */
export async function readListeners(db: Executor, types: readonly string[]): Promise<Map<string, Listeners>> {
  const columns = selectList(db, ["pattern", "webhook_id", "filter_json"]);
  const rows = await db.query(sql`select ${columns} ${subscriptionsTo(types)} ${raw(db.dialect.lockForLatest)}`);
  const listenersOf = (patterns: readonly string[]): Listeners =>
    new Map(rows.flatMap(([one, id, filter = null]) => (patterns.includes(String(one)) ? [[String(id), filter]] : [])));
  return new Map(types.map((type) => [type, listenersOf(patternsFor(type))]));
}

/** Whether one of `now` is new, or has another filter. */
export const asksForMore = (now: Listeners, before: Listeners): boolean =>
  [...now].some(([id, filter]) => before.get(id) !== filter);
