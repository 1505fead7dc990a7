// Which schemas adopt reads, and which of their tables it takes.
import type { Catalog, LiveTable } from "../../engine/db/catalog/catalog.js";
import { findTable, isOwnSchema } from "../../engine/db/catalog/own-schema.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { isSystemTable } from "../../engine/db/migrations/ownership.js";
import { sql } from "../../engine/db/sql.js";
import { SetupError } from "../../engine/model/errors.js";
import { didYouMean } from "../../engine/model/suggest.js";
import { parseTableName, schemasOf, tableName, tableRef } from "../../engine/model/table-ref.js";
import type { Finding } from "./declarations.js";

/** What the user has named. With neither, adopt takes all that belongs to the database. */
export interface Named {
  /** `customer`, or `sales.customer` */
  readonly tables: readonly string[];
  readonly schemas: readonly string[];
}

export interface Scope {
  readonly catalog: Catalog;
  /** Those in the connection's own schema come first. */
  readonly tables: readonly LiveTable[];
  readonly findings: readonly Finding[];
}

interface Schema {
  readonly name: string;
  readonly usable: boolean;
}

/** Without the system's, and those that an extension has made. */
async function listSchemas(db: Executor): Promise<Schema[]> {
  const rows =
    db.dialect.name === "postgres"
      ? await selectTexts(
          db,
          { name: "n.nspname", usable: "has_schema_privilege(n.oid, 'usage')" },
          sql`from pg_namespace n where n.nspname !~ '^pg_' and n.nspname <> 'information_schema' and not exists (
            select 1 from pg_depend e where e.classid = n.tableoid and e.objid = n.oid and e.deptype = 'e') order by 1`,
        )
      : await selectTexts(
          db,
          { name: "schema_name", usable: "'true'" },
          sql`from information_schema.schemata
            where schema_name not in ('information_schema', 'mysql', 'performance_schema', 'sys') order by 1`,
        );
  return rows.map(({ name, usable }) => ({ name: name ?? "", usable: usable === "true" }));
}

const usersTables = ({ tables }: Catalog): LiveTable[] => tables.filter(({ name }) => !isSystemTable(name));

const isAmong = (catalog: Catalog, schemas: readonly string[], { schema }: LiveTable): boolean =>
  schemas.some((one) =>
    schema === undefined ? isOwnSchema(catalog, one) : catalog.tableKey(one) === catalog.tableKey(schema),
  );

function checkSchemas({ tableKey }: Catalog, all: readonly Schema[], named: readonly string[]): void {
  for (const wanted of named) {
    const found = all.find(({ name }) => tableKey(name) === tableKey(wanted));
    if (found?.usable) continue;
    if (found) throw new SetupError(`This account may not use the schema ${wanted}. Grant it USAGE there.`);
    const names = all.map(({ name }) => name);
    throw new SetupError(`This account finds no schema named ${wanted} to adopt.${didYouMean(wanted, names)}`);
  }
}

/** A bare name is looked for in the named schemas, or else in the connection's own and then in the others. */
function tableNamed(catalog: Catalog, wanted: string, named: Named, all: readonly Schema[]): LiveTable {
  const tables = usersTables(catalog);
  const alike = tables.filter(({ name }) => catalog.tableKey(name) === catalog.tableKey(wanted));
  const own = findTable({ ...catalog, tables }, tableRef(wanted));
  const bare =
    named.schemas.length > 0 ? alike.filter((one) => isAmong(catalog, named.schemas, one)) : own ? [own] : alike;
  if (bare.length > 1)
    throw new SetupError(`Several schemas have a table ${wanted}. Name one of: ${bare.map(tableName).join(", ")}.`);
  const parsed = parseTableName(wanted);
  const found = bare[0] ?? (parsed.schema === undefined ? undefined : findTable({ ...catalog, tables }, parsed));
  if (found) return found;
  const hint = all.some(({ name }) => name === wanted)
    ? ` For the whole schema, write --schema ${wanted}.`
    : didYouMean(wanted, tables.map(tableName)) ||
      didYouMean(
        wanted,
        tables.map(({ name }) => name),
      );
  const where = named.schemas.length > 0 ? ` in ${named.schemas.join(" or ")}` : "";
  throw new SetupError(`The database has no table or view named ${wanted}${where}.${hint}`);
}

/** The connection's own tables, and those that their foreign keys lead to, however far. */
async function reachedByKeys(db: Executor, catalog: Catalog, read: readonly string[]): Promise<Scope> {
  const tables = new Set(usersTables(catalog).filter(({ schema }) => schema === undefined));
  const targets = [];
  for (const { foreignKeys } of tables) {
    for (const key of foreignKeys) {
      const target = findTable(catalog, key.table);
      if (target) tables.add(target);
      else targets.push(key.table);
    }
  }
  const unread = schemasOf(targets).filter((schema) => !read.includes(schema));
  if (unread.length > 0) return reachedByKeys(db, await readCatalog(db, [...read, ...unread]), [...read, ...unread]);
  const left = schemasOf(usersTables(catalog).filter((table) => !tables.has(table)));
  const findings = schemasOf([...tables])
    .filter((schema) => left.includes(schema))
    .map((subject): Finding => ({
      kind: "check",
      subject,
      reason: `is another database, so only the tables that foreign keys lead to are taken; for the rest, add --schema ${subject}`,
    }));
  return { catalog, tables: [...tables], findings };
}

/** `declared` are the schemas that the application's classes name. */
export async function chooseScope(db: Executor, named: Named, declared: readonly string[]): Promise<Scope> {
  const all = await listSchemas(db);
  // On MySQL the other databases of a server are usually other applications'.
  const takesAll = db.dialect.name === "postgres" && named.schemas.length === 0;
  const usable = all.filter((schema) => schema.usable).map(({ name }) => name);
  const qualifying = schemasOf(named.tables.map((name) => parseTableName(name)));
  const read = [...(takesAll ? usable : named.schemas), ...qualifying, ...declared];
  const catalog = await readCatalog(db, read);
  checkSchemas(catalog, all, named.schemas);

  if (named.tables.length > 0) {
    const tables = new Set(named.tables.map((wanted) => tableNamed(catalog, wanted, named, all)));
    return { catalog, tables: [...tables].toSorted((a, b) => Number(!!a.schema) - Number(!!b.schema)), findings: [] };
  }
  if (!takesAll && named.schemas.length === 0) return reachedByKeys(db, catalog, read);
  const tables = usersTables(catalog).filter((table) => isAmong(catalog, takesAll ? usable : named.schemas, table));
  const closed = takesAll ? all.filter((schema) => !schema.usable) : [];
  const reason = "is a schema that this account may not use";
  return { catalog, tables, findings: closed.map(({ name }) => ({ kind: "unmapped", subject: name, reason })) };
}
