import { TableBody, TableCell, TableRow } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Member } from "../../model/members.js";
import { asText, type Row } from "../../model/row.js";
import { groupDigits } from "../../model/wording.js";
import { GroupHeading } from "./group-heading.js";
import type { Grouping } from "./grouping.js";
import { useRowGroups } from "./use-row-groups.js";

export interface GroupedRowsProps {
  readonly resource: ResourceMeta;
  readonly by: Grouping;
  readonly columns: readonly Member[];
  /** How many cells of controls stand before the columns. */
  readonly gutter: number;
  readonly renderRow: (row: Row) => ReactNode;
}

export function GroupedRows({ resource, by, columns, gutter, renderRow }: GroupedRowsProps): ReactNode {
  const { groups, error } = useRowGroups(resource, by);
  return groups.map((group) => (
    <TableBody key={group.rows[0].id}>
      <TableRow sx={{ height: 38, bgcolor: "action.selected" }}>
        <TableCell component="th" scope="rowgroup" colSpan={gutter + columns.length + 1} sx={{ pl: 2 }}>
          <GroupHeading resource={resource} by={by} group={group} error={error} />
        </TableCell>
      </TableRow>
      {group.rows.map(renderRow)}
      {group.totals?.sum && (
        <TableRow sx={{ height: 38, "& > *": { fontWeight: 600 } }}>
          {/* The first column is the id, which has no sum. */}
          <TableCell component="th" scope="row" colSpan={gutter + 1} sx={{ pl: 2, color: "text.secondary" }}>
            Subtotal
          </TableCell>
          {columns.slice(1).map(({ name }) => (
            <TableCell key={name} align="right">
              {groupDigits(asText(group.totals?.sum?.[name]))}
            </TableCell>
          ))}
          <TableCell />
        </TableRow>
      )}
    </TableBody>
  ));
}
