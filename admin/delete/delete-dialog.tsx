import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogContentText,
  DialogTitle,
  Stack,
} from "@mui/material";
import type { ReactNode } from "react";
import { messageOf } from "../api/request.js";
import { ArchiveInstead } from "../archive/archive-instead.js";
import { titleOf } from "../model/row.js";
import { groupDigits } from "../model/wording.js";
import { useSession } from "../session/session.js";
import { ResendNotice } from "../shell/resend-notice.js";
import { sideEffectsOf, wayBack } from "./consequences.js";
import { DeleteErrorAlert } from "./delete-error-alert.js";
import { type DeleteOptions, nameRows, useDeleteRows } from "./use-delete-rows.js";

const MOST_NAMED = 8;
const MAY_CLEAR =
  "The application may clear the way by itself. What would then go along, and whether that can be undone, is not known.";

function Bullets({ heading, lines }: { readonly heading?: string; readonly lines: readonly string[] }): ReactNode {
  return (
    <div>
      {heading && <DialogContentText>{heading}</DialogContentText>}
      <DialogContentText component="ul" color="textPrimary" sx={{ m: 0, pl: 2.5, overflowWrap: "anywhere" }}>
        {[...lines.entries()].map(([position, line]) => (
          <li key={position}>{line}</li>
        ))}
      </DialogContentText>
    </div>
  );
}

export function DeleteDialog(options: DeleteOptions): ReactNode {
  const { resource, rows, onClose } = options;
  const { resources } = useSession().meta;
  const { dryRun, error, isAsking, busy, hasFailed, deleteErrors, remaining, uncertain, writer, run } =
    useDeleteRows(options);
  const name = nameRows(resource, rows);
  const titles = remaining.slice(0, MOST_NAMED).map((row) => titleOf(resource, row));
  const more = remaining.length > MOST_NAMED ? [`and ${groupDigits(String(remaining.length - MOST_NAMED))} more`] : [];
  const effects = dryRun ? sideEffectsOf(dryRun, resources) : [];
  const referredTo = deleteErrors.flatMap(({ row, code }) => (row && code === "CONFLICT" ? [row] : []));
  const others = `Delete the other ${remaining.length > 1 ? groupDigits(String(remaining.length)) : "one"}`;

  return (
    <Dialog open onClose={busy ? undefined : onClose} fullWidth maxWidth="xs">
      <DialogTitle>{remaining.length + uncertain.length > 0 ? `Delete ${name}?` : `Cannot delete ${name}`}</DialogTitle>
      <DialogContent aria-live="polite">
        <Stack spacing={1.5}>
          {deleteErrors.map((deleteError) => (
            <DeleteErrorAlert key={deleteError.row?.id ?? ""} resource={resource} {...deleteError} />
          ))}
          <ArchiveInstead {...options} rows={referredTo} />
          {uncertain.length > 0 && <DialogContentText>{MAY_CLEAR}</DialogContentText>}
          {rows.length > 1 && remaining.length > 0 && (
            <Bullets
              heading={remaining.length < rows.length ? "Can be deleted:" : undefined}
              lines={[...titles, ...more]}
            />
          )}
          {isAsking && <DialogContentText>Finding out what this would do…</DialogContentText>}
          {error && (
            <Alert severity="warning">
              What this would take along, and whether it can be undone, is not known. {messageOf(error)}
            </Alert>
          )}
          {remaining.length > 0 && effects.length > 0 && <Bullets heading="This also:" lines={effects} />}
          {remaining.length > 0 && dryRun && deleteErrors.every(({ row }) => row) && (
            <DialogContentText>{wayBack(dryRun, resource)}</DialogContentText>
          )}
          <ResendNotice writer={writer} />
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button color="inherit" onClick={writer.cancel} autoFocus>
          {remaining.length > 0 ? "Cancel" : "Close"}
        </Button>
        {uncertain.length > 0 && (
          <Button color="error" disabled={busy} onClick={() => void run([...remaining, ...uncertain])}>
            Try anyway
          </Button>
        )}
        {remaining.length > 0 && (
          <Button
            color="error"
            variant="contained"
            loading={busy}
            disabled={isAsking}
            onClick={() => void run(remaining)}
          >
            {remaining.length < rows.length ? others : hasFailed ? "Try again" : "Delete"}
          </Button>
        )}
      </DialogActions>
    </Dialog>
  );
}
