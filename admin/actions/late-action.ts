import type { PendingWrite } from "../writes/pending-write.js";
import { isOwn, type WriteQueue } from "../writes/write-queue.js";

/**
 * An action whose response came after a reload, or after its dialog was closed. "It was saved" would hide its message,
 * its file and the rows that it skipped, so it gets a report in place of that notice.
 */
export const isLateAction = (write: PendingWrite, queue: WriteQueue): boolean =>
  write.action !== undefined &&
  write.state === "saved" &&
  isOwn(write) &&
  !queue.attended.has(write.key) &&
  !queue.isElsewhere(write);
