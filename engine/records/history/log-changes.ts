import type { Executor } from "../../db/database.js";
import { BIGINT, instant, readBigint } from "../../db/own-values.js";
import { empty, join, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { bindStoredName } from "../../db/stored-names.js";
import { CHANGE_TABLE } from "../tables.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, Write } from "../context.js";
import { oncePerAction } from "../once-per-action.js";
import { SqlBuilder } from "../sql/builder.js";
import { appendInPieces, firstPiece } from "../sql/long-text.js";
import { chunksByWeight } from "../sql/chunks.js";
import { recordIdOf, recordIdSql } from "../sql/record-id.js";
import type { Change } from "../write/changes/changes.js";
import { CURRENT, WRITTEN } from "../write/steps/step.js";
import { withActionName, withActionNameSql } from "./action-names.js";
import { CHANGES } from "./entries.js";
import { snapshotSql, toSnapshot, withMark } from "./snapshot.js";
import { announce } from "./watchers.js";

const INSERT = sql`insert into ${CHANGES} (table_name, user_id, username, changed_at, record_id, action, old_values, new_values, secret_changed)`;
const LONGEST_NAME = 255;

function whoAndWhen({ caller: { user }, db }: Context, { table }: ResourceModel): Sql {
  const who = user
    ? sql`${String(user.id)},${user.username.length > LONGEST_NAME ? "" : user.username}`
    : raw("null,null");
  return sql`${bindStoredName(db, table)},${who},${instant(db, Date.now())}`;
}

const loggedParts = oncePerAction(({ db }, { resource, action }): { start: Sql; now?: Sql; end: Sql } => {
  const builder = new SqlBuilder(db.dialect);
  const snapshot = (alias: SqlText, other?: SqlText): Sql => snapshotSql(builder, resource, alias, other);
  const isUpdate = action === "update";
  const oldValues = {
    create: () => raw("null"),
    update: () => snapshot(CURRENT, WRITTEN),
    delete: () => snapshot(WRITTEN),
  };
  const old = oldValues[action]();
  const id = recordIdSql(db.dialect, resource.key, builder.id(resource, WRITTEN).text);
  return {
    start: sql`${raw(id)}, '${raw(action)}', ${old}`,
    now: action === "delete" ? undefined : snapshot(WRITTEN, isUpdate ? CURRENT : undefined),
    end: raw(isUpdate ? sqlText`false from ${CURRENT}, ${WRITTEN}` : sqlText`false from ${WRITTEN}`),
  };
});

/** The INSERT that logs the written row, for a write that is one statement. */
export function logInStatement(context: Context, write: Write, actionName?: string): Sql {
  const { start, now, end } = loggedParts(context.engine, write);
  const values = actionName === undefined ? (now ?? raw("null")) : withActionNameSql(context.db, now, actionName);
  return sql`${INSERT} select ${whoAndWhen(context, write.resource)}, ${start}, ${values}, ${end}`;
}

interface NewEntry {
  readonly tuple: Sql;
  /** Both snapshots, where one of them is too long to send at once. */
  readonly long?: { readonly old: string | null; readonly now: string | null };
}

function entryOf(context: Context, change: Change): NewEntry {
  const { resource, action, actionName, id, before, after, secretChanged, mark } = change;
  const old = before ? toSnapshot(resource, before, after) : null;
  const values = after ? toSnapshot(resource, after, before) : null;
  const now = withActionName(mark === undefined ? values : withMark(values, mark), actionName);
  const [oldStart, nowStart] = [old && firstPiece(old), now && firstPiece(now)];
  const bound = (text: string | null): Sql => (text === null ? raw("null") : sql`${text}`);
  return {
    tuple: sql`(${whoAndWhen(context, resource)},${recordIdOf(resource.key, id)},'${raw(action)}',${bound(oldStart)},${bound(nowStart)},${raw(secretChanged ? "true" : "false")})`,
    long: oldStart === old && nowStart === now ? undefined : { old, now },
  };
}

async function insertShort(db: Executor, tuples: readonly Sql[]): Promise<void> {
  for (const chunk of chunksByWeight(tuples, (tuple) => tuple))
    await db.execute(sql`${INSERT} values ${join(chunk, ",")}`);
}

async function insertLong(db: Executor, { tuple, long }: NewEntry): Promise<void> {
  const { dialect } = db;
  const returning = dialect.supportsReturning ? sql` returning ${readBigint(db, sqlText`id`)} as c0` : empty;
  const { rows, insertId } = await db.execute(sql`${INSERT} values ${tuple}${returning}`);
  const where = sql`id = ${dialect.bind(rows[0]?.[0] ?? insertId ?? null, BIGINT)}`;
  await appendInPieces(db, CHANGE_TABLE, sqlText`old_values`, where, long?.old ?? "");
  await appendInPieces(db, CHANGE_TABLE, sqlText`new_values`, where, long?.now ?? "");
}

/** Call it while the records are locked, so that each record's entries are numbered in the order of its changes. */
export async function logChanges(context: Context, changes: readonly Change[]): Promise<void> {
  const entries = changes.filter(({ resource }) => resource.history).map((change) => entryOf(context, change));
  // The ids follow the order of the changes, so that a delete's own entries come after those of its cascade.
  let tuples: Sql[] = [];
  for (const entry of entries) {
    if (entry.long) {
      await insertShort(context.db, tuples);
      await insertLong(context.db, entry);
      tuples = [];
    } else tuples.push(entry.tuple);
  }
  await insertShort(context.db, tuples);
  if (entries.length > 0) announce(context);
}
