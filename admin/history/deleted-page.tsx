import { Button, Link, Typography } from "@mui/material";
import { type ReactNode, useState } from "react";
import { Link as RouterLink, useSearchParams } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import { paths } from "../model/paths.js";
import { inSentence } from "../model/wording.js";
import { Notice } from "../shell/notice.js";
import { Page } from "../shell/page.js";
import { GoBackDialog } from "./go-back-dialog.js";
import { LogEntries } from "./log-entries.js";
import { nameOf, useDeleted } from "./use-log.js";

/** The records that this user can restore, or the one that the address names. */
export function DeletedPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const id = useSearchParams()[0].get("id") ?? undefined;
  const log = useDeleted(resource, id);
  const [asked, setAsked] = useState<LoggedChange>();
  const many = inSentence(resource.pluralLabel);
  const showAll = id !== undefined && (
    <Link component={RouterLink} to={paths.deleted(resource.path)}>
      Show all
    </Link>
  );
  const none = id === undefined ? `No deleted ${many} to restore` : "That record is not one that you can restore";

  return (
    <Page
      title="Recently deleted"
      description={`The ${many} that you can restore, newest first.`}
      within={resource}
      actions={showAll}
      maxWidth={1_000}
    >
      <LogEntries
        log={log}
        empty={<Notice title={none} />}
        subject={(entry) => <Typography sx={{ fontWeight: 600 }}>{nameOf(entry)}</Typography>}
        action={(entry) => (
          <Button size="small" onClick={() => setAsked(entry)}>
            Restore
          </Button>
        )}
      />
      {asked && (
        <GoBackDialog resource={resource} entry={asked} stays={id === undefined} onClose={() => setAsked(undefined)} />
      )}
    </Page>
  );
}
