// The foreign keys that point to some tables, from any schema: what the database does by itself when a row is deleted.
import type { OnDelete } from "../../model/model.js";
import { isSameTable, type TableRef, tableRef } from "../../model/table-ref.js";
import { failedWith } from "../database-error.js";
import type { Executor } from "../database.js";
import { empty, join, type Sql, sql } from "../sql.js";
import { mysqlSchema } from "./mysql-schema.js";
import { mysqlNamed, postgresNamed } from "./named-tables.js";
import { asInCatalog, type Naming } from "./own-schema.js";
import { groupBy, selectTexts, type Texts } from "./select-texts.js";

/** Its tables are named as in the catalog. */
export interface IncomingKey {
  readonly table: TableRef;
  readonly columns: readonly string[];
  readonly target: TableRef;
  readonly targetColumns: readonly string[];
  /** "clear" stands for SET DEFAULT too. Absent where the server does not tell this account. */
  readonly onDelete?: OnDelete;
  /** Other tables inherit from its table, and the key does not hold in those. */
  readonly hasHeirs?: boolean;
  /** Row security keeps some of its table's rows from this account, but not from the key. */
  readonly hidesRows?: boolean;
}

export type ReadIncomingKeys = (targets: readonly TableRef[]) => Promise<IncomingKey[]>;

type Part = Texts<"name" | "schema" | "table" | "column" | "targetSchema" | "target" | "targetColumn">;

const nameOf = ({ schema, table, name }: Texts<"schema" | "table" | "name">): string =>
  JSON.stringify([schema, table, name]);

function toKey(naming: Naming, parts: readonly [Part, ...Part[]]): IncomingKey {
  const [{ schema, table, targetSchema, target }] = parts;
  return {
    table: asInCatalog(naming, tableRef(table ?? "", schema)),
    columns: parts.map(({ column }) => column ?? ""),
    target: asInCatalog(naming, tableRef(target ?? "", targetSchema)),
    targetColumns: parts.map(({ targetColumn }) => targetColumn ?? ""),
  };
}

const POSTGRES_PART = {
  name: "c.conname",
  schema: "(select nspname from pg_namespace where oid = s.relnamespace)",
  table: "s.relname",
  column: "a.attname",
  targetSchema: "(select nspname from pg_namespace where oid = t.relnamespace)",
  target: "t.relname",
  targetColumn: "b.attname",
  rule: "c.confdeltype",
  // From PostgreSQL 15 on, a key may name the columns that it clears.
  cannotBeCleared: `a.attnotnull and (c.confdeltype = 'n' or c.confdeltype = 'd' and not a.atthasdef)
    and coalesce(nullif(to_jsonb(c) -> 'confdelsetcols', 'null') @> to_jsonb(a.attnum), true)`,
  hasHeirs: "s.relkind = 'r' and s.relhassubclass",
  hidesRows: "row_security_active(s.oid)",
} as const;
const POSTGRES_RULES: Readonly<Record<string, OnDelete>> = { c: "cascade", n: "clear", d: "clear" };

async function postgresKeys(db: Executor, naming: Naming, targets: readonly TableRef[]): Promise<IncomingKey[]> {
  const rows = await selectTexts(
    db,
    POSTGRES_PART,
    sql`from pg_constraint c
      join pg_class t on t.oid = c.confrelid
      join pg_class s on s.oid = c.conrelid
      cross join unnest(c.conkey, c.confkey) with ordinality as k(own, other, n)
      join pg_attribute a on a.attrelid = s.oid and a.attnum = k.own
      join pg_attribute b on b.attrelid = t.oid and b.attnum = k.other
      where c.contype = 'f' and c.conparentid = 0 and ${postgresNamed(targets)} order by s.relname, c.oid, k.n`,
  );
  return [...groupBy(rows, nameOf).values()].map((parts) => ({
    ...toKey(naming, parts),
    onDelete:
      (parts.every((part) => part.cannotBeCleared !== "true") && POSTGRES_RULES[parts[0].rule ?? ""]) || "refuse",
    hasHeirs: parts[0].hasHeirs === "true",
    hidesRows: parts[0].hidesRows === "true",
  }));
}

