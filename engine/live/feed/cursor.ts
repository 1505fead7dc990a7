// A cursor is a position in the log with the time that it stood for, which tells whether what followed is still kept.
import type { ApiError } from "../../model/errors.js";
import { apiError, badRequest, type Message, msg, sentences } from "../../model/message.js";
import type { Engine } from "../../records/context.js";
import type { LogEntry } from "../../records/history/entries.js";

// An entry is stamped before it commits, so it may be older than one before it, by as long as a transaction lasts.
const LONGEST_TRANSACTION_MS = 3_600_000;

export const cursorAt = (position: bigint, time: number): string => `${position}-${time.toString(36)}`;
export const positionOf = ({ position }: LogEntry): bigint => BigInt(position ?? 0);
export const cursorOf = (entry: LogEntry): string => cursorAt(positionOf(entry), Date.parse(entry.at));

/** The cursor at a later position. It keeps its time, since that position's own is unknown. */
export const movedOn = (cursor: string, position: bigint): string => cursor.replace(/^\d+/, String(position));

export function mustReload(reason: Message): ApiError {
  const advice = msg`live.reload: Load the records again, and follow from a new cursor.`;
  return apiError("STALE", sentences(reason, advice));
}

/** The position that `cursor` names, if the log holds all that came after it. */
export function readCursor({ retention: { cutoff } }: Engine, cursor: string, head: bigint): bigint {
  const [, digits, time] = /^(\d{1,18})-([\da-z]{1,10})$/.exec(cursor) ?? [];
  if (digits === undefined || time === undefined)
    throw badRequest("after", msg`live.badCursor: Must be a cursor that came with a change, or as next.`);
  if (cutoff > 0 && Number.parseInt(time, 36) - LONGEST_TRANSACTION_MS < cutoff)
    throw mustReload(msg`live.oldCursor: The cursor is older than the history that is kept.`);
  if (BigInt(digits) > head)
    throw mustReload(msg`live.foreignCursor: The cursor is from another database, or from before a restore.`);
  return BigInt(digits);
}
