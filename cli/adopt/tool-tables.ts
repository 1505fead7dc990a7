// The tables that libraries keep for themselves, beside an application's own.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { isCounterTable, isLastIdTable } from "./generators.js";

const BOOKKEEPING =
  /^(flyway_schema_history|schema_version|databasechangelog(lock)?|hibernate_sequences?|shedlock|schema_migrations|_prisma_migrations|django_migrations)$/i;
const OTHER_STACKS =
  /^(ar_internal_metadata|alembic_version|knex_migrations(_lock)?|sequelizemeta|__efmigrationshistory|goose_db_version|doctrine_migration_versions)$/i;
const SESSIONS = /^(spring_session(_attributes)?|django_session)$/i;

/** A write would mislead the tool, so such a table is served read-only. */
export const isToolTable = (table: LiveTable): boolean =>
  BOOKKEEPING.test(table.name) || OTHER_STACKS.test(table.name) || isCounterTable(table) || isLastIdTable(table);

/** Whoever reads one can act as any user who is signed in to the old application. */
export const holdsSessions = ({ name }: LiveTable): boolean => SESSIONS.test(name);
