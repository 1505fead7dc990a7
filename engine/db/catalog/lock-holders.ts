// The sessions that block a migration. Their statements are never read, since a statement can hold users' values and passwords.
import type { TableRef } from "../../model/table-ref.js";
import { DatabaseError } from "../database-error.js";
import type { Executor } from "../database.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../sql.js";
import { mysqlSchema } from "./mysql-schema.js";
import { selectTexts, type Texts } from "./select-texts.js";

const MOST_NAMED = 5;

type Holder = Texts<"id" | "user" | "program" | "state" | "seconds">;

// Of another role's session, PostgreSQL shows the pid, the user and the application to everyone.
const POSTGRES_HOLDER = {
  id: sqlText`'pid ' || a.pid`,
  user: sqlText`a.usename`,
  program: sqlText`coalesce(nullif(a.application_name, ''), nullif(a.backend_type, 'client backend'))`,
  state: sqlText`a.state`,
  seconds: sqlText`floor(extract(epoch from clock_timestamp() - a.xact_start))`,
};
const MYSQL_HOLDER = {
  id: sqlText`concat('connection ', p.id)`,
  user: sqlText`p.user`,
  program: sqlText`concat('at ', p.host)`,
  state: sqlText`if(p.command = 'Sleep', 'idle', 'active')`,
  seconds: sqlText`null`,
};
// The server gives this one time in its machine's zone.
const MYSQL_AGE = sqlText`timestampdiff(second, x.trx_started, convert_tz(utc_timestamp(), '+00:00', 'SYSTEM'))`;

function describe(holders: readonly Holder[]): string | undefined {
  const texts = holders.map(({ id, user, program, state, seconds }) => {
    const details = [user && `user ${user}`, program, state, seconds && `transaction open for ${seconds} s`];
    return `${id} (${details.filter(Boolean).join(", ")})`;
  });
  return texts.join(", ") || undefined;
}

/** Any of these lists may be closed to this user, and a migration must not fail for that. */
async function holdersIn(db: Executor, columns: Record<keyof Holder, SqlText>, from: Sql): Promise<string | undefined> {
  try {
    return describe(await selectTexts(db, columns, sql`${from} limit ${raw(MOST_NAMED)}`));
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

const postgresHolders = (db: Executor, pids: Sql): Promise<string | undefined> =>
  holdersIn(db, POSTGRES_HOLDER, sql`from pg_stat_activity a where a.pid in (${pids}) order by a.xact_start`);

function ofPostgresTable(db: Executor, table: TableRef, readersToo: boolean): Promise<string | undefined> {
  const pids = sql`select pid from pg_locks where granted and relation = to_regclass(${db.dialect.table(table)})
      and database = (select oid from pg_database where datname = current_database())
      ${raw(readersToo ? "" : "and mode not in ('AccessShareLock', 'RowShareLock')")}`;
  return postgresHolders(db, pids);
}

/** Only performance_schema knows for sure, and MariaDB has it off by default. The other two lists give suspects. */
async function ofMysqlTables(db: Executor, tables: readonly TableRef[]): Promise<string | undefined> {
  const schemas = join([undefined, ...tables.map(({ schema }) => schema)].map(mysqlSchema));
  const others = sql`p.id <> connection_id() and coalesce(p.db, database()) in (${schemas})`;
  const named = tables.map(({ schema, name }) => sql`(${mysqlSchema(schema)}, ${name})`);
  const known = await holdersIn(
    db,
    { ...MYSQL_HOLDER, seconds: MYSQL_AGE },
    sql`from information_schema.processlist p left join information_schema.innodb_trx x on x.trx_mysql_thread_id = p.id
      where p.id in (select t.processlist_id from performance_schema.metadata_locks m
        join performance_schema.threads t on t.thread_id = m.owner_thread_id
        where m.lock_status = 'GRANTED' and (m.object_schema, m.object_name) in (${join(named)})) order by x.trx_started`,
  );
  if (known) return known;
  const suspects =
    (await holdersIn(
      db,
      { ...MYSQL_HOLDER, seconds: MYSQL_AGE },
      sql`from information_schema.innodb_trx x join information_schema.processlist p on p.id = x.trx_mysql_thread_id
        where ${others} and ${raw(MYSQL_AGE)} >= 1 order by x.trx_started`,
    )) ??
    (await holdersIn(
      db,
      MYSQL_HOLDER,
      sql`from information_schema.processlist p where ${others} and p.db is not null and p.time >= 1 order by p.time desc`,
    ));
  return suspects && `perhaps ${suspects}`;
}

const UNSEEN = {
  postgres: "a session that has ended since, or a prepared transaction",
  mysql: "a connection that has ended since, or that takes the PROCESS privilege to see",
};

/** @example "pid 812 (user report, psql, idle in transaction, transaction open for 95 s)" */
export async function holdersOfTables(db: Executor, tables: readonly TableRef[], readersToo: boolean): Promise<string> {
  const { name } = db.dialect;
  if (name === "mysql") return (await ofMysqlTables(db, tables)) ?? UNSEEN.mysql;
  for (const table of tables) {
    const holders = await ofPostgresTable(db, table, readersToo);
    if (holders) return holders;
  }
  return UNSEEN.postgres;
}

export interface RunningDdl {
  readonly pid: string;
  /** The session that it is waiting for, if any. */
  readonly blockedBy?: string;
}

/** On PostgreSQL: the statement that is building or validating what has this name. */
export async function findRunningDdl(db: Executor, name: string): Promise<RunningDdl | undefined> {
  const [row] = await selectTexts(
    db,
    { pid: "pid", blocked: "cardinality(pg_blocking_pids(pid)) > 0" },
    sql`from pg_stat_activity where datname = current_database() and state = 'active' and backend_type = 'client backend'
      and query ~ '^(create|alter) ' and position(${db.dialect.quote(name)} in query) > 0`,
  );
  if (!row?.pid) return undefined;
  if (row.blocked !== "true") return { pid: row.pid };
  const blockers = sql`select unnest(pg_blocking_pids(cast(${row.pid} as integer)))`;
  return { pid: row.pid, blockedBy: (await postgresHolders(db, blockers)) ?? UNSEEN.postgres };
}

export async function cancelDdl(db: Executor, { pid }: RunningDdl): Promise<void> {
  await db.execute(sql`select cast(pg_cancel_backend(cast(${pid} as integer)) as text) as c0`);
}
