import { Alert, Button, Paper, Stack, Typography } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import { LeaveWarning } from "../../form/leave-warning.js";
import { shortcutLabel, useShortcut } from "../../hooks/use-shortcut.js";
import type { Member } from "../../model/members.js";
import { type Row, titleOf } from "../../model/row.js";
import { countOf } from "../../model/wording.js";
import type { RowEdit } from "../../rows/row-edits.js";
import { ConfirmDialog } from "../../shell/confirm-dialog.js";
import { ResendNotice } from "../../shell/resend-notice.js";
import type { Grid } from "./use-grid.js";

interface GridBarProps {
  readonly resource: ResourceMeta;
  readonly columns: readonly Member[];
  readonly grid: Grid;
}

/** Save and Discard, and the messages that have no cell in view. */
export function GridBar({ resource, columns, grid }: GridBarProps): ReactNode {
  const { data: rows = [] } = useListContext<Row>();
  const { edits, saving, failure } = grid;
  const [asking, setAsking] = useState(false);
  useShortcut("s", () => asking || void grid.save());
  const isInView = ({ row }: RowEdit): boolean => rows.some(({ id }) => id === row.id);
  const changes = edits.reduce((sum, { drafts }) => sum + Object.keys(drafts).length, 0);
  const changeCount = `${changes} unsaved ${changes === 1 ? "change" : "changes"} in ${countOf(resource, edits.length)}`;
  const elsewhere = edits.filter((edit) => !isInView(edit)).length;

  function unseenMessages(edit: RowEdit): string {
    const unseen = Object.entries(edit.messages ?? {}).filter(
      ([name]) => !isInView(edit) || !columns.some((column) => column.name === name),
    );
    const labelOf = (name: string): string | undefined => grid.cells.find((cell) => cell.name === name)?.label;
    return unseen.map(([name, message]) => (name ? `${labelOf(name)}: ${message}` : message)).join(" ");
  }

  return (
    <Paper
      component="section"
      aria-label="Changes"
      variant="outlined"
      sx={{ position: "sticky", bottom: 12, zIndex: 3, mt: 1.5, p: 1.5, boxShadow: 3 }}
    >
      <Stack spacing={1} sx={{ maxHeight: "35dvh", overflowY: "auto", "&:not(:empty)": { mb: 1.5 } }}>
        <ResendNotice writer={grid.writer} />
        {failure !== undefined && edits.length > 0 && <Alert severity="error">{failure}</Alert>}
        {edits.filter(unseenMessages).map((edit) => (
          <Alert
            key={edit.row.id}
            severity="error"
            action={
              <Button size="small" color="inherit" disabled={saving} onClick={() => grid.discard(edit.row.id)}>
                Discard this row
              </Button>
            }
          >
            <strong>{titleOf(resource, edit.row)}.</strong> {unseenMessages(edit)}
          </Alert>
        ))}
      </Stack>
      <Stack direction="row" sx={{ alignItems: "center", gap: 1 }}>
        <Typography variant="body2" color="textSecondary" aria-live="polite" sx={{ flex: 1, pl: 0.5 }}>
          {changes === 0
            ? `Choose a cell and type. Tab goes across, Enter goes down, ${shortcutLabel("s")} saves.`
            : saving
              ? `Saving ${countOf(resource, edits.length)}`
              : changeCount}
          {elsewhere > 0 && `, ${elsewhere} not on this page`}
        </Typography>
        <Button
          color="inherit"
          disabled={saving}
          onClick={() => (changes > 0 ? setAsking(true) : grid.setEditing(false))}
        >
          {changes > 0 ? "Discard" : "Done"}
        </Button>
        <Button variant="contained" disabled={changes === 0} loading={saving} onClick={() => void grid.save()}>
          Save
        </Button>
      </Stack>
      <LeaveWarning dirty={changes > 0 && !grid.isSent} onDiscard={() => grid.discard()} />
      {asking && (
        <ConfirmDialog
          title="Discard your changes?"
          detail={`${changeCount} will be lost.`}
          cancelLabel="Keep editing"
          confirmLabel="Discard changes"
          onCancel={() => setAsking(false)}
          onConfirm={() => {
            setAsking(false);
            grid.discard();
          }}
        />
      )}
    </Paper>
  );
}
