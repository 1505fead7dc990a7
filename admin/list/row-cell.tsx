import { Box, Link, Stack, TableCell } from "@mui/material";
import type { KeyboardEvent, MouseEvent, ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import { ArchivedMark } from "../archive/archived-mark.js";
import { isArchived } from "../archive/archived.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import type { TreeRow } from "../tree/slots.js";
import { MemberValue } from "../widgets/member-value.js";
import { widgetOf } from "../widgets/registry.js";

const CUT_SHORT = { display: "block", maxWidth: 340, overflow: "hidden", textOverflow: "ellipsis" };

/** The link to a row's record. */
export interface RowLink {
  readonly to: string;
  readonly "aria-current": boolean;
  readonly onClick: (event: MouseEvent) => void;
  readonly onKeyDown: (event: KeyboardEvent<HTMLElement>) => void;
}

interface RowCellProps {
  readonly column: Member;
  readonly row: Row;
  /** On the cell that names the record. */
  readonly link?: RowLink;
  /** On the cell that shows the record's place in a tree. */
  readonly inTree?: TreeRow;
}

function contentOf({ column, row, link }: RowCellProps): ReactNode {
  const value = <MemberValue member={column} row={row} compact />;
  // A composite id says nothing that its parts' columns do not.
  const cut = column.name === "id" && column.type === "key" ? { ...CUT_SHORT, maxWidth: 110 } : CUT_SHORT;
  // A number is never cut short.
  if (!link) return widgetOf(column).align ? value : <Box sx={cut}>{value}</Box>;
  const linked = (
    <Link
      {...link}
      component={RouterLink}
      color="inherit"
      data-row={row.id}
      sx={{ ...cut, width: "fit-content", py: 0.5, fontWeight: 550 }}
    >
      {value}
    </Link>
  );
  if (!isArchived(row)) return linked;
  return (
    <Stack direction="row" sx={{ alignItems: "center", gap: 1 }}>
      {linked}
      <ArchivedMark row={row} />
    </Stack>
  );
}

/** A cell of a list that is not being edited. */
export function RowCell(props: RowCellProps): ReactNode {
  const { column, inTree } = props;
  const look = inTree
    ? { sx: inTree.sx }
    : { align: widgetOf(column).align, sx: { width: column.name === "id" ? 64 : undefined } };
  return (
    <TableCell {...look}>
      {inTree?.before}
      {contentOf(props)}
      {inTree?.after}
    </TableCell>
  );
}
