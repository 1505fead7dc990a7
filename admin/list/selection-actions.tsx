import CloseIcon from "@mui/icons-material/Close";
import { Button, IconButton, Stack } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { bulkActionsOf } from "../actions/open-actions.js";
import { BulkButtons } from "../actions/slots.js";
import { LazyDeleteDialog } from "../delete/lazy-delete-dialog.js";
import { mayDo, type Row } from "../model/row.js";
import { countOf } from "../model/wording.js";
import { BulkEditDialog } from "./bulk-edit-dialog.js";
import { SelectionLine } from "./selection-line.js";
import { bulkMembersOf } from "./use-bulk-edit.js";
import type { Selection } from "./use-selection.js";

// Drawn below the rows, so that a tick moves none of them. The keyboard still meets it before them.
const bar = {
  order: 1,
  position: "sticky",
  bottom: 0,
  zIndex: 3,
  alignItems: "center",
  flexWrap: "wrap",
  gap: 1,
  py: 1.25,
  pl: 1,
  pr: 1.5,
  borderTop: 1,
  borderColor: "divider",
  bgcolor: "background.paper",
  boxShadow: "0 -6px 16px -8px rgba(0, 0, 0, 0.3)",
  // The page keeps what has the focus clear of such bars, and would scroll to its end for these.
  "& button": { scrollMarginBottom: "-100px" },
};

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
    <>
      {selected.length > 0 && (
        <Stack component="section" aria-label="Selection" direction="row" sx={bar}>
          <IconButton
            size="small"
            aria-label="Clear the selection"
            title="Clear the selection"
            onClick={() => selection.select([])}
          >
            <CloseIcon fontSize="small" />
          </IconButton>
          {bulkActionsOf(resource).length > 0 ? (
            <BulkButtons resource={resource} selection={selection}>
              {builtIn}
            </BulkButtons>
          ) : (
            <SelectionLine count={selected.length}>{builtIn}</SelectionLine>
          )}
        </Stack>
      )}
      {asked && <Dialog resource={resource} rows={asked.rows} onClose={() => setAsked(undefined)} />}
    </>
  );
}
