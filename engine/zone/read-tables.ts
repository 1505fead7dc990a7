// What the zone needs of the catalog, in one statement.
import { readZoneName } from "../config/zone-names.js";
import { mysqlSchema } from "../db/catalog/mysql-schema.js";
import type { Executor } from "../db/database.js";
import { ownsTable } from "../db/migrations/ownership.js";
import { join, raw, type Sql, sql } from "../db/sql.js";
import { SetupError } from "../model/errors.js";
import { grouped } from "../model/grouped.js";
import type { TableRef } from "../model/table-ref.js";

/** A table that Haricot did not make. */
export interface ForeignTable {
  readonly table: TableRef;
  /** What a write leaves in it may depend on the session's zone. */
  readonly usesClock: boolean;
  /** Its timestamp columns, by their names in lower case on MySQL. */
  readonly columns: ReadonlyMap<string, "zoneless" | "inSessionZone">;
}

// Both give a row for each such column, and at least one for each table: its place, comment, clock, column and kind.
function onPostgres({ dialect }: Executor, tables: readonly TableRef[]): Sql {
  const names = tables.map((table, place) => sql`(${raw(place)}, cast(${dialect.table(table)} as text))`);
  return sql`with recursive types (id, base) as (
      select oid, typname from pg_type where typnamespace = cast('pg_catalog' as regnamespace)
        and typname in ('timestamp', 'date', 'time', 'timetz')
      union select y.oid, types.base from pg_type y join types on types.id in (y.typbasetype, y.typelem))
    select cast(n.place as text) as c0, obj_description(t.oid, 'pg_class') as c1,
      cast(t.relkind = 'v' or exists (select 1 from pg_trigger g where g.tgrelid = t.oid and not g.tgisinternal)
        or a.atthasdef as text) as c2, cast(a.attname as text) as c3, cast(types.base as text) as c4
    from (values ${join(names)}) n (place, name) join pg_class t on t.oid = to_regclass(n.name)
    left join (pg_attribute a join types on types.id = a.atttypid) on a.attrelid = t.oid and not a.attisdropped`;
}

/** An account may not see a table's triggers, so each counts as using the clock, which costs no statement here. */
function onMysql(tables: readonly TableRef[]): Sql {
  const text = (expression: Sql): Sql => sql`cast(${expression} as char character set utf8mb4)`;
  const parts = tables.map(({ schema, name }, place) => {
    const where = sql`where table_schema = ${mysqlSchema(schema)} and table_name = ${name}`;
    const at = sql`'${raw(place)}' as c0`;
    return sql`select ${at}, ${text(raw("table_comment"))} as c1, 'true' as c2, null as c3, null as c4
      from information_schema.tables ${where}
      union all select ${at}, null, null, ${text(raw("lower(column_name)"))}, ${text(raw("data_type"))}
      from information_schema.columns ${where} and data_type in ('datetime', 'timestamp')`;
  });
  return join(parts, " union all ");
}

export async function readForeignTables(db: Executor, tables: readonly TableRef[]): Promise<ForeignTable[]> {
  if (tables.length === 0) return [];
  const isMysql = db.dialect.name === "mysql";
  const rows = await db.query(isMysql ? onMysql(tables) : onPostgres(db, tables));
  return [...grouped(rows, ([place]) => tables[Number(place)] as TableRef)].flatMap(([table, own]) => {
    // A mark has the schema, unless that was the connection's own, which a class may name too.
    const isMarked = (comment: string): boolean =>
      [table, { name: table.name }].some((named) => ownsTable({ ...named, comment, view: false }));
    if (own.some(([, comment]) => isMarked(comment ?? ""))) return [];
    const columns = new Map<string, "zoneless" | "inSessionZone">();
    for (const [, , , name, type] of own) {
      if (name && type === (isMysql ? "datetime" : "timestamp")) columns.set(name, "zoneless");
      else if (name && type === "timestamp") columns.set(name, "inSessionZone");
    }
    return [{ table, usesClock: own.some(([, , usesClock]) => usesClock === "true"), columns }];
  });
}

/** The zone that the server gives a session which chooses none. */
export async function readServerZone(db: Executor): Promise<string> {
  const isMysql = db.dialect.name === "mysql";
  const [[name] = []] = await db.query(
    isMysql
      ? sql`select cast(if(@@global.time_zone = 'SYSTEM', @@system_time_zone, @@global.time_zone) as char) as c0`
      : sql`select reset_val as c0 from pg_settings where name = 'TimeZone'`,
  );
  // An abbreviation such as CST stands for several zones, and PostgreSQL counts an offset westwards.
  const isClear = /\/|^(UTC|GMT)$/.test(name ?? "") || (isMysql && /^[-+]\d\d:\d\d$/.test(name ?? ""));
  const zone = isClear ? readZoneName(name ?? "") : undefined;
  if (zone !== undefined) return zone;
  throw new SetupError(
    `The database's time zone is set to SERVER, but the server calls its zone ${JSON.stringify(name)}, which names no one zone. ` +
      "Set DB_TIME_ZONE to a zone such as Europe/Berlin.",
  );
}
