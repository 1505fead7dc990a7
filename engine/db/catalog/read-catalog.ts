import type { Executor } from "../database.js";
import { sql } from "../sql.js";
import type { Catalog } from "./catalog.js";
import { readMysqlCatalog } from "./mysql.js";
import { readPostgresCatalog } from "./postgres.js";
import { selectTexts } from "./select-texts.js";

/** Reads the connection's own schema and these, each in a fixed number of statements, however many tables it has. */
export function readCatalog(db: Executor, schemas: readonly string[] = []): Promise<Catalog> {
  const others = [...new Set(schemas)];
  return db.dialect.name === "mysql" ? readMysqlCatalog(db, others) : readPostgresCatalog(db, others);
}

/** The sequences that a key can draw from: none, where the dialect draws from none. */
export async function readSequences(db: Executor): Promise<string[]> {
  if (!db.dialect.nextValue("any")) return [];
  const from = sql`from pg_sequences where schemaname = current_schema()`;
  const rows = await selectTexts(db, { name: "sequencename" }, from);
  return rows.flatMap(({ name }) => name ?? []);
}
