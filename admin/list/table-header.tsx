import { Checkbox, TableCell, TableHead, TableRow, TableSortLabel } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import type { Member } from "../model/members.js";
import { useSession } from "../session/session.js";
import { widgetOf } from "../widgets/registry.js";
import { sortKeyOf } from "./columns.js";
import type { Selection } from "./use-selection.js";

function ColumnHeader({ column }: { readonly column: Member }): ReactNode {
  const { sort, setSort } = useListContext();
  const field = sortKeyOf(column, useSession().meta.resources);
  const { align } = widgetOf(column);
  const direction = sort.field === field && (sort.order === "DESC" ? "desc" : "asc");
  return (
    <TableCell align={align} sortDirection={direction}>
      {field === undefined ? (
        column.label
      ) : (
        <TableSortLabel
          sx={{
            position: "relative",
            "& .MuiTableSortLabel-icon": {
              position: "absolute",
              [align ? "right" : "left"]: "100%",
              mx: 0.25,
              fontSize: 14,
            },
          }}
          active={direction !== false}
          direction={direction || "asc"}
          onClick={() => setSort({ field, order: direction === "asc" ? "DESC" : "ASC" })}
        >
          {column.label}
        </TableSortLabel>
      )}
    </TableCell>
  );
}

interface TableHeaderProps {
  readonly columns: readonly Member[];
  readonly selection?: Selection;
  readonly expandable: boolean;
}

export function TableHeader({ columns, selection, expandable }: TableHeaderProps): ReactNode {
  const rows = selection?.selectable ?? [];
  const ticked = selection?.rows.length ?? 0;
  const isMixed = ticked > 0 && ticked < rows.length;
  // A screen reader takes a native checkbox's state from this property, and MUI sets only an attribute.
  function markAsMixed(box: HTMLInputElement | null): void {
    if (box) box.indeterminate = isMixed;
  }
  return (
    <TableHead>
      <TableRow sx={{ height: 40 }}>
        {selection && (
          <TableCell padding="checkbox">
            <Checkbox
              checked={ticked > 0 && ticked === rows.length}
              indeterminate={isMixed}
              onChange={() => selection.select(ticked > 0 ? [] : rows)}
              slotProps={{ input: { "aria-label": "Select this page", "aria-checked": undefined, ref: markAsMixed } }}
            />
          </TableCell>
        )}
        {expandable && <TableCell padding="checkbox" aria-label="Expand" />}
        {columns.map((column) => (
          <ColumnHeader key={column.name} column={column} />
        ))}
        <TableCell align="right" aria-label="Actions" />
      </TableRow>
    </TableHead>
  );
}
