import { Fragment, type ReactElement } from "react";
import { type RaRecord, Resource } from "react-admin";
import { Navigate, Route } from "react-router-dom";
import { ESCAPE_SEGMENT } from "../../engine/model/id-path.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { CustomView } from "../custom/custom-view.js";
import type { ViewName } from "../custom/define-panel.js";
import { canImport } from "../exchange/exchange-buttons.js";
import { CreatePage } from "../form/create-page.js";
import { EditPage } from "../form/edit-page.js";
import { RowLoader } from "../form/row-loader.js";
import { mayRestore } from "../history/may-restore.js";
import { ListPage } from "../list/list-page.js";
import { paths } from "../model/paths.js";
import { titleOf } from "../model/row.js";
import { ShowPage } from "../show/show-page.js";
import { AccessDenied, NoCreate } from "./notices.js";
import { onDemand } from "./on-demand.js";

const HistoryPage = onDemand(async () => (await import("../history/history-page.js")).HistoryPage);
const DeletedPage = onDemand(async () => (await import("../history/deleted-page.js")).DeletedPage);
const ImportPage = onDemand(async () => (await import("../exchange/import-page.js")).ImportPage);

/** The one place that chooses a resource's views. */
export function resourceRoutes(resource: ResourceMeta): ReactElement {
  const { path, can } = resource;
  const denied = <AccessDenied />;
  const noCreate = resource.createObstacle ? <NoCreate reason={resource.createObstacle} /> : denied;
  const view = (name: ViewName, generated: ReactElement): ReactElement => (
    <CustomView key={`${path}/${name}`} resource={resource} name={name}>
      {generated}
    </CustomView>
  );
  const withoutList = can.create ? <Navigate to={paths.create(path)} replace /> : denied;
  const editor = (
    <RowLoader resource={resource}>
      {(row, replace) => <EditPage resource={resource} row={row} replace={replace} />}
    </RowLoader>
  );
  const copier = (
    <RowLoader key="duplicate" resource={resource}>
      {(row) => <CreatePage resource={resource} original={row} />}
    </RowLoader>
  );
  const edit = can.read && can.update ? view("edit", editor) : denied;
  const show = can.read ? view("show", <ShowPage resource={resource} />) : denied;
  const history = resource.history ? <HistoryPage key={path} resource={resource} /> : denied;
  return (
    <Resource
      key={path}
      name={path}
      options={{ label: resource.pluralLabel }}
      recordRepresentation={(record: RaRecord) => titleOf(resource, record)}
      list={can.read ? view("list", <ListPage resource={resource} />) : withoutList}
      show={show}
      create={can.create ? view("create", <CreatePage resource={resource} />) : noCreate}
      edit={edit}
    >
      <Route path="import" element={canImport(resource) ? <ImportPage key={path} resource={resource} /> : denied} />
      <Route path="deleted" element={mayRestore(resource) ? <DeletedPage key={path} resource={resource} /> : denied} />
      <Route path={`${ESCAPE_SEGMENT}/:id/show/*`} element={show} />
      {[":id", `${ESCAPE_SEGMENT}/:id`].map((record) => (
        <Fragment key={record}>
          <Route path={`${record}/edit`} element={edit} />
          {resource.live && <Route path={`${record}/history`} element={history} />}
          <Route path={`${record}/duplicate`} element={can.read && can.create ? copier : noCreate} />
        </Fragment>
      ))}
    </Resource>
  );
}
