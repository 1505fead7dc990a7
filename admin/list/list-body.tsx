import { Paper, Stack, useMediaQuery } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { bulkActionsOf } from "../actions/open-actions.js";
import type { Filter } from "../api/data-provider.js";
import { columnsFor } from "../archive/archived.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { useSession } from "../session/session.js";
import { ChildLists, childrenOf } from "../show/child-lists.js";
import type { TreeView } from "../tree/slots.js";
import { DetailPane } from "./detail-pane.js";
import { EmptyList } from "./empty-list.js";
import { GridBar } from "./grid/grid-bar.js";
import type { Grid } from "./grid/use-grid.js";
import type { Grouping } from "./grouping/grouping.js";
import { ListToolbar } from "./list-toolbar.js";
import { RecordTable } from "./record-table.js";
import { SelectionActions } from "./selection-actions.js";
import { useListParameter } from "./use-list-parameter.js";
import { useSelection } from "./use-selection.js";

// With `hidden` in place of `clip`, nothing inside could stick to the window.
const card = { flex: 1, minWidth: 0, display: "flex", flexDirection: "column", overflow: "clip" };

interface ListBodyProps {
  readonly resource: ResourceMeta;
  readonly columns: readonly Member[];
  readonly grid: Grid;
  readonly groupBy?: Grouping;
  readonly tree?: TreeView;
  /** The toolbar's controls. */
  readonly children: ReactNode;
}

/** The toolbar, the rows and the detail pane of the list in context. */
export function ListBody({ resource, columns, grid, groupBy, tree, children }: ListBodyProps): ReactNode {
  const { resources } = useSession().meta;
  const roomForPane = useMediaQuery((theme) => theme.breakpoints.up("lg"), { noSsr: true });
  const [openId, setOpenId] = useListParameter("open");
  const list = useListContext<Row>();
  const selection = useSelection(resource, list);
  const hasTicks = !grid.editing && (resource.can.update || resource.can.delete || bulkActionsOf(resource).length > 0);
  const hasChildren = !tree?.nested && childrenOf(resource, resources).length > 0;
  // A nested row stands under its parent already.
  const shown = tree?.nested && !grid.editing ? columns.filter(({ name }) => name !== resource.tree?.field) : columns;

  return (
    <>
      <Stack
        direction="row"
        spacing={2}
        sx={{ alignItems: "flex-start" }}
        onKeyDown={({ key }) => key === "Escape" && openId !== undefined && setOpenId(undefined)}
      >
        <Paper variant="outlined" sx={card}>
          <ListToolbar resource={resource}>
            {children}
            {tree?.controls}
          </ListToolbar>
          <SelectionActions resource={resource} selection={grid.editing ? { ...selection, rows: [] } : selection} />
          <RecordTable
            resource={resource}
            columns={columnsFor(resource, list.filterValues as Filter, shown)}
            groupBy={groupBy}
            tree={tree}
            grid={grid.editing ? grid : undefined}
            selection={hasTicks ? selection : undefined}
            pane={roomForPane && !grid.editing ? { openId, open: setOpenId } : undefined}
            expand={hasChildren ? (row) => <ChildLists resource={resource} parent={row} /> : undefined}
            empty={<EmptyList resource={resource} />}
          />
        </Paper>
        {roomForPane && openId !== undefined && (
          <DetailPane resource={resource} id={openId} onClose={() => setOpenId(undefined)} />
        )}
      </Stack>
      {grid.editing && <GridBar resource={resource} columns={columns} grid={grid} />}
    </>
  );
}
