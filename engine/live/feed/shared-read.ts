import type { Executor } from "../../db/database.js";
import { raw } from "../../db/sql.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { type Context, type Engine, SYSTEM } from "../../records/context.js";
import { fingerprint } from "../../records/plan/fingerprint.js";
import { conditionsOf, type Watch } from "./watch.js";

/** PostgreSQL takes a statement with many more for costly, and would spend minutes compiling it to machine code. */
const MOST_COMPILED = 10;

/** Runs reads on behalf of many watches. The watches hold the rules, so the context has no caller of its own. */
export function sharedRead<T>(
  engine: Engine,
  watches: readonly Watch[],
  read: (context: Context) => Promise<T>,
): Promise<T> {
  // A record can grow between its measuring and its reading, and no request's budget covers this work.
  const limit = { bytes: 2 * LIVE_LIMITS.eventBytes };
  const readOn = (db: Executor): Promise<T> =>
    read({
      engine,
      caller: SYSTEM,
      db: { ...db, dialect: db.dialect, query: (statement) => db.query(statement, limit) },
    });

  const rulesOfLinks = watches.flatMap(({ content }) => content.idLists.flatMap(({ where }) => where ?? []));
  const conditions = new Set([...watches.flatMap(conditionsOf), ...rulesOfLinks].map(fingerprint));
  if (engine.db.dialect.name !== "postgres" || conditions.size <= MOST_COMPILED) return readOn(engine.db);
  const withoutJit = async (db: Executor): Promise<T> => {
    await db.execute(raw("set local jit = off"));
    return readOn(db);
  };
  return engine.db.transaction(withoutJit, { brief: true });
}
