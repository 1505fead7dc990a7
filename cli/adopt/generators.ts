// The sequences and counter tables that an application draws ids from by itself.
import type { Catalog, LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { currentSchema } from "../../engine/db/catalog/own-schema.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { counterGenerator } from "../../engine/db/ids/counter.js";
import { sequenceGenerator } from "../../engine/db/ids/generator-of.js";
import { join, raw, sql, sqlText } from "../../engine/db/sql.js";
import { type TableRef, tableRef } from "../../engine/model/table-ref.js";
import { unlessUnreadable } from "./readable.js";

export interface FoundGenerator {
  /** The sequence, or the counter's table. */
  readonly ref: TableRef;
  /** What it is called: by that name, or by its row's. */
  readonly label: string;
  readonly counter?: { readonly column: string; readonly where: Readonly<Record<string, string>> };
  /** The next id. Absent if it cannot be read, or counts blocks and not ids. */
  readonly next?: bigint;
  /** Some column's default draws from it. */
  readonly fillsColumn?: boolean;
}

const COUNT = /^(next_?(val|value|id)|(gen|seq|sequence)_?(val|value|count))$/i;
const BLOCK_COUNT = /^(sequence_)?next_hi(_value)?$/i;
const MOST_ROWS = 1_000;

/** A number, alone or beside the name of what it counts. */
function counterColumns({ columns, view }: LiveTable): { count: LiveColumn; name?: LiveColumn } | undefined {
  const isCount = ({ name, type }: LiveColumn): boolean =>
    ["integer", "decimal"].includes(type.kind) && (COUNT.test(name) || BLOCK_COUNT.test(name));
  const count = columns.find(isCount);
  const [name, ...more] = columns.filter((column) => column !== count);
  const isNamed = !name || ["varchar", "text"].includes(name.type.kind);
  return count && !view && isNamed && more.length === 0 ? { count, name } : undefined;
}

export const isCounterTable = (table: LiveTable): boolean => counterColumns(table) !== undefined;

/** As Spring's MySQLMaxValueIncrementer keeps one, for Spring Batch among others. It holds the last id, not the next. */
export function isLastIdTable({ name, view, columns, foreignKeys }: LiveTable): boolean {
  const [count, ...others] = columns.filter((column) => !/^unique_key$/i.test(column.name));
  const isCount = count?.type.kind === "integer" && others.length === 0 && foreignKeys.length === 0;
  return /_seq(uence)?$/i.test(name) && isCount && !view && !COUNT.test(count.name) && !BLOCK_COUNT.test(count.name);
}

/** The sequence in a default of MariaDB's, which names it with its database. */
export function sequenceInDefault({ default: fallback }: LiveColumn): TableRef | undefined {
  const [, schema, name] = /nextval\(`([^`]+)`\.`([^`]+)`\)/.exec(fallback?.sql ?? "") ?? [];
  return name === undefined ? undefined : tableRef(name, schema);
}

async function listSequences(db: Executor, { schemas, tables }: Catalog): Promise<FoundGenerator[]> {
  const own = currentSchema(db.dialect);
  const wanted = join([raw(own), ...schemas.map((schema) => sql`${schema}`)]);
  if (db.dialect.name === "mysql") {
    const inDefaults = tables.flatMap(({ columns }) => columns.map((column) => sequenceInDefault(column)?.name));
    const from = sql`from information_schema.tables where table_type = 'SEQUENCE' and table_schema in (${wanted}) order by 1`;
    const rows = await selectTexts(db, { name: "table_name", schema: sqlText`nullif(table_schema, ${own})` }, from);
    return rows.map(({ name, schema }) => {
      const label = name ?? "";
      return { ref: tableRef(label, schema), label, fillsColumn: inDefaults.includes(label) };
    });
  }
  const fills = sqlText`exists (select 1 from pg_depend d where d.refobjid = c.oid and d.classid = cast('pg_attrdef' as regclass))
    or exists (select 1 from pg_depend d where d.objid = c.oid and d.deptype = 'i')`;
  const from = sql`from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind = 'S' and cast(n.nspname as text) in (${wanted}) order by 1`;
  const rows = await selectTexts(db, { name: "c.relname", schema: sqlText`nullif(n.nspname, ${own})`, fills }, from);
  return rows.map((row) => {
    const label = row.name ?? "";
    return { ref: tableRef(label, row.schema), label, fillsColumn: row.fills === "true" };
  });
}

async function countersIn(db: Executor, table: LiveTable): Promise<FoundGenerator[]> {
  const { count, name } = counterColumns(table) ?? {};
  if (!count) return [];
  const ref = tableRef(table.name, table.schema);
  if (!name) return [{ ref, label: table.name, counter: { column: count.name, where: {} } }];
  const from = sqlText`from ${db.dialect.table(table)} order by 1 limit ${MOST_ROWS}`;
  const rows = (await unlessUnreadable(selectTexts(db, { label: db.dialect.quote(name.name) }, from))) ?? [];
  // Hibernate may add a row only when it first draws.
  const labels = rows.length > 0 ? rows.flatMap(({ label }) => label ?? []) : ["default"];
  return labels.map((label) => ({ ref, label, counter: { column: count.name, where: { [name.name]: label } } }));
}

export async function withNextId(db: Executor, found: FoundGenerator): Promise<FoundGenerator> {
  const { ref, counter } = found;
  if (counter && BLOCK_COUNT.test(counter.column)) return found;
  const generator = counter
    ? counterGenerator(ref, { ...counter, allocationSize: 1 })
    : sequenceGenerator(db.dialect, ref);
  return { ...found, next: (await unlessUnreadable(generator.peek(db)))?.next };
}

/** Without their next ids. */
export async function findGenerators(db: Executor, catalog: Catalog): Promise<FoundGenerator[]> {
  const found = await listSequences(db, catalog);
  for (const table of catalog.tables) found.push(...(await countersIn(db, table)));
  return found;
}
