import type { OnDelete } from "../../model/model.js";
import { tableRef } from "../../model/table-ref.js";
import type { Executor } from "../database.js";
import { type Sql, sql } from "../sql.js";
import type { Catalog, LiveColumn, LiveForeignKey, LiveIndex, LiveTable } from "./catalog.js";
import { IS_DEFINED, readDefinedTypes, resolvePlainType, type ResolveType } from "./postgres-defined-types.js";
import { parsePostgresDefault } from "./postgres-types.js";
import { groupBy, type RowOf, selectTexts } from "./select-texts.js";

// A partition is reached through its parent, and an extension's tables are its own business.
export const IS_SERVED = sql`t.relkind in ('r', 'p', 'v', 'm', 'f') and not t.relispartition
  and not exists (select 1 from pg_depend e
    where e.classid = t.tableoid and e.objid = t.oid and e.deptype = 'e')`;

/** On `pg_class t`. */
export const inSchema = (schema: string | undefined): Sql =>
  sql`t.relnamespace = (select oid from pg_namespace
    where nspname = ${schema === undefined ? sql`current_schema()` : sql`cast(${schema} as name)`})`;

const COLUMN = {
  table: "t.relname",
  tableKind: "t.relkind",
  tableComment: "obj_description(t.oid, 'pg_class')",
  name: "a.attname",
  sqlType: "format_type(a.atttypid, a.atttypmod)",
  definedType: `case when ${IS_DEFINED} then y.oid end`,
  dimensions: "a.attndims",
  collation: "(select collname from pg_collation where oid = a.attcollation and oid <> y.typcollation)",
  required: "a.attnotnull",
  identity: "a.attidentity",
  generated: "a.attgenerated",
  pinned: `y.typtype = 'd' or a.attinhcount > 0 or t.relkind <> 'r' or exists (select 1 from pg_depend u
    where u.refclassid = t.tableoid and u.refobjid = t.oid and u.refobjsubid = a.attnum
      and u.deptype = 'n' and u.classid <> cast('pg_constraint' as regclass))`,
  default: "coalesce(pg_get_expr(d.adbin, d.adrelid), y.typdefault)",
  comment: "col_description(t.oid, a.attnum)",
} as const;
const columnsOf = (wanted: Sql): Sql => sql`from pg_class t
  left join pg_attribute a on a.attrelid = t.oid and a.attnum > 0 and not a.attisdropped
  left join pg_type y on y.oid = a.atttypid
  left join pg_attrdef d on d.adrelid = t.oid and d.adnum = a.attnum
  where ${wanted} order by t.relname, a.attnum`;

const INDEX_PART = {
  table: "t.relname",
  name: "x.relname",
  primary: "i.indisprimary",
  unique: "i.indisunique",
  special: "i.indpred is not null or not i.indisvalid or m.amname <> 'btree'",
  valid: "i.indisvalid",
  trigrams: `i.indpred is null and i.indisvalid
    and (select opcname from pg_opclass where oid = i.indclass[k.n - 1]) in ('gin_trgm_ops', 'gist_trgm_ops')`,
  column: "a.attname",
  expression: "case when a.attname is null then pg_get_indexdef(i.indexrelid, cast(k.n as integer), true) end",
} as const;
// Not generate_series: the planner expects 1,000 rows of it for each index, and then spends time on compiling the query.
const indexPartsOf = (wanted: Sql): Sql => sql`from pg_index i
  join pg_class t on t.oid = i.indrelid
  join pg_class x on x.oid = i.indexrelid
  join pg_am m on m.oid = x.relam
  join unnest(i.indkey) with ordinality as k(attnum, n) on k.n <= i.indnkeyatts
  left join pg_attribute a on a.attrelid = t.oid and a.attnum = k.attnum
  where ${wanted} order by x.relname, k.n`;

const KEY_PART = {
  table: "t.relname",
  name: "c.conname",
  column: "a.attname",
  target: "r.relname",
  targetSchema: "nullif(n.nspname, current_schema())",
  targetColumn: "b.attname",
  onDelete: "c.confdeltype",
  validated: "c.convalidated",
} as const;
const keyPartsOf = (wanted: Sql): Sql => sql`from pg_constraint c
  join pg_class t on t.oid = c.conrelid
  join pg_class r on r.oid = c.confrelid
  join pg_namespace n on n.oid = r.relnamespace
  cross join generate_subscripts(c.conkey, 1) as k(n)
  join pg_attribute a on a.attrelid = t.oid and a.attnum = c.conkey[k.n]
  join pg_attribute b on b.attrelid = r.oid and b.attnum = c.confkey[k.n]
  where c.contype = 'f' and c.conparentid = 0 and ${wanted} order by c.conname, k.n`;

const ON_DELETE: Readonly<Record<string, OnDelete>> = { c: "cascade", n: "clear" };

