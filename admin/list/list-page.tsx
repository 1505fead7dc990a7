import AddIcon from "@mui/icons-material/Add";
import EditIcon from "@mui/icons-material/EditNote";
import RestoreIcon from "@mui/icons-material/RestoreFromTrashOutlined";
import { Button } from "@mui/material";
import type { ReactNode } from "react";
import { ListContextProvider, useListController } from "react-admin";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ResourceButtonsSlot } from "../actions/slots.js";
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
import { TreeList, type TreeView, useTreeShape } from "../tree/slots.js";
import { CreateObstacle } from "./create-obstacle.js";
import { useGrid } from "./grid/use-grid.js";
import { GroupButton } from "./grouping/group-button.js";
import { fieldsOf, readGrouping, sortKeysOf } from "./grouping/grouping.js";
import { ListBody } from "./list-body.js";
import { useRememberList } from "./use-list-address.js";
import { useListParameter } from "./use-list-parameter.js";
import { ColumnsButton } from "./views/columns-button.js";
import { useColumns } from "./views/use-columns.js";
import { ViewsButton } from "./views/views-button.js";

function Records({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const { resources } = useSession().meta;
  const [, setOpenId] = useListParameter("open");
  const [groupName, setGroupName] = useListParameter("group");
  useRememberList(resource.path);

  const choice = useColumns(resource);
  const { columns } = choice;
  const grid = useGrid(resource);
  const hasCells = grid.cells.some(({ name }) => columns.some((column) => column.name === name));
  const groupBy = readGrouping(resource, resources, groupName);
  const sortFirst = groupBy && sortKeysOf(groupBy, resources);
  const shape = useTreeShape(resource, groupBy !== undefined);

  const fields = [
    ...new Set([...fieldsToRead(resource, columns), ...(groupBy ? fieldsOf(groupBy) : []), ...(shape?.fields ?? [])]),
  ];
  const list = useListController<Row>({
    resource: resource.path,
    perPage: 25,
    filter: shape?.filter,
    // The address is the only state, so that Back undoes a filter.
    storeKey: false,
    // The routes have checked access already, and the table shows its own errors.
    disableAuthentication: true,
    queryOptions: { meta: { fields: [...fields, ...(shape?.rootFields ?? [])], sortFirst }, onError: () => undefined },
  });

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
  const body = (tree?: TreeView): ReactNode => (
    <ListBody resource={resource} columns={columns} grid={grid} groupBy={groupBy} tree={tree}>
      <ViewsButton resource={resource.path} />
      <ColumnsButton {...choice} />
      <GroupButton resource={resource} chosen={groupBy} onChoose={setGroupName} />
    </ListBody>
  );
  return (
    <ListContextProvider value={list}>
      <Page title={resource.pluralLabel} description={resource.description} actions={actions}>
        <CreateObstacle resource={resource} />
        <PendingInvitations resource={resource} />
        {shape ? (
          <TreeList resource={resource} shape={shape} fields={fields}>
            {body}
          </TreeList>
        ) : (
          body()
        )}
      </Page>
    </ListContextProvider>
  );
}

/** Waits for the user's columns, so that the list is read once. */
export function ListPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  return usePreferences().values ? <Records resource={resource} /> : <Loading />;
}
