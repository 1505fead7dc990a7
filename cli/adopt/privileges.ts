// Which writes the database's account may make, so that a class offers none that would fail.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { mysqlSchema } from "../../engine/db/catalog/mysql-schema.js";
import { inSchema } from "../../engine/db/catalog/postgres.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { sql } from "../../engine/db/sql.js";

export const WRITES = ["create", "update", "delete"] as const;
export type Write = (typeof WRITES)[number];

const ON_POSTGRES = {
  // A serial column draws from its sequence with the account's rights. The case keeps other relations from the function.
  create: `has_any_column_privilege(t.oid, 'insert') and not exists (select 1 from pg_attrdef a
    join pg_depend d on d.classid = a.tableoid and d.objid = a.oid
    join pg_class s on d.refclassid = s.tableoid and d.refobjid = s.oid
    where a.adrelid = t.oid and case when s.relkind = 'S' then not has_sequence_privilege(s.oid, 'usage, update') end)`,
  update: "has_any_column_privilege(t.oid, 'update')",
  // Locking the row first takes the right to update.
  delete: "has_table_privilege(t.oid, 'delete') and has_any_column_privilege(t.oid, 'update')",
} as const;

export async function readAllowedWrites(db: Executor, { name, schema }: LiveTable): Promise<Write[]> {
  if (db.dialect.name === "postgres") {
    const from = sql`from pg_class t where ${inSchema(schema)} and cast(t.relname as text) = ${name}`;
    const [row] = await selectTexts(db, ON_POSTGRES, from);
    return WRITES.filter((write) => row?.[write] !== "false");
  }
  // Only this list takes in what roles give. It does not tell of deletes, which usually go with the other writes.
  const from = sql`from information_schema.columns where table_schema = ${mysqlSchema(schema)} and table_name = ${name}`;
  const rows = await selectTexts(db, { granted: "privileges" }, from);
  const has = (privilege: string): boolean => rows.some(({ granted }) => granted?.includes(privilege));
  return WRITES.filter((write) => has(write === "create" ? "insert" : "update"));
}