function toColumn(row: RowOf<typeof COLUMN>, resolve: ResolveType): LiveColumn {
  const { sqlType, type, domain, required } = resolve(row.definedType, row.sqlType ?? "");
  const fallback = row.generated ? undefined : parsePostgresDefault(row.default);
  return {
    name: row.name ?? "",
    sqlType,
    type: Number(row.dimensions) > 1 ? { kind: "other" } : type,
    ...(domain && { domain }),
    collation: row.collation ?? undefined,
    nullable: row.required !== "true" && !required,
    identity: Boolean(row.identity) || (fallback?.sql.startsWith("nextval(") ?? false),
    generated: Boolean(row.generated) || row.identity === "a",
    refreshed: false,
    ignoresCase: /(^|\.)citext$/.test(sqlType),
    pinned: row.pinned === "true",
    default: fallback,
    comment: row.comment ?? "",
  };
}

export function loweredColumn(expression: string | null): string | undefined {
  const [, bare, quoted] = /^lower\((?:([\w$]+)|"((?:[^"]|"")+)")(?:::text)?\)$/.exec(expression ?? "") ?? [];
  return bare ?? quoted?.replaceAll('""', '"');
}

function toIndexes(rows: RowOf<typeof INDEX_PART>[]): LiveIndex[] {
  return [...groupBy(rows, ({ name }) => name)].map(([name, parts]) => {
    const columns = parts.flatMap(({ column, expression }) => column ?? loweredColumn(expression) ?? []);
    return {
      name,
      columns,
      unique: parts[0].unique === "true",
      lowered: parts.flatMap(({ expression }) => loweredColumn(expression) ?? []),
      special: parts[0].special === "true" || columns.length < parts.length,
      ...(parts.every(({ trigrams, column }) => trigrams === "true" && column) && { searches: true }),
      ...(parts[0].valid !== "true" && { invalid: true }),
    };
  });
}

function toForeignKeys(rows: RowOf<typeof KEY_PART>[]): LiveForeignKey[] {
  return [...groupBy(rows, ({ name }) => name)].map(([name, parts]) => ({
    name,
    columns: parts.map(({ column }) => column ?? ""),
    table: tableRef(parts[0].target ?? "", parts[0].targetSchema),
    targetColumns: parts.map(({ targetColumn }) => targetColumn ?? ""),
    onDelete: ON_DELETE[parts[0].onDelete ?? ""] ?? "refuse",
    ...(parts[0].validated !== "true" && { unvalidated: true }),
  }));
}

async function readTables(db: Executor, schema?: string): Promise<LiveTable[]> {
  const wanted = sql`${inSchema(schema)} and ${IS_SERVED}`;
  const columns = groupBy(await selectTexts(db, COLUMN, columnsOf(wanted)), ({ table }) => table);
  const hasDefined = [...columns.values()].flat().some(({ definedType }) => definedType !== null);
  const resolve = hasDefined ? await readDefinedTypes(db) : resolvePlainType;
  const indexes = groupBy(await selectTexts(db, INDEX_PART, indexPartsOf(wanted)), ({ table }) => table);
  const keys = groupBy(await selectTexts(db, KEY_PART, keyPartsOf(wanted)), ({ table }) => table);

  return [...columns].map(([name, rows]): LiveTable => {
    const { tableKind, tableComment } = rows[0];
    const indexParts = indexes.get(name) ?? [];
    return {
      ...tableRef(name, schema),
      view: tableKind === "v" || tableKind === "m",
      supportsForeignKeys: tableKind === "r" || tableKind === "p",
      ...(tableKind === "p" && { partitioned: true }),
      comment: tableComment ?? "",
      columns: rows.filter((row) => row.name !== null).map((row) => toColumn(row, resolve)),
      primaryKey: indexParts.filter(({ primary }) => primary === "true").map(({ column }) => column ?? ""),
      indexes: toIndexes(indexParts.filter(({ primary }) => primary !== "true")),
      foreignKeys: toForeignKeys(keys.get(name) ?? []),
    };
  });
}

/** A schema at a time, so that the planner's estimates do not grow with their number. */
export async function readPostgresCatalog(db: Executor, others: readonly string[]): Promise<Catalog> {
  const schema = { name: "nspname", own: "current_schema()" } as const;
  const all = others.length > 0 ? await selectTexts(db, schema, sql`from pg_namespace`) : [];
  const ownSchema = all[0]?.own ?? undefined;
  const schemas = others.filter((wanted) => wanted !== ownSchema && all.some(({ name }) => name === wanted));
  const tables = await readTables(db);
  for (const name of schemas) tables.push(...(await readTables(db, name)));
  return { tables, ownSchema, schemas, collations: {}, tableKey: (name) => name, columnKey: (name) => name };
}
