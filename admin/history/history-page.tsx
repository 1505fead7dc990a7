import { Button } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useGetOne } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import { recordPath } from "../api/data-provider.js";
import { withVersion } from "../form/row-loader.js";
import { useRecordId } from "../hooks/use-record-id.js";
import { mayDo, type Row, titleOf } from "../model/row.js";
import { Notice } from "../shell/notice.js";
import { Page } from "../shell/page.js";
import { RecordTabs } from "../show/record-tabs.js";
import { changedSince } from "./changed-since.js";
import { GoBackDialog } from "./go-back-dialog.js";
import { LogEntries } from "./log-entries.js";
import { mayRestore } from "./may-restore.js";
import type { GoBackOptions } from "./use-go-back.js";
import { useDeleted, useLog } from "./use-log.js";

/** A record's history, also once it is deleted. */
export function HistoryPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const id = useRecordId() ?? "";
  const log = useLog(`${recordPath(resource.path, id)}/history`);
  const [newest] = log.entries ?? [];
  const isDeleted = newest?.action === "delete";
  const { data } = useGetOne<Row>(
    resource.path,
    { id, meta: withVersion(resource) },
    { enabled: log.entries !== undefined && !isDeleted },
  );
  const row = isDeleted ? undefined : data;
  const canRestore = useDeleted(resource, id, isDeleted && mayRestore(resource)).entries?.length === 1;
  const [asked, setAsked] = useState<Pick<GoBackOptions, "entry" | "row" | "before" | "kept">>();

  function actionFor(entry: LoggedChange, isNewest: boolean): ReactNode {
    if (isNewest && isDeleted && canRestore)
      return (
        <Button size="small" variant="contained" onClick={() => setAsked({ entry })}>
          Restore
        </Button>
      );
    if (!row || entry.action === "delete" || !mayDo(resource, "update", row)) return null;
    // A revert leaves a record archived or active, so it could not undo this.
    const isArchiving = resource.archive && ["archive", "unarchive"].includes(entry.actionName ?? "");
    // Where the history starts with an edit, no entry has the values from before it.
    const isFirstEdit = entry.action === "update" && !log.more && entry === log.entries?.at(-1);
    function revertButton(label: string, before?: boolean): ReactNode {
      const { kept, isFixed } = changedSince(resource, log.entries ?? [], entry, before);
      return (
        !isFixed && (
          <Button size="small" color="inherit" onClick={() => setAsked({ entry, row, before, kept })}>
            {label}
          </Button>
        )
      );
    }
    return (
      <>
        {isFirstEdit && !isArchiving && revertButton("Revert to before this", true)}
        {!isNewest && revertButton("Revert to this")}
      </>
    );
  }

  return (
    <Page
      title={row ? titleOf(resource, row) : (newest?.title ?? "History")}
      description={isDeleted ? "This record is deleted." : undefined}
      within={resource}
      maxWidth={1_000}
    >
      {!isDeleted && <RecordTabs resource={resource} id={id} shown="history" />}
      <LogEntries
        log={log}
        action={actionFor}
        empty={
          <Notice
            title="No changes are logged"
            detail="Changes made by plain SQL leave no history, and old entries may have been cleared."
          />
        }
      />
      {asked && <GoBackDialog resource={resource} {...asked} onClose={() => setAsked(undefined)} />}
    </Page>
  );
}
