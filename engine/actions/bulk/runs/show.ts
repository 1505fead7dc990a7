import type { ActionRun } from "../../../model/actions.js";
import { TEMPORARY, TEMPORARY_DAYS } from "../../../storage/storage.js";
import { isOpen, type Run } from "./run-table.js";

const DAY_MS = 86_400_000;

export const fileKeyOf = ({ id }: Run): string => `${TEMPORARY}action-${id}`;

/** The storage clears it by itself. */
export const keptFileOf = ({ file, finishedAt = 0 }: Run): Run["file"] =>
  Date.now() < finishedAt + TEMPORARY_DAYS * DAY_MS ? file : undefined;

/** Without `showsAll`, it leaves out what could tell of records: the problems, the message and the file. */
export function showRun(run: Run, showsAll = true): ActionRun {
  const { id, resource, action, state, total, done, skipped, failed, problems, message } = run;
  const file = keptFileOf(run);
  // A run that has ended within its request is nothing to come back to.
  const isJob = run.isJob || isOpen(run);
  const hasCounts = total !== undefined || done > 0;
  return {
    ...(isJob && { id, resource, action, createdAt: new Date(run.createdAt).toISOString() }),
    state,
    ...(hasCounts && { total, done, skipped, failed, ...(showsAll && { problems }) }),
    ...(showsAll && message !== undefined && { message }),
    ...(showsAll && file && { download: { ...file, url: `/api/-/action-runs/${id}/file` } }),
  };
}
