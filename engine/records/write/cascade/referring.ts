// Finds the records that point to some others. Those others are locked, so nothing new comes to point to them; but what
// points to them can still move away.
import type { Executor } from "../../../db/database.js";
import { empty, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import { SqlBuilder } from "../../sql/builder.js";
import { chunksOf } from "../../sql/chunks.js";
import { watchedPart } from "../changes/changes.js";
import { measure, type Sizes } from "../changes/pieces.js";
import { findSharedId, sharedIdError } from "../shared-ids.js";
import { keysOf, type Referrer } from "./referrers.js";

const PAGE = 10_000;

function pointsTo({ dialect }: Executor, referrer: Referrer, targets: readonly string[]): Sql {
  return new SqlBuilder(dialect).targetId(referrer).isAmong(targets);
}

export async function anyReferring(db: Executor, referrer: Referrer, targets: readonly string[]): Promise<boolean> {
  const table = raw(db.dialect.table(keysOf(referrer).table));
  const first = raw(sqlText`limit 1 ${db.dialect.lockForLatest}`);
  for (const chunk of chunksOf(targets)) {
    const rows = await db.query(sql`select 'y' as c0 from ${table} where ${pointsTo(db, referrer, chunk)} ${first}`);
    if (rows.length > 0) return true;
  }
  return false;
}

/** Stored ids, a page at a time. They can move away until they are locked. */
export async function* referringIds(
  db: Executor,
  referrer: Referrer,
  targets: readonly string[],
): AsyncGenerator<string[]> {
  const { dialect } = db;
  const id = new SqlBuilder(dialect).sourceId(referrer);
  const select = raw(sqlText`select ${id.text} as c0 from ${dialect.table(keysOf(referrer).table)}`);
  for (const chunk of chunksOf(targets)) {
    for (let rest: Sql | undefined = empty; rest;) {
      const where: Sql = sql`where ${pointsTo(db, referrer, chunk)}${rest}`;
      const rows = await db.query(
        sql`${select} ${where} ${raw(sqlText`order by ${id.order} limit ${PAGE} ${dialect.lockForLatest}`)}`,
      );
      yield rows.map(([text]) => text ?? "");
      const last = rows[PAGE - 1]?.[0];
      rest = typeof last === "string" ? sql` and ${id.isAfter(last)}` : undefined;
    }
  }
}

/**
 * Locks the records that point to the targets, and gives those that still do once they are locked. They are found first
 * and locked by id, since MySQL locks whatever it passes in a search: an index that a move needs, or a whole table.
 */
export async function* lockReferring(
  db: Executor,
  referrer: Referrer,
  targets: readonly string[],
  lock: SqlText,
  isWanted: (id: string) => boolean,
): AsyncGenerator<Sizes> {
  const selection = watchedPart(referrer.source);
  for (const chunk of chunksOf(targets)) {
    // A link is in another table, which a statement that has waited would see as it was.
    const only = referrer.kind === "belongsTo" ? pointsTo(db, referrer, chunk) : undefined;
    for await (const ids of referringIds(db, referrer, chunk)) {
      const wanted = ids.filter(isWanted);
      if ((await findSharedId(db, referrer.source, wanted)) !== undefined) throw sharedIdError(referrer.source);
      yield await measure(db, selection, wanted, { lock, only });
    }
  }
}
