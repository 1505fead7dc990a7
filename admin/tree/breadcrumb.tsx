import { Breadcrumbs, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { markedTitleOf } from "../archive/archived.js";
import { type Row, titleOf } from "../model/row.js";
import { RecordLink } from "../widgets/parts/record-link.js";
import { useAncestors } from "./use-ancestors.js";

export function Breadcrumb({ resource, row }: { readonly resource: ResourceMeta; readonly row: Row }): ReactNode {
  const ancestors = useAncestors(resource, row.id);
  if (ancestors.length === 0) return null;
  return (
    <Breadcrumbs
      aria-label="Path"
      separator="›"
      itemsAfterCollapse={4}
      sx={{ mt: -1.5, mb: 1.5, typography: "body2", overflowWrap: "anywhere" }}
    >
      {ancestors.map((ancestor) => (
        <RecordLink key={ancestor.id} resource={resource.path} id={ancestor.id}>
          {markedTitleOf(resource, ancestor)}
        </RecordLink>
      ))}
      <Typography variant="body2" aria-current="page">
        {titleOf(resource, row)}
      </Typography>
    </Breadcrumbs>
  );
}
