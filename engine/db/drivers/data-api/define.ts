// DDL that outlives its call goes on running, and the Data API never says how it ended. So the server's list of
// running statements is watched until it leaves, and the catalog tells whether it changed anything.
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseError } from "../../database-error.js";
import { join, type Sql, sql } from "../../sql.js";
import type { Cluster } from "./cluster.js";
import { CallTimedOut } from "./failures.js";
import { rowsOf, type Send, toStatement } from "./statement.js";

interface Watch {
  /** A row while a statement that starts like this one is running. */
  running(statement: string): Sql;
  /** One value, which changes with any column, index or constraint. */
  catalog(statement: string): Sql;
  /** DDL stays unseen until its transaction commits, and fails the transaction if it fails. */
  readonly transactional: boolean;
}

/** The connection's own, and any that the statement puts before a name. */
function inDatabasesOf(statement: string): Sql {
  const names = [...statement.matchAll(/`((?:[^`]|``)+)`(\.?)/g)].filter(([, , dot]) => dot);
  if (names.length === 0) return sql`table_schema = database()`;
  return sql`table_schema in (database(), ${join(names.map(([, name = ""]) => sql`${name.replaceAll("``", "`")}`))})`;
}

const WATCHES: Readonly<Record<"postgres" | "mysql", Watch>> = {
  postgres: {
    running: (statement) => sql`
      select 'running' as c0 from pg_stat_activity
      where datname = current_database() and state = 'active' and left(query, 200) = left(${statement}, 200)`,
    catalog: () => sql`
      select md5(string_agg(fact, ',' order by fact)) as c0 from (
        select concat_ws(' ', attrelid, relname, attname, atttypid, atttypmod, attnotnull) as fact
        from pg_attribute join pg_class on pg_class.oid = attrelid
        where relpersistence <> 't' and attrelid not in (select indexrelid from pg_index where not indisvalid)
        union all select concat_ws(' ', oid, conname, convalidated) from pg_constraint
        union all select cast(oid as text) from pg_attrdef
      ) as facts`,
    transactional: true,
  },
  mysql: {
    running: (statement) => sql`
      select 'running' as c0 from information_schema.processlist
      where db = database() and cast(left(info, 200) as binary) = cast(left(${statement}, 200) as binary)`,
    catalog: (statement) => sql`
      select cast(sum(fact) as char) as c0 from (
        select crc32(concat_ws(' ', table_name, column_name, column_type, is_nullable, column_default, collation_name, extra)) as fact
        from information_schema.columns where ${inDatabasesOf(statement)} and table_name not like '#sql%'
        union all select crc32(concat_ws(' ', table_name, index_name, column_name, non_unique))
        from information_schema.statistics where ${inDatabasesOf(statement)} and table_name not like '#sql%'
        union all select crc32(concat_ws(' ', table_name, constraint_name, constraint_type))
        from information_schema.table_constraints where ${inDatabasesOf(statement)} and table_name not like '#sql%'
      ) as facts`,
    transactional: false,
  },
};

/** Runs one DDL statement to its end, however long that takes. `transaction` sends within an open one. */
export async function define(cluster: Cluster, text: string, transaction?: Send): Promise<void> {
  const statement = { sql: text.trim().replace(/\s*;$/, ""), continueAfterTimeout: true };
  try {
    await (transaction ? transaction(statement) : cluster.execute(statement));
    return;
  } catch (error) {
    if (!(error instanceof CallTimedOut)) throw error;
  }

  const { dialect } = cluster;
  const watch = WATCHES[dialect.name];
  const look = async (select: Sql): Promise<string | null | undefined> =>
    rowsOf(await cluster.execute(toStatement(select, dialect), { repeatable: true }), dialect)[0]?.[0];

  const before = await look(watch.catalog(statement.sql));
  let seenRunning = false;
  for (let pauseMs = 100; await look(watch.running(statement.sql)); pauseMs = Math.min(pauseMs * 2, 2_000)) {
    seenRunning = true;
    // AWS ends a transaction whose id no call has used for three minutes. This call is refused while the DDL runs.
    await transaction?.({ sql: "select 1" }).catch(() => undefined);
    await sleep(pauseMs);
  }

  if (transaction && watch.transactional) {
    await transaction({ sql: "select 1" });
  } else if ((await look(watch.catalog(statement.sql))) === before) {
    throw seenRunning
      ? new DatabaseError("other", "The statement outlived its call and changed nothing. The cluster's log says why.")
      : new DatabaseError("timeout", "The statement outlived its call, and how it ended is unknown. Migrate again.");
  }
}