const MYSQL_KEY = { name: "constraint_name", schema: "constraint_schema", table: "table_name" } as const;
const MYSQL_PART = {
  ...MYSQL_KEY,
  column: "column_name",
  targetSchema: "referenced_table_schema",
  target: "referenced_table_name",
  targetColumn: "referenced_column_name",
} as const;
const MYSQL_RULES: Readonly<Record<string, OnDelete>> = { CASCADE: "cascade", "SET NULL": "clear" };

/** Those of the tables in one database, or with null, in all that the account sees. */
async function mysqlKeysIn(db: Executor, naming: Naming, schema: string | null): Promise<IncomingKey[]> {
  const only = (column: Sql): Sql => (schema === null ? empty : sql` and ${column} = ${schema}`);
  const rows = await selectTexts(
    db,
    MYSQL_PART,
    sql`from information_schema.key_column_usage where referenced_table_name is not null${only(sql`table_schema`)}
      order by table_name, ordinal_position`,
  );
  if (rows.length === 0) return [];
  const from = sql`from information_schema.referential_constraints where true${only(sql`constraint_schema`)}`;
  // MariaDB shows no rules to an account that has rights on single tables.
  const rules = groupBy(await selectTexts(db, { ...MYSQL_KEY, rule: "delete_rule" }, from), nameOf);
  return [...groupBy(rows, nameOf)].map(([name, parts]) => {
    const rule = rules.get(name)?.[0].rule;
    return { ...toKey(naming, parts), onDelete: rule ? (MYSQL_RULES[rule] ?? "refuse") : undefined };
  });
}

type Crossing = Texts<"source" | "target">;

/**
 * Which databases refer to which others. To find that in the usual catalog MariaDB opens every table on the server, so
 * InnoDB is asked first. That fails on MySQL 8, whose catalog is quick, and without PROCESS, where few tables are seen.
 */
async function readCrossings(db: Executor): Promise<Crossing[] | undefined> {
  try {
    const rows = await selectTexts(
      db,
      { source: "source", target: "target" },
      sql`from (select distinct substring_index(for_name, '/', 1) as source, substring_index(ref_name, '/', 1) as target
        from information_schema.innodb_sys_foreign) as pairs where cast(source as binary) <> cast(target as binary)`,
    );
    // InnoDB spells other characters in a code of its own.
    return rows.every(({ source, target }) => /^\w+$/.test(`${source}${target}`)) ? rows : undefined;
  } catch (error) {
    if (failedWith(error, "other", "missingTable")) return undefined;
    throw error;
  }
}

function mysqlReader(db: Executor, naming: Naming): ReadIncomingKeys {
  const { tableKey, ownSchema = "" } = naming;
  const bySchema = new Map<string | null, IncomingKey[]>();
  let asking: Promise<Crossing[] | undefined> | undefined;
  return async (targets) => {
    const crossings = await (asking ??= readCrossings(db));
    const schemas = targets.map(({ schema = ownSchema }) => tableKey(schema));
    const referring = crossings?.filter(({ target }) => schemas.includes(tableKey(target ?? "")));
    const wanted = referring ? [...schemas, ...referring.map(({ source }) => tableKey(source ?? ""))] : [null];
    for (const schema of wanted) if (!bySchema.has(schema)) bySchema.set(schema, await mysqlKeysIn(db, naming, schema));
    return [...bySchema.values()].flat().filter((key) => targets.some((one) => isSameTable(one, key.target, tableKey)));
  };
}

/** For one walk from table to table: it may remember what it has read. */
export function incomingKeysReader(db: Executor, naming: Naming): ReadIncomingKeys {
  return db.dialect.name === "mysql" ? mysqlReader(db, naming) : (targets) => postgresKeys(db, naming, targets);
}

/** Whether a delete from one of the tables sets off a trigger, as far as the account sees. */
export async function hasDeleteTrigger(db: Executor, tables: readonly TableRef[]): Promise<boolean> {
  const inMysql = (table: TableRef): Sql => sql`exists (select 1 from information_schema.triggers
    where event_object_schema = ${mysqlSchema(table.schema)} and ${mysqlNamed(sql`event_object_table`, [table])}
      and event_manipulation = 'DELETE')`;
  const tests = tables.map((table) =>
    db.dialect.name === "mysql" ? inMysql(table) : sql`not ${db.dialect.hasNoTrigger(table, "delete")}`,
  );
  return (await selectTexts(db, { found: "1" }, sql`from (select 1) as one where ${join(tests, " or ")}`)).length > 0;
}
