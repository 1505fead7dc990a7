import EditIcon from "@mui/icons-material/EditOutlined";
import { Button, Paper, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { hasCode, messageOf } from "../api/request.js";
import { ArchivedNotice } from "../archive/archived-mark.js";
import { useRecordId } from "../hooks/use-record-id.js";
import { paths } from "../model/paths.js";
import { mayDo, titleOf } from "../model/row.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { LoadFailed } from "../shell/notices.js";
import { Page } from "../shell/page.js";
import { AccountLinks } from "../sso/lazy-account-links.js";
import { Breadcrumb, TreeChildren } from "../tree/slots.js";
import { ChildLists } from "./child-lists.js";
import { RecordActions } from "./record-actions.js";
import { RecordFields } from "./record-fields.js";
import { RecordTabs } from "./record-tabs.js";
import { useRow } from "./use-row.js";

export function ShowPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const id = useRecordId() ?? "";
  const { data: row, error, refetch } = useRow(resource, id);
  if (hasCode(error, "NOT_FOUND") && resource.history) {
    return (
      <Notice title="Not found" detail={`${messageOf(error)} If it was deleted, its history says so.`}>
        <Button component={Link} to={paths.history(resource.path, id)}>
          See its history
        </Button>
      </Notice>
    );
  }
  if (error) return <LoadFailed error={error} retry={refetch} />;
  if (!row) return <Loading />;

  const actions = (
    <>
      <RecordActions resource={resource} row={row} />
      {mayDo(resource, "update", row) && (
        <Button component={Link} to={paths.edit(resource.path, row.id)} variant="contained" startIcon={<EditIcon />}>
          Edit
        </Button>
      )}
    </>
  );
  return (
    <Page key={row.id} title={titleOf(resource, row)} within={resource} actions={actions} maxWidth={1_000}>
      {resource.tree && <Breadcrumb resource={resource} row={row} />}
      <RecordTabs resource={resource} id={row.id} shown="show" />
      <Stack spacing={2.5}>
        <ArchivedNotice resource={resource} row={row} />
        <Paper variant="outlined">
          <RecordFields resource={resource} row={row} />
        </Paper>
        <AccountLinks resource={resource} row={row} />
        {resource.tree && <TreeChildren resource={resource} row={row} />}
        <ChildLists resource={resource} parent={row} />
      </Stack>
    </Page>
  );
}
