import { Button, Stack } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { bulkActionsOf } from "../actions/open-actions.js";
import { BulkButtons } from "../actions/slots.js";
import { LazyDeleteDialog } from "../delete/lazy-delete-dialog.js";
import { mayDo, type Row } from "../model/row.js";
import { countOf } from "../model/wording.js";
import { BulkEditDialog } from "./bulk-edit-dialog.js";
import { bulkMembersOf } from "./use-bulk-edit.js";
import type { Selection } from "./use-selection.js";

interface SelectionActionsProps {
  readonly resource: ResourceMeta;
  readonly selection: Selection;
}

/** Each button counts, and acts on, only the ticked rows that allow it. */
export function SelectionActions({ resource, selection }: SelectionActionsProps): ReactNode {
  const selected = selection.rows;
  const [asked, setAsked] = useState<{ action: "update" | "delete"; rows: readonly Row[] }>();
  const editable = bulkMembersOf(resource).length > 0 ? selected.filter((row) => mayDo(resource, "update", row)) : [];
  const deletable = selected.filter((row) => mayDo(resource, "delete", row));
  const Dialog = asked?.action === "update" ? BulkEditDialog : LazyDeleteDialog;
  const builtIn = (
    <>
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
    </>
  );
  return (
    <Stack direction="row" sx={{ alignItems: "center", justifyContent: "flex-end", flexWrap: "wrap", gap: 1 }}>
      {selected.length > 0 && bulkActionsOf(resource).length > 0 ? (
        <BulkButtons resource={resource} selection={selection}>
          {builtIn}
        </BulkButtons>
      ) : (
        builtIn
      )}
      {asked && <Dialog resource={resource} rows={asked.rows} onClose={() => setAsked(undefined)} />}
    </Stack>
  );
}
