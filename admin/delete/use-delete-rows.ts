import { useState } from "react";
import { useRefresh } from "react-admin";
import type { DeleteDryRun, Referring, UndeclaredRows } from "../../engine/model/delete-dry-run.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { errorsAt, sendBatch } from "../api/batch.js";
import { recordPath } from "../api/data-provider.js";
import { hasCode, messageOf, RequestError } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import type { Write } from "../api/use-write.js";
import { paths } from "../model/paths.js";
import { type Row, titleOf } from "../model/row.js";
import { countOf } from "../model/wording.js";
import { type DialogWriter, useDialogWrite } from "../writes/use-dialog-write.js";
import { caveatOf } from "./consequences.js";
import { useDryRun } from "./use-dry-run.js";

export interface DeleteError {
  /** Absent where the server's error names no row. */
  readonly row?: Row;
  readonly message: string;
  /** Of the dry run. */
  readonly code?: string;
  readonly referring?: readonly Referring[];
  readonly undeclared?: readonly UndeclaredRows[];
  readonly certain?: boolean;
}

export interface DeleteOptions {
  readonly resource: ResourceMeta;
  readonly rows: readonly Row[];
  /** Where to go once they are gone. */
  readonly next?: string;
  readonly onClose: () => void;
}

interface Deletion extends ReturnType<typeof useDryRun> {
  readonly busy: boolean;
  readonly hasFailed: boolean;
  readonly deleteErrors: readonly DeleteError[];
  /** The rows that the server has not refused so far, in the order in which they can go. */
  readonly remaining: readonly Row[];
  /** The refused rows for which the application's own code may clear the way. */
  readonly uncertain: readonly Row[];
  readonly writer: DialogWriter;
  readonly run: (going: readonly Row[]) => Promise<void>;
}

const OVERTAKEN = "Someone else has changed it since you saw it. Look at it again first.";
const GONE = "It has been deleted already, or you may no longer see it.";

/** "“Desk lamp”" or "3 items". */
export function nameRows(resource: ResourceMeta, rows: readonly Row[]): string {
  const [first] = rows;
  return first && rows.length === 1 ? `“${titleOf(resource, first)}”` : countOf(resource, rows.length);
}

function errorsByRow(error: unknown, rows: readonly Row[]): DeleteError[] {
  const errors = error instanceof RequestError ? error.errors : {};
  const worded = (message: string): string => (hasCode(error, "STALE") ? OVERTAKEN : message);
  const byRow = rows.flatMap((row, position) => {
    const message = Object.values(errorsAt(errors, "operations", position)).join(" ");
    return message ? { row, message: worded(message) } : [];
  });
  return byRow.length > 0 ? byRow : [{ message: worded(messageOf(error)) }];
}

function dryRunErrors({ refused }: DeleteDryRun, rows: readonly Row[]): DeleteError[] {
  return rows.flatMap((row) => {
    const found = refused.find(({ id }) => id === row.id);
    return found ? { ...found, row, message: found.code === "NOT_FOUND" ? GONE : found.message } : [];
  });
}

/** Deletes all of the rows that the server agrees to, or none. */
export function useDeleteRows({ resource, rows, next, onClose }: DeleteOptions): Deletion {
  const afterWrite = useAfterWrite();
  const refresh = useRefresh();
  const writer = useDialogWrite(onClose);
  const [busy, setBusy] = useState(false);
  // What only the delete itself could find: a newer version, or a hook's error.
  const [failures, setFailures] = useState<readonly DeleteError[]>([]);
  const open = rows.filter((row) => !failures.some((failure) => failure.row?.id === row.id));
  const asking = useDryRun(resource, open);
  const { dryRun } = asking;
  const deleteErrors = [...failures, ...(dryRun ? dryRunErrors(dryRun, open) : [])];
  const remaining = dryRun?.deletable.flatMap((id) => open.filter((row) => row.id === id)) ?? open;
  const uncertain = deleteErrors.flatMap(({ row, certain }) => (row && certain === false ? [row] : []));

  async function run(going: readonly Row[]): Promise<void> {
    setBusy(true);
    const only = going.length === 1 ? going[0] : undefined;
    const write: Write = (path, options) =>
      writer.write(path, options, { label: `Your delete of ${nameRows(resource, going)}` });
    try {
      await (only && rows.length === 1
        ? write(recordPath(resource.path, only.id), {
            method: "DELETE",
            version: only.version as string | undefined,
          })
        : sendBatch(
            write,
            resource.path,
            going.map((row) => ({ op: "delete", row })),
          ));
      // The dry run says nothing of a record that was tried in spite of it.
      const foreseen = going.length === remaining.length ? dryRun : undefined;
      const undo = foreseen?.restorableBy.you
        ? { label: "Restore…", to: paths.deleted(resource.path, only?.id) }
        : undefined;
      const caveat = undo && foreseen ? caveatOf(foreseen) : "";
      void afterWrite(`Deleted ${nameRows(resource, going)}.${caveat}`, next, undo);
      onClose();
    } catch (error) {
      if (hasCode(error, "STALE")) refresh();
      setFailures([...failures.filter(({ row }) => row), ...errorsByRow(error, going)]);
      setBusy(false);
    }
  }
  return { ...asking, busy, hasFailed: failures.length > 0, deleteErrors, remaining, uncertain, writer, run };
}
