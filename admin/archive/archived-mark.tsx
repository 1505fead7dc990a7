import { Alert, Chip } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Row } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { isArchived } from "./archived.js";

/** Stands beside a record's title. */
export function ArchivedMark({ row }: { readonly row: Row }): ReactNode {
  return (
    isArchived(row) && (
      <Chip
        label="Archived"
        variant="outlined"
        color="warning"
        sx={{ height: 22, flexShrink: 0, color: "text.primary" }}
      />
    )
  );
}

/** Heads a record's page. */
export function ArchivedNotice({ resource, row }: { readonly resource: ResourceMeta; readonly row: Row }): ReactNode {
  if (!isArchived(row)) return null;
  return (
    <Alert severity="warning" role="note">
      This {inSentence(resource.label)} is archived. Lists and searches leave it out, and it cannot be picked for other
      records.
    </Alert>
  );
}
