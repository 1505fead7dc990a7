// A database's error names the constraint that refused a row, but not the columns that it tests.
import type { TableRef } from "../../model/table-ref.js";
import type { Executor } from "../database.js";
import { empty, sql } from "../sql.js";
import { mysqlSchema } from "./mysql-schema.js";
import { selectTexts } from "./select-texts.js";

export interface ConstraintColumns {
  readonly columns: readonly string[];
  /** It is a domain's, and tests each of the columns apart. */
  readonly ofDomain: boolean;
}

async function inPostgres(db: Executor, table: TableRef, name: string): Promise<ConstraintColumns> {
  const relation = sql`to_regclass(cast(${db.dialect.table(table)} as text))`;
  // A partition has constraints of its own. An exclusion constraint's expressions belong to its index.
  const from = sql`from (
    with recursive tables (id) as (
      select cast(${relation} as oid) union select inhrelid from pg_inherits join tables on inhparent = id
    ), types (attname, id) as (
      select attname, atttypid from pg_attribute where attrelid = ${relation} and attnum > 0
      union select attname, greatest(t.typbasetype, t.typelem) from types join pg_type t on t.oid = id
    )
    select a.attname, false as of_domain from pg_constraint k join pg_attribute a on a.attrelid = k.conrelid
    where cast(k.conname as text) = ${name} and k.conrelid in (select id from tables) and (a.attnum = any(k.conkey) or exists (
      select 1 from pg_depend d where d.objid = k.conindid and d.refobjid = k.conrelid and d.refobjsubid = a.attnum))
    union select attname, true from pg_constraint k join types on id = k.contypid and id <> 0
    where cast(k.conname as text) = ${name}) found`;
  const rows = await selectTexts(db, { column: "attname", ofDomain: "of_domain" }, from);
  return { columns: rows.flatMap(({ column }) => column ?? []), ofDomain: rows.some((row) => row.ofDomain === "true") };
}

async function inMysql(db: Executor, table: TableRef, name: string): Promise<ConstraintColumns> {
  // MariaDB calls a column's own check `table.column`.
  if (name.startsWith(`${table.name}.`)) return { columns: [name.slice(table.name.length + 1)], ofDomain: false };
  const [server] = await selectTexts(db, { version: "version()" });
  // In MySQL no two tables of a database share a constraint's name, and the view does not say whose it is.
  const ofTable = /mariadb/i.test(server?.version ?? "") ? sql` and table_name = ${table.name}` : empty;
  const schema = mysqlSchema(table.schema);
  const from = sql`from information_schema.check_constraints where constraint_schema = ${schema} and constraint_name = ${name}${ofTable}`;
  const [row] = await selectTexts(db, { clause: "check_clause" }, from);
  const tokens = row?.clause?.replaceAll("\\'", "'").match(/'[^']*'|(`[^`]*`)+/g) ?? [];
  const quoted = tokens.filter((token) => token.startsWith("`"));
  return { columns: quoted.map((token) => token.slice(1, -1).replaceAll("``", "`")), ofDomain: false };
}

/** Of a check or an exclusion constraint. None for a constraint of some other table. */
export function readConstraintColumns(db: Executor, table: TableRef, name: string): Promise<ConstraintColumns> {
  return db.dialect.name === "mysql" ? inMysql(db, table, name) : inPostgres(db, table, name);
}
