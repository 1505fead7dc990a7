// Writes back what a delete took along. Like the cascade that it undoes, it asks no rule of those records.
import { BIGINT } from "../../../db/own-values.js";
import { sqlText } from "../../../db/sql.js";
import { ApiError, type ErrorCode } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import { grouped } from "../../../model/grouped.js";
import { apiError, fieldMessagesOf, messageOf, msg, pluralOf, sentences } from "../../../model/message.js";
import type { Field, ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import { type Context, type RecordData, SYSTEM } from "../../context.js";
import { isWholeScope, scopeForWriter } from "../../plan/access.js";
import { chunksOf } from "../../sql/chunks.js";
import { readPieces, wholeRecord } from "../../write/changes/changes.js";
import type { RunMore } from "../../write/execute/in-transaction.js";
import { measure, piecesOf } from "../../write/changes/pieces.js";
import { type PlannedWrite, planWrites } from "../../write/plan/plan.js";
import { hasNoLater } from "../entries.js";
import { eachEntry } from "../read-entries.js";
import type { RestoreProgress } from "./progress.js";
import { type Cleared, type Taken, targetsIn } from "./taken-along.js";

// The errors with which a check or a hook rejects a record, as opposed to a limit or a fault.
const RECORD_ERRORS: readonly ErrorCode[] = ["VALIDATION_FAILED", "CONFLICT", "FORBIDDEN", "BAD_REQUEST", "NOT_FOUND"];

/** The fields of an error are another record's, and its text can hold values that the caller may not read. */
async function explaining(context: Context, resource: ResourceModel, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError) || !RECORD_ERRORS.includes(error.code)) throw error;
    const all = error.details.errors ? fieldMessagesOf(error).map(([, reason]) => reason) : [messageOf(error)];
    const reasons = [...new Map(all.map((reason) => [reason.text, reason])).values()].slice(0, 5);
    const message = isWholeScope(context.caller, resource)
      ? sentences(msg`restore.along: Its ${{ labels: pluralOf(resource) }} cannot come back as they were.`, ...reasons)
      : msg`restore.alongHidden: Records that went with it cannot come back as they were.`;
    throw apiError("CONFLICT", message, { errors: { alone: message } });
  }
}

async function readBack(context: Context, resource: ResourceModel, piece: readonly Taken[]): Promise<RecordData[]> {
  const ids = piece.map(({ entryId }) => entryId);
  const conditions = [context.db.dialect.among(sqlText`id`, ids, BIGINT), hasNoLater(context, resource)];
  const records: RecordData[] = [];
  for await (const { before } of eachEntry(context, conditions, "id", ids.length + 1)) records.push(before);
  return records;
}

async function createPiece(
  context: Context,
  progress: RestoreProgress,
  resource: ResourceModel,
  piece: readonly Taken[],
  run: RunMore,
): Promise<void> {
  const all = await progress.prepare(context, resource, await readBack(context, resource, piece));
  const returning = all.filter(({ isOrphan }) => !isOrphan);
  // They keep their ids, so they come back also where no new record can be created.
  const request = { action: "create", resource, data: {}, restores: true, permission: {} } as const;
  const requests = returning.map(({ given, logged }) => ({ ...request, given, logged }));
  const planned = planWrites({ user: context.caller.user, system: true }, requests).flat();
  await run(planned.map((write, place) => ({ ...write, links: returning[place]?.links ?? write.links })));
  progress.pass(piece);
  for (const one of returning) progress.arrived(resource, one);
}

/** A reference that has been given another target since stays as it is. */
function relinking(resource: ResourceModel, record: RecordData, cleared: readonly Cleared[]): PlannedWrite[] {
  const values = new Map<Field, Value>();
  const links = new Map<ManyToManyRelation, Value[]>();
  for (const [relation, lost] of grouped(cleared, (one) => one.relation)) {
    const [now, targets] = [targetsIn(record, relation), lost.map(({ target }) => target)];
    if (relation.kind === "manyToMany") links.set(relation, [...new Set([...now, ...targets])]);
    else if (now.length === 0) values.set(relation.field, targets[0] as Value);
  }
  if (values.size + links.size === 0) return [];
  const unchecked = { forbidden: [], hashes: new Map(), permission: {}, scope: scopeForWriter(SYSTEM, resource) };
  return [{ action: "update", resource, id: record.id as Value, values, links, ...unchecked }];
}

async function relink(context: Context, resource: ResourceModel, cleared: Cleared[], run: RunMore): Promise<void> {
  const { db } = context;
  const stored = (id: unknown): string => resource.key.toText(id as Value);
  const byId = grouped(cleared, ({ id }) => stored(id));
  for (const ids of chunksOf([...byId.keys()])) {
    const sizes = await measure(db, wholeRecord(resource), ids, { lock: db.dialect.lockForChange });
    for await (const records of readPieces(context, resource, sizes))
      await run(records.flatMap((record) => relinking(resource, record, byId.get(stored(record.id)) ?? [])));
  }
}

/** Parents come before their children, a piece at a time, and then the references to them. */
export async function bringAlong(context: Context, progress: RestoreProgress, run: RunMore): Promise<void> {
  for (let wave = progress.nextWave(); wave.length > 0; wave = progress.nextWave()) {
    for (const [resource, taken] of grouped(wave, (one) => one.resource)) {
      for (const piece of [...piecesOf(taken.map((one) => [one, one.bytes] as const))].flatMap(chunksOf))
        await explaining(context, resource, () => createPiece(context, progress, resource, piece, run));
    }
  }
  for (const [resource, cleared] of grouped(progress.cleared, ({ relation }) => relation.source))
    await explaining(context, resource, () => relink(context, resource, cleared, run));
}
