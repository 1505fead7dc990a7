// Reads the log in pieces that are bounded by bytes as well as by rows, since one entry can hold megabytes.
import type { Row } from "../../db/database.js";
import { BIGINT, selectList } from "../../db/own-values.js";
import { raw, type Sql, sql, sqlText } from "../../db/sql.js";
import { selectOwnSchema, storedName } from "../../db/stored-names.js";
import { CHANGE_TABLE } from "../tables.js";
import { LIMITS } from "../../model/limits.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import type { Model, ResourceModel } from "../../model/model.js";
import type { TableRef } from "../../model/table-ref.js";
import type { Context, RecordData } from "../context.js";
import { countWithin } from "../limits/json-size.js";
import { whereAll } from "../sql/where.js";
import { actionNameIn } from "./action-names.js";
import { CHANGES, compareId, type LogEntry, tablesOf } from "./entries.js";
import { fromSnapshot, markIn } from "./snapshot.js";

export type EntryOrder = "id" | "id desc" | "position";

export interface Piece {
  readonly entries: LogEntry[];
  /** No entry that meets the conditions comes after these. */
  readonly isLast: boolean;
}

const SIZE = sqlText`coalesce(octet_length(old_values), 0) + coalesce(octet_length(new_values), 0)`;
const SNAPSHOTS = ["old_values", "new_values"];
const SNAPSHOTS_AT = CHANGE_TABLE.columns.findIndex(({ name }) => name === SNAPSHOTS[0]);
const SIZE_AT = CHANGE_TABLE.columns.length;

function resourceWith({ resources }: Model, stored: string, ownSchema?: string | null): ResourceModel | undefined {
  const isIt = (table: TableRef): boolean => stored === storedName(table, ownSchema);
  return resources.find((one) => isIt(one.table)) ?? resources.find((one) => tablesOf(one).some(isIt));
}

/** The same states from a row of any release. */
function statesOf(resource: ResourceModel, recordId: string, action: unknown, [old, now]: Row): RecordData[] {
  const [before, after] = [fromSnapshot(resource, old ?? null), fromSnapshot(resource, now ?? null)];
  if (action === "update" || action === "delete") before.id ??= resource.key.fromText(recordId);
  if (action !== "delete") after.id ??= resource.key.fromText(recordId);
  // Release 0.1.0 on PostgreSQL wrote null on both sides for a long value that an update left alone.
  for (const { name, type } of action === "update" ? resource.fields : []) {
    if (!type.unbounded || before[name] !== null || after[name] !== null) continue;
    delete before[name];
    delete after[name];
  }
  return [before, after];
}

function toEntry(model: Model, row: Row, snapshots: Row): LogEntry {
  const [
    id,
    position = null,
    table,
    recordId,
    action,
    userId = null,
    username = null,
    at,
    ,
    ,
    secret,
    size,
    ownSchema,
  ] = row;
  const resource = resourceWith(model, table ?? "", ownSchema);
  const [before = {}, after = {}] = resource ? statesOf(resource, recordId ?? "", action, snapshots) : [];
  return {
    id: id ?? "",
    position,
    resource,
    // The column may hold a short form of it.
    recordId: (resource?.key.format && ((after.id ?? before.id) as string | undefined)) ?? recordId ?? "",
    action: action as LogEntry["action"],
    userId,
    username,
    at: new Date(Number(at)).toISOString(),
    before,
    after,
    secretChanged: secret === "true" || secret === "1",
    mark: markIn(snapshots[1] ?? null),
    actionName: actionNameIn(snapshots[1] ?? null),
    bytes: Number(size),
  };
}

/** How many of the first items fit a piece. One always does. */
export function countInPiece(sizes: readonly number[]): number {
  return countWithin(sizes, LIVE_LIMITS.pieceBytes, (size, left) => left - size);
}

async function readSnapshots({ db }: Context, entries: readonly Row[]): Promise<Map<unknown, Row>> {
  if (entries.length === 0) return new Map();
  const ids = entries.map(([id]) => id ?? "");
  const rows = await db.query(
    sql`select ${selectList(db, ["id", "old_values", "new_values"])} from ${CHANGES} where ${db.dialect.among(sqlText`id`, ids, BIGINT)}`,
  );
  return new Map(rows.map(([id, ...snapshots]) => [id, snapshots]));
}

/** Up to `limit` entries, and fewer where they are large. Small ones take one statement. */
export async function readPiece(
  context: Context,
  conditions: readonly (Sql | undefined)[],
  order: EntryOrder,
  limit: number,
): Promise<Piece> {
  const { db, engine } = context;
  const { cutoff } = engine.retention;
  // Rounded to a power of two, so that the statement has few different texts.
  const share = limit === 1 ? Infinity : LIVE_LIMITS.pieceBytes / 2 ** Math.ceil(Math.log2(limit));
  const columns = CHANGE_TABLE.columns.map(({ name, type }) =>
    SNAPSHOTS.includes(name) && limit > 1
      ? sqlText`case when ${SIZE} <= ${share} then ${db.dialect.quote(name)} end`
      : db.dialect.read(db.dialect.quote(name), type),
  );
  const retained = cutoff > 0 ? compareId(context, "changed_at", ">=", String(cutoff)) : undefined;
  const where = whereAll(...conditions, retained);
  const more = [SIZE, ...selectOwnSchema(db, engine.model.resources.flatMap(tablesOf))];
  const found = await db.query(
    sql`select ${selectList(db, [...columns, ...more])} from ${CHANGES}${where} order by ${raw(order)} limit ${raw(limit)}`,
  );
  const rows = found.slice(0, countInPiece(found.map((row) => Number(row[SIZE_AT]))));
  const isLarge = (row: Row): boolean => Number(row[SIZE_AT]) > share;
  const large = await readSnapshots(context, rows.filter(isLarge));
  const entries = rows.flatMap((row) => {
    const snapshots = isLarge(row) ? large.get(row[0]) : row.slice(SNAPSHOTS_AT);
    return snapshots ? [toEntry(engine.model, row, snapshots)] : [];
  });
  // Retention has cleared one between the two statements.
  if (entries.length < rows.length) return readPiece(context, conditions, order, limit);
  return { entries, isLast: rows.length === found.length && found.length < limit };
}

/** For the next piece. MySQL reads a long value to learn its length, so after large entries few are asked for. */
export function nextPieceSize(entries: readonly LogEntry[], most: number): number {
  const largest = Math.max(1, ...entries.map(({ bytes }) => bytes));
  return Math.min(most, 2 ** Math.max(1, Math.ceil(Math.log2(LIVE_LIMITS.pieceBytes / largest))));
}

export async function readEntry(
  context: Context,
  conditions: readonly (Sql | undefined)[],
  order: EntryOrder = "id",
): Promise<LogEntry | undefined> {
  return (await readPiece(context, conditions, order, 1)).entries[0];
}

/** Every entry that meets the conditions, with one piece in memory at a time. */
export async function* eachEntry(
  context: Context,
  conditions: readonly (Sql | undefined)[],
  order: "id" | "id desc",
  most: number = LIMITS.historyPageSize,
): AsyncGenerator<LogEntry> {
  const { limits, transaction } = context;
  const passing = limits && !transaction ? { ...context, db: limits.passingDb } : context;
  let piece: Piece = { entries: [], isLast: false };
  while (!piece.isLast) {
    const last = piece.entries.at(-1);
    const onward = last && compareId(context, "id", order === "id" ? ">" : "<", last.id);
    piece = await readPiece(passing, [...conditions, onward], order, nextPieceSize(piece.entries, most));
    yield* piece.entries;
  }
}
