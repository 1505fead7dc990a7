import { Button, Stack } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { LazyDeleteDialog } from "../delete/lazy-delete-dialog.js";
import { mayDo, type Row } from "../model/row.js";
import { countOf } from "../model/wording.js";
import { BulkEditDialog } from "./bulk-edit-dialog.js";
import { bulkMembersOf } from "./use-bulk-edit.js";

interface SelectionActionsProps {
  readonly resource: ResourceMeta;
  readonly selected: readonly Row[];
}

/** Each button counts, and acts on, only the ticked rows that allow it. */
export function SelectionActions({ resource, selected }: SelectionActionsProps): ReactNode {
  const [asked, setAsked] = useState<{ action: "update" | "delete"; rows: readonly Row[] }>();
  const editable = bulkMembersOf(resource).length > 0 ? selected.filter((row) => mayDo(resource, "update", row)) : [];
  const deletable = selected.filter((row) => mayDo(resource, "delete", row));
  const Dialog = asked?.action === "update" ? BulkEditDialog : LazyDeleteDialog;
  return (
    <Stack direction="row" spacing={1}>
      {editable.length > 0 && (
        <Button onClick={() => setAsked({ action: "update", rows: editable })}>
          Edit {countOf(resource, editable.length)}
        </Button>
      )}
      {deletable.length > 0 && (
        <Button color="error" onClick={() => setAsked({ action: "delete", rows: deletable })}>
          Delete {countOf(resource, deletable.length)}
        </Button>
      )}
      {asked && <Dialog resource={resource} rows={asked.rows} onClose={() => setAsked(undefined)} />}
    </Stack>
  );
}
