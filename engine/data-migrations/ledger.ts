import type { Catalog } from "../db/catalog/catalog.js";
import { findTable } from "../db/catalog/own-schema.js";
import { selectTexts } from "../db/catalog/select-texts.js";
import { databaseNow } from "../db/clock.js";
import type { Executor } from "../db/database.js";
import { HISTORY } from "../db/migrations/standing.js";
import { ownTable } from "../db/own-values.js";
import { raw, sql } from "../db/sql.js";
import { LEDGER_TABLE } from "./feature.js";

export const LEDGER = ownTable(LEDGER_TABLE);
const NEW_DATABASE = "A new database, ahead of these data migrations: ";

export interface Entry {
  readonly name: string;
  readonly outcome: "ran" | "skipped";
  readonly fingerprint: string;
}

export interface StoredEntry extends Entry {
  readonly historyId: string;
}

/** Oldest first. */
export async function readLedger(db: Executor, catalog: Catalog): Promise<StoredEntry[]> {
  if (!findTable(catalog, LEDGER_TABLE)) return [];
  const columns = { name: "name", outcome: "outcome", fingerprint: "fingerprint", historyId: "history_id" } as const;
  return (await selectTexts(db, columns, sql`from ${LEDGER} order by finished_at`)) as StoredEntry[];
}

export async function writeEntry(
  db: Executor,
  { name, outcome, fingerprint }: Entry,
  rowCounts?: string,
): Promise<void> {
  await db.execute(sql`delete from ${LEDGER} where name = ${name}`);
  await db.execute(sql`insert into ${LEDGER} (name, outcome, fingerprint, finished_at, history_id, row_counts)
    values (${name}, ${outcome}, ${fingerprint}, ${raw(databaseNow(db))},
      (select coalesce(max(id), 0) from ${HISTORY}), ${rowCounts ?? null})`);
}

/** For the history: once the first table is there, a run that is killed could no longer tell that the database is new. */
export const newDatabaseNote = (names: readonly string[]): string => NEW_DATABASE + JSON.stringify(names);

/** The data migrations that were declared when this database was made. */
export async function readFirstNames(db: Executor): Promise<string[]> {
  const from = sql`from ${HISTORY} where description like '${raw(NEW_DATABASE)}%'`;
  const notes = await selectTexts(db, { note: "description" }, from);
  return notes.flatMap(({ note }) => JSON.parse(note?.slice(NEW_DATABASE.length) ?? "[]") as string[]);
}

/** Those after which the database has had a schema older than the one that they ran under, even if it has left that since. */
export async function takenBack(db: Executor, entries: readonly StoredEntry[]): Promise<Entry[]> {
  const columns = { fingerprint: "fingerprint", first: "min(id)", last: "max(id)" } as const;
  const schemas = await selectTexts(db, columns, sql`from ${HISTORY} group by fingerprint`);
  return entries.filter(({ outcome, fingerprint, historyId }) => {
    const ownFirst = Number(schemas.find((schema) => schema.fingerprint === fingerprint)?.first);
    return (
      outcome === "ran" &&
      schemas.some(({ first, last }) => Number(first) < ownFirst && Number(last) > Number(historyId))
    );
  });
}
