// What DB_TIME_ZONE means for the application's own SQL.
import { SERVER_ZONE } from "../config/zone-names.js";
import { DatabaseError } from "../db/database-error.js";
import type { Executor } from "../db/database.js";
import { isSystemTable, ownsTable } from "../db/migrations/ownership.js";
import { join, raw, type Sql, sql } from "../db/sql.js";
import { type Offsets, offsetsOf } from "../model/zone-offsets.js";
import { type FindZone, IN_UTC, type StatementZone, UTC_CLOCK } from "../records/plain-sql/statement-zone.js";
import { MARIADB_MOST_MS, spelled } from "./clock.js";
import { readServerZone } from "./read-tables.js";

/** UTC in a table that Haricot made, the zone in any other, and the session's for a TIMESTAMP. */
type ClockName = "utc" | "zone" | "session";

interface TimeColumn {
  readonly table: string;
  readonly column: string;
  readonly clock: ClockName;
}

/** It is read for each statement, since the application's own SQL may have just changed the tables. */
async function readTimeColumns(db: Executor, names: ReadonlySet<string>): Promise<TimeColumn[]> {
  // A word that is not quoted has lost its case, so the comparison ignores it.
  const listed = join([...names].map((name) => sql`${name.toLowerCase()}`));
  // Said of each side, so that MariaDB opens no other table.
  const isNamed = (side: Sql): Sql =>
    sql`(${side}.table_schema = database() or lower(${side}.table_schema) in (${listed})) and lower(${side}.table_name) in (${listed})`;
  const rows = await db.query(sql`
    select cast(t.table_schema as char) as c0, cast(t.table_name as char) as c1, cast(t.table_comment as char) as c2,
      cast(lower(c.column_name) as char) as c3, cast(c.data_type as char) as c4
    from information_schema.tables t
    join information_schema.columns c on c.table_schema = t.table_schema and c.table_name = t.table_name
    where ${isNamed(raw("t"))} and ${isNamed(raw("c"))} and c.data_type in ('datetime', 'timestamp')`);
  return rows.map(([schema, table, comment, column, type]) => {
    const name = table ?? "";
    const isOwn =
      isSystemTable(name) ||
      [{ name }, { name, schema: schema ?? "" }].some((ref) =>
        ownsTable({ ...ref, comment: comment ?? "", view: false }),
      );
    return { table: name, column: column ?? "", clock: type === "timestamp" ? "session" : isOwn ? "utc" : "zone" };
  });
}

const onlyClock = (columns: readonly TimeColumn[]): ClockName | undefined =>
  columns.every(({ clock }) => clock === columns[0]?.clock) ? columns[0]?.clock : undefined;

/** MySQL has no type that carries its offset, so the columns that the statement names decide. */
async function onMysql(db: Executor, names: ReadonlySet<string>, offsetAt: Offsets): Promise<StatementZone> {
  const all = await readTimeColumns(db, names);
  if (all.every(({ clock }) => clock === "utc")) return IN_UTC;
  const words = new Set([...names].map((name) => name.toLowerCase()));
  const named = all.filter(({ column }) => words.has(column));
  const meant = named.length > 0 ? named : all;
  // `now()` and ON UPDATE fill a column by the session's zone.
  const offset = onlyClock(meant) === "utc" ? 0 : Math.min(offsetAt(Date.now()), MARIADB_MOST_MS);
  const clocks = { utc: UTC_CLOCK, zone: offsetAt, session: () => offset };
  const MIXED = "The statement names time columns that are kept in different zones";
  return {
    timeZone: spelled(offset),
    clockFor(find) {
      const name = onlyClock(meant) ? undefined : find();
      const clock = onlyClock(meant) ?? onlyClock(all.filter(({ column }) => column === name));
      if (clock) return clocks[clock];
      throw new TypeError(
        `${MIXED}, and does not show which a Date is for. Give the time as text, by that column's clock.`,
      );
    },
    clockOf({ name, kind, source }) {
      if (kind === "instant") return clocks.session;
      const own = all.filter(({ table, column }) => table === source?.table && column === source.column.toLowerCase());
      const clock = onlyClock(own) ?? onlyClock(meant);
      if (clock) return clocks[clock];
      throw new DatabaseError("other", `${MIXED}, so that of ${name} is unknown. Cast it to char.`, { hasRun: true });
    },
  };
}

export function zoneFinder(setting: string): FindZone {
  let known: { readonly name: string; readonly offsetAt: Offsets } | undefined;
  return async (db, names) => {
    if (!known) {
      const name = setting === SERVER_ZONE ? await readServerZone(db) : setting;
      known = { name, offsetAt: offsetsOf(name) };
    }
    const { name, offsetAt } = known;
    if (name === "UTC") return IN_UTC;
    if (db.dialect.name === "mysql") return onMysql(db, names, offsetAt);
    // Haricot's own columns are `timestamptz`, which the Data API gives in UTC with no offset.
    return { ...IN_UTC, timeZone: name, clockOf: ({ kind }) => (kind === "instant" ? UTC_CLOCK : offsetAt) };
  };
}
