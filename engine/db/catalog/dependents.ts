// What else in the database uses a table or one of its columns.
import type { Executor } from "../database.js";
import { sql } from "../sql.js";
import type { LiveTable } from "./catalog.js";
import { mysqlSchema } from "./mysql-schema.js";
import { selectTexts } from "./select-texts.js";

export type Disturbance = "retype" | "drop" | "rename";

export interface Dependent {
  /** @example "view spending" */
  readonly what: string;
  /** Without it, the table as a whole. */
  readonly column?: string;
  /** It belongs to the table, and is dropped along with it. */
  readonly attached: boolean;
  /** The changes that the database refuses for its sake, or that leave it broken. */
  readonly obstructs: readonly Disturbance[];
}

/** Picks, by name, the foreign keys that a migration moves out of the way by itself. */
type KeyTest = (name: string) => boolean;

const POSTGRES_DEPENDENT = {
  what: `case when r.rulename = '_RETURN' then pg_describe_object(cast('pg_class' as regclass), r.ev_class, 0)
    when f.adnum is not null then 'generated ' || pg_describe_object(cast('pg_class' as regclass), f.adrelid, f.adnum)
    else pg_describe_object(d.classid, d.objid, d.objsubid) end`,
  column: "a.attname",
  attached: `d.objid = d.refobjid or exists (select 1 from pg_depend o where o.classid = d.classid and o.objid = d.objid
    and o.refclassid = d.refclassid and o.refobjid = d.refobjid and o.deptype in ('a', 'i'))`,
  key: "c.conname",
} as const;

async function ofPostgresTable(db: Executor, table: LiveTable, isOwnKey: KeyTest): Promise<Dependent[]> {
  // Up to PostgreSQL 14 a generated column depends on its sources by itself, and would be dropped along with one.
  const rows = await selectTexts(
    db,
    POSTGRES_DEPENDENT,
    sql`from pg_depend d
      left join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
      left join pg_rewrite r on d.classid = r.tableoid and r.oid = d.objid
      left join pg_attrdef f on d.classid = f.tableoid and f.oid = d.objid
      left join pg_constraint c on d.classid = c.tableoid and c.oid = d.objid
      where d.refclassid = cast('pg_class' as regclass) and d.refobjid = to_regclass(${db.dialect.table(table)})
        and (d.deptype = 'n' or (d.classid = d.refclassid and d.objid = d.refobjid and d.objsubid > 0))
        and (c.oid is null or c.contype = 'f') order by 1`,
  );
  return rows
    .filter(({ key }) => key === null || !isOwnKey(key))
    .map(({ what, column, attached, key }) => ({
      what: what ?? "",
      column: column ?? undefined,
      // Another table's foreign key is reported where a table's drop is planned.
      attached: attached === "true" || key !== null,
      obstructs: key === null ? ["retype", "drop"] : ["drop"],
    }));
}

const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

/** MySQL records no dependencies, but writes each name in a view out in full. It lets a change break the view. */
async function ofMysqlTable(db: Executor, { name, schema: place, columns }: LiveTable): Promise<Dependent[]> {
  const quote = (text: string): string => db.dialect.quote(text);
  const here = sql`table_schema = ${mysqlSchema(place)}`;
  const views = await selectTexts(
    db,
    { name: "table_name", text: "view_definition", schema: "table_schema" },
    sql`from information_schema.views where ${here} order by table_name`,
  );
  const generated = await selectTexts(
    db,
    { name: "column_name", text: "generation_expression" },
    sql`from information_schema.columns where ${here} and table_name = ${name} and generation_expression <> ''`,
  );
  const triggers = await selectTexts(
    db,
    { name: "trigger_name", text: "action_statement" },
    sql`from information_schema.triggers where trigger_schema = ${mysqlSchema(place)} and event_object_table = ${name}`,
  );

  const users = (user: Dependent, uses: (column: string) => boolean): Dependent[] =>
    columns.filter((column) => uses(column.name)).map((column) => ({ ...user, column: column.name }));
  const attached = (what: string, ...obstructs: Disturbance[]): Dependent => ({ what, attached: true, obstructs });
  return [
    ...views.flatMap(({ name: view, text, schema }) => {
      const table = `${quote(schema ?? "")}.${quote(name)}`;
      if (!text?.includes(table)) return [];
      const aliases = [...text.matchAll(new RegExp(`${escaped(table)} (\`(?:[^\`]|\`\`)+\`)`, "g"))];
      const prefixes = [table, ...aliases.map(([, alias]) => alias)];
      const uses = (column: string): boolean => prefixes.some((prefix) => text.includes(`${prefix}.${quote(column)}`));
      const whole: Dependent = { what: `view ${view}`, attached: false, obstructs: ["drop", "rename"] };
      return [whole, ...users(whole, uses)];
    }),
    ...generated.flatMap(({ name: user, text }) =>
      users(attached(`generated column ${user}`, "drop"), (column) => text?.includes(quote(column)) ?? false),
    ),
    ...triggers.flatMap(({ name: user, text }) =>
      users(attached(`trigger ${user}`, "drop", "rename"), (column) =>
        new RegExp(`\\b(new|old)\\.\`?${escaped(column)}(?![\\w$])`, "i").test(text ?? ""),
      ),
    ),
  ];
}

export function readDependents(db: Executor, table: LiveTable, isOwnKey: KeyTest): Promise<Dependent[]> {
  return db.dialect.name === "mysql" ? ofMysqlTable(db, table) : ofPostgresTable(db, table, isOwnKey);
}
