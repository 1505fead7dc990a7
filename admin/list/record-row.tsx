import ChevronRightIcon from "@mui/icons-material/ChevronRight";
import EditIcon from "@mui/icons-material/EditOutlined";
import { Checkbox, IconButton, Stack, TableCell, TableRow } from "@mui/material";
import { type MouseEvent, type ReactNode, useState } from "react";
import { Link as RouterLink, useNavigate } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { RecordButtonsSlot } from "../actions/slots.js";
import type { Member } from "../model/members.js";
import { paths } from "../model/paths.js";
import { mayDo, type Row, titleOf } from "../model/row.js";
import type { TreeView } from "../tree/slots.js";
import { leadColumnOf } from "./columns.js";
import { GridCell } from "./grid/grid-cell.js";
import type { Grid } from "./grid/use-grid.js";
import { moveBetweenRows } from "./move-between-rows.js";
import { RowCell, type RowLink } from "./row-cell.js";
import type { Selection } from "./use-selection.js";

const TO_THE_TOP = { _scrollToTop: true };

export interface RowOptions {
  readonly resource: ResourceMeta;
  readonly columns: readonly Member[];
  readonly selection?: Selection;
  /** Given while cells are being edited. */
  readonly grid?: Grid;
  /** Where there is one, a record opens beside the list instead of on its own page. */
  readonly pane?: { readonly openId: string | undefined; readonly open: (id: string) => void };
  /** What a row shows below itself when expanded. */
  readonly expand?: (row: Row) => ReactNode;
  readonly tree?: TreeView;
}

/** The column that shows a row's place in a tree: its name's, or the first while the name may be an input. */
export function placeOfTree({ resource, columns, grid }: RowOptions): number {
  const lead = leadColumnOf(resource, columns);
  return grid || !lead ? 0 : columns.indexOf(lead);
}

export function RecordRow({
  resource,
  columns,
  selection,
  grid,
  pane,
  expand,
  tree,
  row,
}: RowOptions & { row: Row }): ReactNode {
  const navigate = useNavigate();
  const [expanded, setExpanded] = useState(false);
  const title = titleOf(resource, row);
  const address = paths.show(resource.path, row.id);
  const ticked = selection?.rows.includes(row) ?? false;
  const inPane = pane?.openId === String(row.id);
  const inTree = tree?.rowOf(row);
  const treeColumn = inTree && columns[placeOfTree({ resource, columns, grid })];
  const lead = leadColumnOf(resource, columns);

  // A second click, or Enter, goes on from the pane to the record's page.
  const open = (): void =>
    pane && !inPane ? pane.open(String(row.id)) : void navigate(address, { state: TO_THE_TOP });

  function onRowClick(event: MouseEvent): void {
    const onControl = (event.target as Element).closest("a, button, .MuiTableCell-paddingCheckbox");
    const copyingText = getSelection()?.isCollapsed === false;
    if (!grid && !onControl && !copyingText) open();
  }

  function onLinkClick(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    open();
  }

  const link: RowLink = {
    to: address,
    "aria-current": inPane,
    onClick: onLinkClick,
    onKeyDown(event) {
      moveBetweenRows(event, pane?.openId === undefined ? undefined : pane.open);
      inTree?.onKeyDown?.(event);
    },
  };

  return (
    <>
      <TableRow
        {...inTree?.attributes}
        hover
        selected={ticked || inPane}
        onClick={onRowClick}
        sx={{ height: 44, cursor: grid ? undefined : "pointer" }}
      >
        {selection && (
          <TableCell padding="checkbox">
            <Checkbox
              checked={ticked}
              disabled={!selection.selectable.includes(row)}
              onChange={() =>
                selection.select(ticked ? selection.rows.filter((other) => other !== row) : [...selection.rows, row])
              }
              slotProps={{ input: { "aria-label": `Select ${title}` } }}
            />
          </TableCell>
        )}
        {expand && (
          <TableCell padding="checkbox">
            <IconButton
              size="small"
              aria-label={`Expand ${title}`}
              aria-expanded={expanded}
              onClick={() => setExpanded(!expanded)}
            >
              <ChevronRightIcon
                fontSize="small"
                sx={{ rotate: expanded ? "90deg" : "0deg", transition: "rotate 120ms" }}
              />
            </IconButton>
          </TableCell>
        )}
        {columns.map((column) =>
          grid?.cells.some(({ name }) => name === column.name) && mayDo(resource, "update", row) ? (
            <GridCell key={column.name} grid={grid} member={column} row={row} rowName={title} />
          ) : (
            <RowCell
              key={column.name}
              column={column}
              row={row}
              link={column === lead ? link : undefined}
              inTree={column === treeColumn ? { ...inTree, after: !grid && inTree?.after } : undefined}
            />
          ),
        )}
        <TableCell align="right" sx={{ width: 0, py: 0, px: 1 }}>
          {!grid && (
            <RecordButtonsSlot resource={resource} row={row} place={pane?.openId === undefined ? "row" : "narrowRow"} />
          )}
          {!grid && inTree?.buttons}
          {!grid && mayDo(resource, "update", row) && (
            <IconButton
              component={RouterLink}
              to={paths.edit(resource.path, row.id)}
              state={TO_THE_TOP}
              size="small"
              aria-label={`Edit ${title}`}
              sx={{ color: "text.secondary" }}
            >
              <EditIcon sx={{ fontSize: 18 }} />
            </IconButton>
          )}
        </TableCell>
      </TableRow>
      {expanded && expand && (
        <TableRow>
          {/* Without a width of its own, the cell cannot stretch the columns above it. */}
          <TableCell colSpan={columns.length + (selection ? 3 : 2)} sx={{ maxWidth: 0, bgcolor: "background.default" }}>
            <Stack spacing={1.5} sx={{ py: 1 }}>
              {expand(row)}
            </Stack>
          </TableCell>
        </TableRow>
      )}
    </>
  );
}
