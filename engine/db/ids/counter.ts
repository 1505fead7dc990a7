// A table that stands in for a sequence. It does not say how large the other application's blocks are.
import { setTimeout as sleep } from "node:timers/promises";
import type { Counter } from "../../model/model.js";
import { tableName, type TableRef } from "../../model/table-ref.js";
import { DatabaseError, failedWith } from "../database-error.js";
import type { Executor } from "../database.js";
import { BIGINT, bindNumber, TEXT } from "../own-values.js";
import { join, raw, type Sql, sql } from "../sql.js";
import type { Generator } from "./generator.js";

const ATTEMPTS = 50;
const LONGEST_PAUSE_MS = 100;

export function counterGenerator(
  table: TableRef,
  { column, where, allocationSize }: Omit<Counter, "table">,
): Generator {
  // Where each entity has a row, Hibernate stores the last value that it gave. Otherwise it stores the next.
  const offset = Object.keys(where).length > 0 ? 1n : 0n;

  const isOwnRow = ({ dialect }: Executor): Sql[] =>
    Object.entries(where).map(([name, text]) => sql`${raw(dialect.quote(name))} = ${dialect.bind(text, TEXT)}`);

  async function read(db: Executor): Promise<bigint | undefined> {
    const { dialect } = db;
    const value = raw(dialect.read(dialect.quote(column), BIGINT));
    const conditions = join([sql`${value} is not null`, ...isOwnRow(db)], " and ");
    const from = sql`from ${raw(dialect.table(table))} where ${conditions}`;
    const [[text] = []] = await db.query(sql`select ${value} as c0 ${from} limit 1 ${raw(dialect.lockForLatest)}`);
    return typeof text === "string" ? BigInt(text) : undefined;
  }

  /**
   * Takes the ids from the next one to `lastOf(next)`, and gives the first. The counter ends up a whole block further,
   * since `pooled` hands out the ids below the value that it reads. Like Hibernate it writes only if the value is still
   * the one that it read, which needs no transaction, and so works on MyISAM too.
   */
  async function take(db: Executor, lastOf: (next: bigint) => bigint): Promise<bigint> {
    const name = raw(db.dialect.quote(column));
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const stored = await read(db);
      if (stored === undefined) throw new DatabaseError("missingTable", `The counter ${tableName(table)} has no row.`);
      const next = stored + offset;
      const last = lastOf(next);
      if (last < next) return next;
      const unchanged = join([sql`${name} = ${bindNumber(db, stored)}`, ...isOwnRow(db)], " and ");
      const moved = sql`${name} = ${bindNumber(db, last + BigInt(allocationSize))}`;
      const { affected } = await db.execute(
        sql`update ${raw(db.dialect.table(table))} set ${moved} where ${unchanged}`,
      );
      if (affected > 0) return next;
      await sleep(Math.random() * Math.min(2 ** attempt, LONGEST_PAUSE_MS));
    }
    throw new DatabaseError("deadlock", `The counter ${tableName(table)} changed under every attempt to draw from it.`);
  }

  return {
    async peek(db) {
      const stored = await read(db).catch((error: unknown) => {
        if (!failedWith(error, "missingTable", "missingColumn")) throw error;
      });
      return stored === undefined ? undefined : { next: stored + offset, hasBlocks: true };
    },
    async draw(db, count) {
      const first = await take(db, (next) => next + BigInt(count - 1));
      return Array.from({ length: count }, (_, position) => first + BigInt(position));
    },
    reserve: async (db, first, last) => (await take(db, () => last)) <= first,
  };
}
