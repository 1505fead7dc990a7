// A table that is declared `existing` is never created: an empty one would hide that the real one is elsewhere.
import { SetupError } from "../../model/errors.js";
import { tableName } from "../../model/table-ref.js";
import type { Catalog } from "../catalog/catalog.js";
import { findTable } from "../catalog/own-schema.js";
import type { Database } from "../database.js";
import type { TableSpec } from "../tables.js";
import { listed } from "./newer-schema.js";
import { namesOf } from "./other-schemas.js";

const MOST_LISTED = 10;
const NAME_IT = "with DATABASE_URL or JDBC_CONNECTION_STRING";
const FOR_TESTS =
  "For development and tests, load a dump of its structure into a database of their own, and name that; the test that init wrote reads TEST_DATABASE_URL.";

function adviceFor({ embedded, dialect }: Database, allMissing: boolean): string {
  if (embedded)
    return `This is the embedded database, which is used while no other is named. Name the one that has the tables, ${NAME_IT}. ${FOR_TESTS}`;
  // PostgreSQL's catalog lists a table whatever the account may do with it.
  const hidden =
    dialect.name === "mysql" ? " MySQL also hides a table from an account that has no privilege on it." : "";
  const where = dialect.name === "postgres" ? ", and its schema with DB_SCHEMA if that is not the default" : "";
  return allMissing
    ? `This is probably not the database that was adopted.${hidden} Name that one ${NAME_IT}${where}. ${FOR_TESTS}`
    : `The other application may have renamed or dropped it, or not have made it here yet.${hidden} Correct the name in the class, or remove the class.`;
}

export function missingTablesError(
  db: Database,
  catalog: Catalog,
  specs: readonly TableSpec[],
): SetupError | undefined {
  const existing = specs.filter((spec) => spec.existing);
  const missing = existing.filter((spec) => !namesOf([spec]).some((table) => findTable(catalog, table)));
  if (missing.length === 0) return undefined;
  const lines = missing.slice(0, MOST_LISTED).map((spec) => `${tableName(spec)}, for ${spec.declaredAs}`);
  if (missing.length > MOST_LISTED) lines.push(`and ${missing.length - MOST_LISTED} more`);
  return new SetupError(
    `The database lacks ${missing.length === 1 ? "a table that is" : "tables that are"} declared as existing, which ` +
      `Haricot never creates. Nothing was changed.${listed(lines)}\n${adviceFor(db, missing.length === existing.length)}\n` +
      "To have Haricot create a table, declare existing: false on its class or many-to-many relation.",
  );
}
