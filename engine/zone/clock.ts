// `now()` in a default, an ON UPDATE or a trigger fills a zoneless column by the session's zone. Reads rely on the
// session staying as it is, and the Data API keeps none, so the zone is set for one write at a time.
import type { Database, Executor, WriteResult } from "../db/database.js";
import { STRICT_SQL_MODE } from "../db/dialects/mysql.js";
import { Sql, sql } from "../db/sql.js";
import type { Offsets } from "../model/zone-offsets.js";

export interface Clock {
  /** Quoted, as statements name them. */
  readonly tables: ReadonlySet<string>;
  readonly offsetAt: Offsets;
}

const WRITTEN_TABLE = /\b(?:insert into|update|delete from) ((?:(?:"(?:[^"]|"")+"|`(?:[^`]|``)+`)\.?)+)/;
/** MariaDB takes no larger offset. */
export const MARIADB_MOST_MS = 13 * 3_600_000;

/** An offset needs no zone tables on the server. */
export const spelled = (ms: number): string =>
  (ms < 0 ? "-" : "+") + new Date(Math.abs(ms)).toISOString().slice(11, 16);

/** MariaDB reads the first comment and MySQL the second. Only one hint counts, so it has the Data API's too. */
function withMysqlZone({ strings: [start = "", ...rest], values }: Sql, offset: number): Sql {
  const [mode, zone] = [`sql_mode = '${STRICT_SQL_MODE}'`, (ms: number): string => `time_zone = '${spelled(ms)}'`];
  const forMariadb = `/*M! set statement ${mode}, ${zone(Math.min(offset, MARIADB_MOST_MS))} for */`;
  const hinted = start.replace(/^\s*\w+/, `${forMariadb} $& /*+ SET_VAR(${mode}) SET_VAR(${zone(offset)}) */`);
  return new Sql([hinted, ...rest], values);
}

async function inPostgresZone(transaction: Executor, write: Sql, offset: number): Promise<WriteResult> {
  // POSIX counts westwards.
  const { rows } = await transaction.execute(
    sql`select current_setting('TimeZone') as c0, set_config('TimeZone', ${`UTC${spelled(-offset)}`}, true) as c1`,
  );
  const result = await transaction.execute(write);
  await transaction.execute(sql`select set_config('TimeZone', ${rows[0]?.[0] ?? "UTC"}, true) as c0`);
  return result;
}

/** Runs a write to one of the clock's tables in its zone. Undefined for any other statement. */
export function executeByClock(
  db: Executor | Database,
  write: Sql,
  { tables, offsetAt }: Clock,
): Promise<WriteResult> | undefined {
  const table = write.strings.map((piece) => WRITTEN_TABLE.exec(piece)?.[1]).find(Boolean);
  if (table === undefined || !tables.has(table)) return undefined;
  const offset = offsetAt(Date.now());
  if (db.dialect.name === "mysql") return db.execute(withMysqlZone(write, offset));
  if (!("transaction" in db)) return inPostgresZone(db, write, offset);
  return db.transaction((transaction) => inPostgresZone(transaction, write, offset), { brief: true });
}
