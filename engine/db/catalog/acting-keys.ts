// The foreign keys by which the database itself may delete or change rows, when a row of some tables is deleted.
import type { TableRef } from "../../model/table-ref.js";
import type { Executor } from "../database.js";
import { sql } from "../sql.js";
import { mysqlNamed, postgresNamed } from "./named-tables.js";
import { selectTexts, type Texts } from "./select-texts.js";

/** One column of a key. `table` has its schema, when that is another. */
export type KeyColumn = Texts<"table" | "column">;

function postgresKeys(db: Executor, targets: readonly TableRef[]): Promise<KeyColumn[]> {
  const table = "case when s.relnamespace = t.relnamespace then '' else n.nspname || '.' end || s.relname";
  return selectTexts(
    db,
    { table, column: "a.attname" },
    sql`from pg_constraint c
      join pg_class t on t.oid = c.confrelid
      join pg_class s on s.oid = c.conrelid
      join pg_namespace n on n.oid = s.relnamespace
      join pg_attribute a on a.attrelid = s.oid and a.attnum = any(c.conkey)
      where c.contype = 'f' and c.confdeltype in ('c', 'n', 'd') and c.conparentid = 0 and ${postgresNamed(targets)}`,
  );
}

/** Of this database alone, and without a join: either would make MariaDB open every database on the server. */
async function mysqlKeys(db: Executor, targets: readonly TableRef[]): Promise<KeyColumn[]> {
  const key = { table: "table_name", name: "constraint_name" } as const;
  const pointsHere = mysqlNamed(sql`referenced_table_name`, targets);
  const columns = await selectTexts(
    db,
    { ...key, column: "column_name" },
    sql`from information_schema.key_column_usage
      where table_schema = database() and referenced_table_schema = database() and ${pointsHere}`,
  );
  if (columns.length === 0) return [];
  // MariaDB shows an account with rights on single tables no rules, so a key counts unless it is known to refuse.
  const refusing = await selectTexts(
    db,
    key,
    sql`from information_schema.referential_constraints
      where constraint_schema = database() and delete_rule in ('RESTRICT', 'NO ACTION') and ${pointsHere}`,
  );
  return columns.filter(({ table, name }) => !refusing.some((one) => one.table === table && one.name === name));
}

export function readActingKeys(db: Executor, targets: readonly TableRef[]): Promise<KeyColumn[]> {
  return db.dialect.name === "mysql" ? mysqlKeys(db, targets) : postgresKeys(db, targets);
}
