import AddIcon from "@mui/icons-material/Add";
import EditIcon from "@mui/icons-material/EditNote";
import RestoreIcon from "@mui/icons-material/RestoreFromTrashOutlined";
import { Button, Paper, Stack, useMediaQuery } from "@mui/material";
import type { ReactNode } from "react";
import { ListContextProvider, useListController } from "react-admin";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { bulkActionsOf } from "../actions/open-actions.js";
import { ResourceButtonsSlot } from "../actions/slots.js";
import type { Filter } from "../api/data-provider.js";
import { columnsFor } from "../archive/archived.js";
import { InviteButton, PendingInvitations } from "../by-mail/invitation-controls.js";
import { ExamplesButton } from "../examples/examples-button.js";
import { ExchangeButtons } from "../exchange/exchange-buttons.js";
import { mayRestore } from "../history/may-restore.js";
import { fieldsToRead } from "../model/members.js";
import { paths } from "../model/paths.js";
import type { Row } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { usePreferences } from "../preferences/preferences.js";
import { useSession } from "../session/session.js";
import { Loading } from "../shell/loading.js";
import { Page } from "../shell/page.js";
import { ChildLists, childrenOf } from "../show/child-lists.js";
import { DetailPane } from "./detail-pane.js";
import { CreateObstacle } from "./create-obstacle.js";
import { EmptyList } from "./empty-list.js";
import { GridBar } from "./grid/grid-bar.js";
import { useGrid } from "./grid/use-grid.js";
import { GroupButton } from "./grouping/group-button.js";
import { fieldsOf, readGrouping, sortKeysOf } from "./grouping/grouping.js";
import { ListToolbar } from "./list-toolbar.js";
import { RecordTable } from "./record-table.js";
import { useRememberList } from "./use-list-address.js";
import { useListParameter } from "./use-list-parameter.js";
import { useSelection } from "./use-selection.js";
import { ColumnsButton } from "./views/columns-button.js";
import { useColumns } from "./views/use-columns.js";
import { ViewsButton } from "./views/views-button.js";

function Records({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const { resources } = useSession().meta;
  const roomForPane = useMediaQuery((theme) => theme.breakpoints.up("lg"), { noSsr: true });
  const [openId, setOpenId] = useListParameter("open");
  const [groupName, setGroupName] = useListParameter("group");
  useRememberList(resource.path);

  const choice = useColumns(resource);
  const { columns } = choice;
  const grid = useGrid(resource);
  const hasCells = grid.cells.some(({ name }) => columns.some((column) => column.name === name));
  const groupBy = readGrouping(resource, resources, groupName);
  const sortFirst = groupBy && sortKeysOf(groupBy, resources);

  const fields = [...new Set([...fieldsToRead(resource, columns), ...(groupBy ? fieldsOf(groupBy) : [])])];
  const list = useListController<Row>({
    resource: resource.path,
    perPage: 25,
    // The address is the only state, so that Back undoes a filter.
    storeKey: false,
    // The routes have checked access already, and the table shows its own errors.
    disableAuthentication: true,
    queryOptions: { meta: { fields, sortFirst }, onError: () => undefined },
  });
  const selection = useSelection(resource, list);
  const hasTicks = !grid.editing && (resource.can.update || resource.can.delete || bulkActionsOf(resource).length > 0);
  const hasChildren = childrenOf(resource, resources).length > 0;

  const actions = (
    <>
      <ExchangeButtons resource={resource} sortFirst={sortFirst} />
      <ExamplesButton resource={resource} />
      {mayRestore(resource) && (
        <Button component={Link} to={paths.deleted(resource.path)} color="inherit" startIcon={<RestoreIcon />}>
          Recently deleted
        </Button>
      )}
      {hasCells && !grid.editing && (
        <Button
          color="inherit"
          startIcon={<EditIcon />}
          onClick={() => {
            setOpenId(undefined);
            grid.setEditing(true);
          }}
        >
          Edit cells
        </Button>
      )}
      <ResourceButtonsSlot resource={resource} />
      <InviteButton resource={resource} />
      {resource.can.create && (
        <Button component={Link} to={paths.create(resource.path)} variant="contained" startIcon={<AddIcon />}>
          New {inSentence(resource.label)}
        </Button>
      )}
    </>
  );
  return (
    <ListContextProvider value={list}>
      <Page title={resource.pluralLabel} description={resource.description} actions={actions}>
        <CreateObstacle resource={resource} />
        <PendingInvitations resource={resource} />
        <Stack
          direction="row"
          spacing={2}
          sx={{ alignItems: "flex-start" }}
          onKeyDown={({ key }) => key === "Escape" && openId !== undefined && setOpenId(undefined)}
        >
          <Paper variant="outlined" sx={{ flex: 1, overflow: "hidden" }}>
            <ListToolbar resource={resource} selection={grid.editing ? { ...selection, rows: [] } : selection}>
              <ViewsButton resource={resource.path} />
              <ColumnsButton {...choice} />
              <GroupButton resource={resource} chosen={groupBy} onChoose={setGroupName} />
            </ListToolbar>
            <RecordTable
              resource={resource}
              columns={columnsFor(resource, list.filterValues as Filter, columns)}
              groupBy={groupBy}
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
      </Page>
    </ListContextProvider>
  );
}

/** Waits for the user's columns, so that the list is read once. */
export function ListPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  return usePreferences().values ? <Records resource={resource} /> : <Loading />;
}
