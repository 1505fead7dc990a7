// Lists of Haricot's own tables whose `id` is a rising bigint.
import type { Executor, Row } from "../db/database.js";
import { bindNumber } from "../db/own-values.js";
import { raw, type Sql, sql } from "../db/sql.js";
import { LIMITS } from "../model/limits.js";
import { badRequest, msg } from "../model/message.js";
import { checkLimit } from "./plan/window.js";
import { whereAll } from "./sql/where.js";

export interface Paging {
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly after?: string;
}

export interface OwnPage<T> {
  readonly data: T[];
  readonly next: string | null;
}

export interface OwnList<T> {
  /** `select … from table`, with the id as its first column. Keep long values out: a page is not cut by its size. */
  readonly select: Sql;
  readonly where?: readonly (Sql | undefined)[];
  /** The conditions have an index, and match few rows that may all be old. Sorting those beats walking the key. */
  readonly matchesFew?: boolean;
  readonly toItem: (row: Row) => T;
}

/** Undefined for a text that is no row's id. */
export const parseOwnId = (text: string): bigint | undefined => (/^\d{1,18}$/.test(text) ? BigInt(text) : undefined);

/** The highest id first. */
export async function readOwnPage<T>(db: Executor, list: OwnList<T>, paging: Paging): Promise<OwnPage<T>> {
  const { limit = LIMITS.defaultPageSize, after } = paging;
  checkLimit(limit, LIMITS.historyPageSize);
  const before = after === undefined ? undefined : parseOwnId(after);
  if (after !== undefined && before === undefined)
    throw badRequest("after", msg`list.badCursor: Is not a cursor of this list and sort. Start again without it.`);
  const where = whereAll(...(list.where ?? []), before === undefined ? undefined : sql`id < ${bindNumber(db, before)}`);
  const order = list.matchesFew ? sql`id + 0` : sql`id`;
  const rows = await db.query(sql`${list.select}${where} order by ${order} desc limit ${raw(limit + 1)}`);
  const page = rows.slice(0, limit);
  return { data: page.map(list.toItem), next: rows.length > limit ? (page.at(-1)?.[0] ?? null) : null };
}
