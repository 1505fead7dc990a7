import { Alert, Button } from "@mui/material";
import type { ReactNode } from "react";
import { useNavigate } from "react-router-dom";
import { useActionHost } from "../actions/action-host.js";
import { allows } from "../actions/open-actions.js";
import type { DeleteOptions } from "../delete/use-delete-rows.js";
import { countOf } from "../model/wording.js";

/** For records that cannot be deleted because others refer to them. */
export function ArchiveInstead({ resource, rows: refused, next, onClose }: DeleteOptions): ReactNode {
  const { start } = useActionHost();
  const navigate = useNavigate();
  const action = resource.archive && resource.actions?.find(({ name }) => name === "archive");
  const rows = action ? refused.filter((row) => allows(row, action)) : [];
  const [row, second] = rows;
  if (!action || !row || (second && !action.bulk)) return null;

  const target = second ? ({ kind: "rows", rows } as const) : ({ kind: "record", row } as const);
  const archive = (): void => {
    start({ resource, action, target, onDone: () => next !== undefined && void navigate(next) });
    onClose();
  };
  return (
    <Alert severity="info">
      Archiving hides a record from lists and pickers, and keeps the links to it.
      <Button size="small" onClick={archive} sx={{ display: "flex", mt: 1 }}>
        Archive {second ? countOf(resource, rows.length) : "it"} instead
      </Button>
    </Alert>
  );
}
