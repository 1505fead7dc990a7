import type { Executor } from "../database.js";
import type { Catalog } from "./catalog.js";
import { readMysqlCatalog } from "./mysql.js";
import { readPostgresCatalog } from "./postgres.js";

/** Reads the connection's own schema and these, each in a fixed number of statements, however many tables it has. */
export function readCatalog(db: Executor, schemas: readonly string[] = []): Promise<Catalog> {
  const others = [...new Set(schemas)];
  return db.dialect.name === "mysql" ? readMysqlCatalog(db, others) : readPostgresCatalog(db, others);
}
