import type { ApiError } from "../model/errors.js";
import { apiError, type Message, msg, sentences } from "../model/message.js";

const MB = 1024 * 1024;

export const FILE_LIMITS = {
  bytes: 100 * MB,
  guestBytes: 4 * MB,
  /** The parts of an xlsx that are read, once unpacked. */
  unpackedBytes: 400 * MB,
  rows: 1_000_000,
  columns: 1_000,
  cells: 10_000_000,
  problems: 100,
  /** The last line that can be named as the header. */
  headerRow: 1_000,
  /** Of one relation in an export. Further titles all get their id. */
  checkedTitles: 20_000,
  /** Large files that one process holds at a time. They are imported in turn. */
  largeAtOnce: 4,
} as const;

export const megabytes = (bytes: number): string => `${Math.round(bytes / MB)} MiB`;

export function pastLimit(reason: Message): ApiError {
  return apiError("TOO_LARGE", sentences(reason, msg`import.split: Split it, and import the parts in turn.`));
}

export const fileTooLarge = (limit: number = FILE_LIMITS.bytes): ApiError =>
  pastLimit(msg`import.tooLarge: The file is larger than the limit of ${{ limit: megabytes(limit) }}.`);
