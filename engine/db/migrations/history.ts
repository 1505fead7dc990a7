// haricot_migration has a row for each applied change, and notes, with no statements, such as one for each schema put
// in force. Each row has the fingerprint of the schema in force.
import { SetupError } from "../../model/errors.js";
import { isSameTable } from "../../model/table-ref.js";
import type { Catalog } from "../catalog/catalog.js";
import { selectTexts } from "../catalog/select-texts.js";
import type { Executor } from "../database.js";
import { raw, type Sql, sql } from "../sql.js";
import type { Change } from "./planning/plan.js";
import { HISTORY, type History, HISTORY_TABLE, NO_HISTORY, readHistory } from "./standing.js";

/** Raised when Haricot's own tables change in a way that earlier releases would misread. */
export const FORMAT_VERSION = 1;

export async function historyOf(db: Executor, catalog: Catalog, fingerprint: string, own: string): Promise<History> {
  if (!catalog.tables.some((table) => isSameTable(table, HISTORY_TABLE))) return NO_HISTORY;
  // Read by itself: of a later format, no other column can be relied on.
  const [row] = await selectTexts(db, { version: "max(format_version)" }, sql`from ${HISTORY}`);
  const format = Number(row?.version);
  if (format > FORMAT_VERSION) {
    throw new SetupError(
      `A newer release of Haricot has migrated this database: its own tables have format ${format}, and this ` +
        `release knows format ${FORMAT_VERSION}. Upgrade Haricot.`,
    );
  }
  return readHistory(db, fingerprint, own);
}

function now({ dialect }: Executor): Sql {
  return dialect.bind(new Date().toISOString().slice(0, 23).replace("T", " "), { kind: "timestamp" });
}

export async function record(
  db: Executor,
  fingerprint: string,
  entry: Change | string,
  finished = true,
): Promise<void> {
  const description = typeof entry === "string" ? entry : entry.description;
  const statements = typeof entry === "string" ? raw("null") : sql`${entry.statements.join(";\n")}`;
  await db.execute(
    sql`insert into ${HISTORY} (format_version, fingerprint, description, statements, applied_at)
      values (${raw(FORMAT_VERSION)}, ${fingerprint}, ${description}, ${statements}, ${finished ? now(db) : raw("null")})`,
  );
}

/** Closes the entry that a killed run of another schema left, whose fate this schema's plan cannot tell. */
export async function markInterrupted(db: Executor): Promise<void> {
  await db.execute(
    sql`update ${HISTORY} set applied_at = ${now(db)},
      description = concat('Interrupted, and perhaps not made: ', description) where applied_at is null`,
  );
}

/** Closes the entry of the change under way, or removes it if the change was never made. */
export async function settleUnfinished(db: Executor, made: boolean): Promise<void> {
  await db.execute(
    made
      ? sql`update ${HISTORY} set applied_at = ${now(db)} where applied_at is null`
      : sql`delete from ${HISTORY} where applied_at is null`,
  );
}

export async function forgetSince(db: Executor, id: number): Promise<void> {
  await db.execute(sql`delete from ${HISTORY} where id > ${raw(id)}`);
}
