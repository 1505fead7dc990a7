// One information_schema table a statement: for a join of two, MariaDB opens every database on the server.
import type { OnDelete } from "../../model/model.js";
import { tableRef } from "../../model/table-ref.js";
import type { Executor } from "../database.js";
import { type Sql, sql } from "../sql.js";
import type { Catalog, LiveColumn, LiveForeignKey, LiveIndex, LiveTable } from "./catalog.js";
import { parseMysqlDefault, parseMysqlType } from "./mysql-types.js";
import { mysqlSchema } from "./mysql-schema.js";
import { asInCatalog, isOwnSchema, type Naming } from "./own-schema.js";
import { groupBy, type RowOf, selectTexts, type Texts } from "./select-texts.js";

const SERVER = {
  version: "version()",
  schema: "database()",
  foldsNames: "@@lower_case_table_names",
  hasUca1400: "(select count(*) from information_schema.collations where collation_name = 'uca1400_nopad_as_ci')",
} as const;
const TABLE = { name: "table_name", kind: "table_type", engine: "engine", comment: "table_comment" } as const;
const COLUMN = {
  table: "table_name",
  name: "column_name",
  sqlType: "column_type",
  collation: "collation_name",
  nullable: "is_nullable",
  default: "column_default",
  extra: "extra",
  comment: "column_comment",
} as const;
const INDEX_PART = {
  table: "table_name",
  name: "index_name",
  repeats: "non_unique",
  column: "column_name",
  kind: "index_type",
} as const;
const KEY_PART = {
  table: "table_name",
  name: "constraint_name",
  column: "column_name",
  target: "referenced_table_name",
  targetSchema: "referenced_table_schema",
  targetColumn: "referenced_column_name",
} as const;
const KEY_RULE = { table: "table_name", name: "constraint_name", onDelete: "delete_rule" } as const;
const CHECK = { table: "table_name", name: "constraint_name", clause: "check_clause" } as const;

const ON_DELETE: Readonly<Record<string, OnDelete>> = { CASCADE: "cascade", "SET NULL": "clear" };

/** Gives the rows of one table. */
function byTable<T extends Texts<"table">>(rows: readonly T[]): (table: string) => T[] {
  const groups = groupBy(rows, ({ table }) => table);
  return (table) => groups.get(table) ?? [];
}

