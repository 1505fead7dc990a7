// Makes two writes meet in a fixed order.
import { setTimeout as sleep } from "node:timers/promises";
import { Records } from "../../../engine/records/client.js";
import { systemContext } from "../../../engine/records/context.js";
import type { Api } from "../../support/api.js";

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

async function someoneWaits({ run, runtime, database }: Api): Promise<boolean> {
  if (runtime.db.dialect.name === "postgres") {
    const waiting =
      "select 'y' as c0 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
    return ((await run(waiting)) as unknown[]).length > 0;
  }
  const [[version]] = (await run("select version() as c0")) as any;
  if (!version.includes("MariaDB")) {
    const waiting =
      "select 'y' as c0 from performance_schema.data_locks where object_schema = database() and lock_status = 'WAITING'";
    return ((await run(waiting)) as unknown[]).length > 0;
  }
  // MariaDB's tables of waits, in information_schema, stand still for as long as anyone polls them.
  const { rows } = (await run("show engine innodb status")) as any;
  const name = new URL(database.url!).pathname.slice(1);
  return new RegExp(`table \`${name}\`.* waiting`).test(rows[0][2].split("\nTRANSACTIONS\n").at(-1));
}

/** Returns once `work` waits for a lock, or has ended. */
export async function untilBlocked(api: Api, work: Promise<unknown>): Promise<void> {
  let ended = false;
  const end = () => (ended = true);
  work.then(end, end);
  while (!(await someoneWaits(api)) && !ended) await sleep(5);
}

/**
 * Runs `first` in a transaction, which stays open until `second` waits for it or has ended. It then runs `more`, and
 * commits. Gives the result of `second`, and whether that had ended before the commit.
 */
export async function meet<T>(
  api: Api,
  first: (records: Records) => Promise<unknown>,
  second: () => Promise<T>,
  { user, more }: { user?: any; more?: (records: Records) => Promise<unknown> } = {},
): Promise<T & { overtook: boolean }> {
  const records = user ? new Records({ ...systemContext(api.runtime), caller: { user } }) : api.records;
  const [written, met] = [gate(), gate()];
  const committed = records.transaction(async (inside) => {
    await first(inside);
    written.open();
    await met.opened;
    await more?.(inside);
  });
  await Promise.race([written.opened, committed]);
  let ended = false;
  const result = second().finally(() => (ended = true));
  await untilBlocked(api, result);
  const overtook = ended;
  met.open();
  await committed;
  return { ...(await result), overtook };
}

/** Leaves the tables as an existing database may have them: with no foreign keys, or with ones that all cascade. */
export async function replaceForeignKeys({ run, runtime }: Api, by: "none" | "cascading"): Promise<void> {
  const isPostgres = runtime.db.dialect.name === "postgres";
  const keys = (await run(
    isPostgres
      ? `select cast(cast(conrelid as regclass) as text) as c0, cast(conname as text) as c1,
          regexp_replace(pg_get_constraintdef(oid), ' ON DELETE.*', '') as c2 from pg_constraint where contype = 'f'`
      : `select table_name as c0, constraint_name as c1,
          concat('foreign key (', column_name, ') references ', referenced_table_name, ' (id)') as c2
          from information_schema.key_column_usage where table_schema = database() and referenced_table_name is not null`,
  )) as string[][];
  for (const [table, name, definition] of keys) {
    await runtime.db.define(`alter table ${table} drop ${isPostgres ? "constraint" : "foreign key"} ${name}`);
    if (by === "cascading") await runtime.db.define(`alter table ${table} add ${definition} on delete cascade`);
  }
}
