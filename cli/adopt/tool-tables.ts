// The tables that libraries keep for themselves, beside an application's own.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { isCounterTable } from "./generators.js";

const BOOKKEEPING =
  /^(flyway_schema_history|schema_version|databasechangelog(lock)?|hibernate_sequences?|shedlock|schema_migrations|_prisma_migrations|django_migrations)$/i;
const SESSIONS = /^(spring_session(_attributes)?|django_session)$/i;

/** A write would mislead the tool, so such a table is served read-only. */
export const isToolTable = (table: LiveTable): boolean => BOOKKEEPING.test(table.name) || isCounterTable(table);

/** Whoever reads one can act as any user who is signed in to the old application. */
export const holdsSessions = ({ name }: LiveTable): boolean => SESSIONS.test(name);
