import { Stack } from "@mui/material";
import type { ReactNode } from "react";
import { useDataProvider } from "react-admin";
import { useNavigate } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { withOwnRolesFixed } from "../account/own-roles.js";
import { recordPath, selection } from "../api/data-provider.js";
import { useAfterWrite } from "../api/use-after-write.js";
import type { Write } from "../api/use-write.js";
import { useHasLeft } from "../hooks/use-has-left.js";
import { ArchivedNotice } from "../archive/archived-mark.js";
import { membersOf } from "../model/members.js";
import { paths } from "../model/paths.js";
import { asText, mayDo, type Row, titleOf } from "../model/row.js";
import { useSession } from "../session/session.js";
import { AccessDenied } from "../shell/notices.js";
import { Page } from "../shell/page.js";
import { ChildLists } from "../show/child-lists.js";
import { RecordActions } from "../show/record-actions.js";
import { RecordTabs } from "../show/record-tabs.js";
import { childMembersOf } from "./child-members.js";
import type { Changes } from "./drafts.js";
import { changeLabel } from "./labels.js";
import { RecordForm } from "./record-form.js";
import { withVersion } from "./row-loader.js";

interface EditPageProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
  readonly replace: (row: Row) => void;
}

export function EditPage({ resource, row, replace }: EditPageProps): ReactNode {
  const dataProvider = useDataProvider();
  const afterWrite = useAfterWrite();
  const session = useSession();
  const children = childMembersOf(resource, session.meta.resources, row);
  const navigate = useNavigate();
  const hasLeft = useHasLeft();
  const [{ path }, { id }, meta] = [resource, row, withVersion(resource)];
  const showPath = paths.show(path, id);
  if (!mayDo(resource, "update", row)) return <AccessDenied />;

  async function send(changes: Changes, write: Write): Promise<Row> {
    if (Object.keys(changes).length === 0) return row;
    const options = { method: "PATCH", query: selection(meta), body: changes, version: asText(row.version) } as const;
    return write<Row>(recordPath(path, id), options, { label: changeLabel(resource, row), resource: path });
  }

  async function finish(saved: Row, stay: boolean): Promise<Row | undefined> {
    if (saved === row) {
      if (!stay) await navigate(showPath, { state: { afterWrite: true } });
      return stay ? row : undefined;
    }
    const refetched = afterWrite(`Saved “${titleOf(resource, saved)}”.`, stay ? undefined : showPath);
    if (!stay) return undefined;
    // Child rows show what is typed until they have been read again.
    if (children.length > 0) await refetched;
    replace(saved);
    return saved;
  }

  const read = async (): Promise<Row> => (await dataProvider.getOne<Row>(path, { id, meta })).data;
  const reload = async (): Promise<void> => replace(await read());

  /** An action may close the record to changes, which leaves only its own page to show. */
  async function followAction(): Promise<void> {
    const now = await read();
    if (mayDo(resource, "update", now)) replace(now);
    else if (!hasLeft()) await navigate(showPath, { replace: true });
  }

  return (
    <Page
      title={`Edit ${titleOf(resource, row)}`}
      within={resource}
      actions={<RecordActions resource={resource} row={row} reload={followAction} />}
      maxWidth={children.length > 0 ? 1_000 : 760}
    >
      <RecordTabs resource={resource} id={id} shown="edit" />
      <Stack spacing={2.5}>
        <ArchivedNotice resource={resource} row={row} />
        <RecordForm
          formKey={paths.edit(path, id)}
          members={withOwnRolesFixed([...membersOf(resource), ...children], resource, row, session.user)}
          resource={resource}
          row={row}
          send={send}
          finish={finish}
          reload={reload}
          submitLabel="Save"
          cancelTo={showPath}
        />
        <ChildLists resource={resource} parent={row} except={children.map(({ name }) => name)} />
      </Stack>
    </Page>
  );
}
