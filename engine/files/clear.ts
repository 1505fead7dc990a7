import { instant, TEXT } from "../db/own-values.js";
import { raw, type Sql, sql, sqlText } from "../db/sql.js";
import { sweepsBy } from "../db/sweep.js";
import type { Runtime } from "../http/runtime.js";
import type { Log } from "../log.js";
import { type Context, type Engine, systemContext } from "../records/context.js";
import { inTransaction } from "../records/transaction.js";
import { FILES, hasIdAmong, HOLDERS, keyOf, lockFiles, readFiles, type StoredFile } from "./file-table.js";
import { anyOf, inHistory, isAt, placesOf, someHolder } from "./holders.js";
import { IN_A_LIST } from "./tables.js";
import { isVisible } from "./visible.js";

const FILES_AT_ONCE = 20;
const REVIEW_MS = 7 * 24 * 60 * 60_000;

const sweepOf = sweepsBy<Engine>();

/** A record holds it, or a revert or a restore could bring it back. The context is the system's. */
async function isNeeded(context: Context, file: StoredFile): Promise<Sql> {
  const places = placesOf(context.engine.model);
  const remembered = places.map((place) => sql`(${isAt(context.db, place)} and ${inHistory(context, place)})`);
  // A field that this release does not know may belong to another release, and still hold the file.
  const known = [...places.map((place) => sql`(${isAt(context.db, place)})`), sql`h.table_name = ${IN_A_LIST}`];
  const unknown = sql`not ${anyOf(known)}`;
  // Or that release may have made a list of a field that holds one file here.
  const isMarked = sql`exists (select 1 from ${HOLDERS} mark
    where mark.file_id = h.file_id and mark.table_name = ${IN_A_LIST} and mark.column_name = h.column_name)`;
  const singles = places.filter(({ field }) => !field.type.element).map((place) => sql`(${isAt(context.db, place)})`);
  const listedSince = sql`(${anyOf(singles)} and ${isMarked})`;
  return anyOf([await isVisible(context, file), someHolder(file.id, anyOf([...remembered, unknown, listedSince]))]);
}

async function review(runtime: Runtime, context: Context, ids: readonly string[]): Promise<void> {
  const { db } = context;
  const [kept, gone]: [string[], string[]] = [[], []];
  for (const file of await lockFiles(db, ids)) {
    const needed =
      file.uploader === null &&
      (await readFiles(db, sql`id = ${file.id} and ${await isNeeded(context, file)}`)).length > 0;
    (needed ? kept : gone).push(file.id);
  }
  if (kept.length > 0) {
    await db.execute(
      sql`update ${FILES} set review_at = ${instant(db, Date.now() + REVIEW_MS)} where ${hasIdAmong(db, kept)}`,
    );
  }
  if (gone.length === 0) return;
  // Bytes first: a row that outlives them comes up again, but bytes with no row would stay for ever.
  const storage = await runtime.storage();
  await Promise.all(gone.map((id) => storage.remove(keyOf(id))));
  await db.execute(sql`delete from ${HOLDERS} where ${db.dialect.among(sqlText`file_id`, gone, TEXT)}`);
  await db.execute(sql`delete from ${FILES} where ${hasIdAmong(db, gone)}`);
}

/** Removes some of the files that nothing needs. New uploads call it. */
export async function clearFiles(runtime: Runtime, log: Log): Promise<void> {
  const { db, engine } = runtime;
  const clear = async (): Promise<boolean> => {
    const isDue = sql`review_at <= ${instant(db, Date.now())}`;
    const ids = (await readFiles(db, sql`${isDue} order by review_at limit ${raw(FILES_AT_ONCE)}`)).map(({ id }) => id);
    if (ids.length > 0) await inTransaction(systemContext(runtime), (context) => review(runtime, context, ids));
    return ids.length === FILES_AT_ONCE;
  };
  try {
    await sweepOf(engine).runIfDue(clear);
  } catch (error) {
    log.warn("Unused files could not be cleared.", { reason: String(error) });
  }
}
