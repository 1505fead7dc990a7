// Reads, in one statement, just enough of the catalog to tell whether code can work with its tables.
import { schemasOf, tableId, type TableRef, tableRef, tableWithId } from "../../model/table-ref.js";
import type { Executor } from "../database.js";
import { join, type Sql, sql } from "../sql.js";
import type { Catalog, LiveColumn } from "./catalog.js";
import { parseMysqlType } from "./mysql-types.js";
import { mysqlSchema } from "./mysql-schema.js";
import { mysqlNamed, postgresNamed } from "./named-tables.js";
import { currentSchema } from "./own-schema.js";
import { parsePostgresType } from "./postgres-types.js";
import { loweredColumn } from "./postgres.js";
import { groupBy, selectTexts } from "./select-texts.js";

export interface OutlineColumn extends Pick<LiveColumn, "name" | "type" | "comment"> {
  /** An insert that leaves it out fails. */
  readonly needsValue: boolean;
  /** The database works it out from the other columns. */
  readonly computed: boolean;
}

export interface OutlineTable extends TableRef {
  readonly comment: string;
  readonly columns: readonly OutlineColumn[];
  /** The columns of each, the primary key included. */
  readonly uniqueKeys: readonly (readonly string[])[];
}

export interface Outline extends Pick<Catalog, "ownSchema" | "tableKey" | "columnKey"> {
  /** Those in the connection's own schema have no `schema`. */
  readonly tables: readonly OutlineTable[];
}

/**
 * Each row is a table, a column, or a part of a unique key. A table's flag says that its name is in any letter case.
 * A column's is 1 where it needs a value, and 2 where it is computed.
 */
const PART = {
  part: "part",
  schema: "place",
  table: "holder",
  name: "item",
  detail: "detail",
  flag: "flag",
  comment: "remark",
} as const;

function postgresParts(named: readonly TableRef[]): Sql {
  return sql`from (
    with t as (select t.oid, cast(t.relname as text) as holder, cast(nullif(n.nspname, current_schema()) as text) as place
      from pg_class t join pg_namespace n on n.oid = t.relnamespace where ${postgresNamed(named)})
    select 'table' as part, place, holder, '' as item, '' as detail, 0 as flag, obj_description(t.oid, 'pg_class') as remark from t
    union all select 'column', place, holder, cast(attname as text), format_type(atttypid, atttypmod),
      case when attgenerated <> '' then 2 when attnotnull and not atthasdef and attidentity = '' then 1 else 0 end,
      col_description(t.oid, attnum)
      from t join pg_attribute on attrelid = t.oid and attnum > 0 and not attisdropped
    union all select 'key', place, holder, cast(indexrelid as text),
      coalesce(cast(attname as text), pg_get_indexdef(indexrelid, cast(k.n as integer), true)), 0, null
      from t join pg_index on indrelid = t.oid and indisunique and indisvalid and indpred is null
      join unnest(indkey) with ordinality as k(part, n) on k.n <= indnkeyatts
      left join pg_attribute on attrelid = t.oid and attnum = k.part
  ) as parts`;
}

function mysqlPartsIn(schema: string | undefined, named: readonly TableRef[]): Sql {
  const isOther = schema === undefined ? sql`true` : sql`cast(table_schema as binary) <> cast(database() as binary)`;
  const wanted = sql`table_schema = ${mysqlSchema(schema)} and ${isOther} and ${mysqlNamed(sql`table_name`, named)}`;
  // The catalog's columns differ in collation, which a union refuses.
  const text = (expression: Sql): Sql => sql`convert(${expression} using utf8mb4) collate utf8mb4_bin`;
  const table = text(sql`table_name`);
  const place = text(schema === undefined ? sql`''` : sql`table_schema`);
  return sql`
    select 'table' as part, ${place} as place, ${table} as holder, ${text(sql`''`)} as item, ${text(sql`''`)} as detail,
      @@lower_case_table_names <> 0 as flag, ${text(sql`table_comment`)} as remark
      from information_schema.tables where ${wanted}
    union all select 'column', ${place}, ${table}, ${text(sql`column_name`)}, ${text(sql`column_type`)},
      if(generation_expression <> '', 2, is_nullable = 'NO' and column_default is null and extra = ''),
      ${text(sql`column_comment`)}
      from information_schema.columns where ${wanted}
    union all select 'key', ${place}, ${table}, ${text(sql`index_name`)}, ${text(sql`column_name`)}, 0, null
      from information_schema.statistics where ${wanted} and non_unique = 0`;
}

function mysqlParts(named: readonly TableRef[]): Sql {
  const parts = [undefined, ...schemasOf(named)].map((schema) => mysqlPartsIn(schema, named));
  return sql`from (${join(parts, " union all ")}) as parts`;
}

const same = (name: string): string => name;
const lower = (name: string): string => name.toLowerCase();
const ENGINES = {
  postgres: { parts: postgresParts, parseType: parsePostgresType, columnKey: same },
  mysql: { parts: mysqlParts, parseType: parseMysqlType, columnKey: lower },
};

/** Those of the named tables that exist. It reads none of them, so it waits for no lock on their rows. */
export async function readOutline(db: Executor, named: readonly TableRef[]): Promise<Outline> {
  const { parts, parseType, columnKey } = ENGINES[db.dialect.name];
  const rows = await selectTexts(db, { ...PART, ownSchema: currentSchema(db.dialect) }, parts(named));
  const byTable = groupBy(rows, ({ table, schema }) => tableId(tableRef(table ?? "", schema)));
  const tables = [...byTable].map(([id, own]): OutlineTable => {
    const only = (kind: string): typeof rows => own.filter(({ part }) => part === kind);
    return {
      ...tableWithId(id),
      comment: only("table")[0]?.comment ?? "",
      columns: only("column").map((row) => ({
        name: row.name ?? "",
        type: parseType(row.detail ?? ""),
        needsValue: row.flag === "1",
        computed: row.flag === "2",
        comment: row.comment ?? "",
      })),
      uniqueKeys: [...groupBy(only("key"), (row) => row.name).values()].map((key) =>
        key.map(({ detail }) => loweredColumn(detail) ?? detail ?? ""),
      ),
    };
  });
  const foldsNames = rows.some(({ part, flag }) => part === "table" && flag === "1");
  return { tables, ownSchema: rows[0]?.ownSchema ?? undefined, tableKey: foldsNames ? lower : same, columnKey };
}