function toColumn(row: RowOf<typeof COLUMN>, checks: RowOf<typeof CHECK>[], mariadb: boolean): LiveColumn {
  const name = row.name ?? "";
  const extra = row.extra ?? "";
  // MariaDB's JSON is a longtext with this check.
  const isJson = checks.some(({ clause }) => clause === `json_valid(\`${name.replaceAll("`", "``")}\`)`);
  const sqlType = isJson ? "json" : (row.sqlType ?? "");
  return {
    name,
    sqlType,
    type: parseMysqlType(sqlType),
    collation: isJson ? undefined : (row.collation ?? undefined),
    nullable: row.nullable === "YES",
    identity: extra.includes("auto_increment"),
    generated: /(VIRTUAL|STORED) GENERATED/.test(extra),
    refreshed: /on update/i.test(extra),
    ignoresCase: row.collation?.endsWith("_ci") ?? false,
    // MariaDB keeps a column's check in its definition, under its name.
    pinned: checks.some((check) => check.name === name) || /invisible/i.test(extra),
    default: parseMysqlDefault(row.default, extra, mariadb),
    comment: row.comment ?? "",
  };
}

function toIndexes(rows: RowOf<typeof INDEX_PART>[]): LiveIndex[] {
  return [...groupBy(rows, ({ name }) => name)].map(([name, parts]) => ({
    name,
    columns: parts.flatMap(({ column }) => column ?? []),
    unique: parts[0].repeats === "0",
    lowered: [],
    special: parts.some(({ column, kind }) => column === null || kind === "FULLTEXT" || kind === "SPATIAL"),
  }));
}

function toForeignKeys(
  rows: RowOf<typeof KEY_PART>[],
  rules: RowOf<typeof KEY_RULE>[],
  naming: Naming,
): LiveForeignKey[] {
  return [...groupBy(rows, ({ name }) => name)].map(([name, parts]) => ({
    name,
    columns: parts.map(({ column }) => column ?? ""),
    table: asInCatalog(naming, tableRef(parts[0].target ?? "", parts[0].targetSchema)),
    targetColumns: parts.map(({ targetColumn }) => targetColumn ?? ""),
    onDelete: ON_DELETE[rules.find((rule) => rule.name === name)?.onDelete ?? ""] ?? "refuse",
  }));
}

function collationsOf(mariadb: boolean, hasUca1400: boolean): Catalog["collations"] {
  if (!mariadb) return { exact: "utf8mb4_0900_bin", ignoreCase: "utf8mb4_0900_as_ci" };
  // Before 10.10, the one collation that ignores case but not accents is named for Thai.
  return { exact: "utf8mb4_nopad_bin", ignoreCase: hasUca1400 ? "utf8mb4_uca1400_nopad_as_ci" : "utf8mb4_thai_520_w2" };
}

async function readTables(db: Executor, mariadb: boolean, naming: Naming, schema?: string): Promise<LiveTable[]> {
  const here = sql`where table_schema = ${mysqlSchema(schema)}`;
  const from = (view: Sql): Sql => sql`from information_schema.${view}`;
  const tableRows = sql`tables ${here} and table_type <> 'SEQUENCE' order by table_name`;
  const listed = await selectTexts(db, TABLE, from(tableRows));
  const columnRows = sql`columns ${here} order by table_name, ordinal_position`;
  const columns = byTable(await selectTexts(db, COLUMN, from(columnRows)));
  const indexParts = sql`statistics ${here} order by table_name, index_name, seq_in_index`;
  const indexes = byTable(await selectTexts(db, INDEX_PART, from(indexParts)));
  const keyParts = sql`key_column_usage ${here} and referenced_table_name is not null order by table_name, constraint_name, ordinal_position`;
  const keys = byTable(await selectTexts(db, KEY_PART, from(keyParts)));
  const constraints = sql`where constraint_schema = ${mysqlSchema(schema)}`;
  const rules = byTable(await selectTexts(db, KEY_RULE, from(sql`referential_constraints ${constraints}`)));
  const checks = byTable(mariadb ? await selectTexts(db, CHECK, from(sql`check_constraints ${constraints}`)) : []);

  return listed.map((row): LiveTable => {
    const name = row.name ?? "";
    return {
      ...tableRef(name, schema),
      view: row.kind === "VIEW",
      supportsForeignKeys: row.engine === "InnoDB",
      comment: row.kind === "VIEW" ? "" : (row.comment ?? ""),
      columns: columns(name).map((column) => toColumn(column, checks(name), mariadb)),
      primaryKey: indexes(name).flatMap((part) => (part.name === "PRIMARY" ? (part.column ?? []) : [])),
      indexes: toIndexes(indexes(name).filter((part) => part.name !== "PRIMARY")),
      foreignKeys: toForeignKeys(keys(name), rules(name), naming),
    };
  });
}

export async function readMysqlCatalog(db: Executor, others: readonly string[]): Promise<Catalog> {
  const [server] = await selectTexts(db, SERVER);
  const mariadb = /mariadb/i.test(server?.version ?? "");
  const tableKey = (name: string): string => (server?.foldsNames === "0" ? name : name.toLowerCase());
  const naming = { ownSchema: server?.schema ?? undefined, tableKey };
  const wanted = others.filter((name) => !isOwnSchema(naming, name)).map(tableKey);
  const all =
    wanted.length > 0 ? await selectTexts(db, { name: "schema_name" }, sql`from information_schema.schemata`) : [];
  const schemas = all.flatMap(({ name }) => (name !== null && wanted.includes(tableKey(name)) ? name : []));
  const tables = await readTables(db, mariadb, naming);
  for (const name of schemas) tables.push(...(await readTables(db, mariadb, naming, name)));
  return {
    ...naming,
    tables,
    schemas,
    collations: collationsOf(mariadb, server?.hasUca1400 !== "0"),
    columnKey: (name) => name.toLowerCase(),
  };
}
