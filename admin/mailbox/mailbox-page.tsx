import BackIcon from "@mui/icons-material/ChevronLeft";
import MailIcon from "@mui/icons-material/MailOutline";
import { Box, Button, Paper, Stack, useMediaQuery } from "@mui/material";
import { type ReactNode, useState } from "react";
import { Link, useNavigate, useParams } from "react-router-dom";
import { ActionNotice } from "../account/action-notice.js";
import { useAction } from "../account/use-action.js";
import { paths } from "../model/paths.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { Page } from "../shell/page.js";
import { MailList } from "./mail-list.js";
import { MailView } from "./mail-view.js";
import { useRemove, useSummaries } from "./use-mailbox.js";

const HOME = paths.feature("mailbox");

export default function MailboxPage(): ReactNode {
  const { data: mails, error } = useSummaries();
  const [remove, action, navigate] = [useRemove(), useAction(), useNavigate()];
  const [isAsking, setAsking] = useState(false);
  const wide = useMediaQuery((theme) => theme.breakpoints.up("lg"), { noSsr: true });
  const chosenId = useParams()["*"] || undefined;
  // Until one is chosen, a wide window follows the newest.
  const openId = chosenId ?? (wide ? mails?.[0]?.id : undefined);

  function discard(id?: string): void {
    setAsking(false);
    action.run(async (signal) => {
      await remove(signal, id);
      await navigate(HOME, { replace: true });
    }, "If it is still listed, try again.");
  }

  const clear = (
    <Button color="inherit" disabled={action.busy || !mails?.length} onClick={() => setAsking(true)}>
      Clear
    </Button>
  );
  return (
    <Page
      title="Mailbox"
      description="Mail that was kept here, and not sent. To send mail, set SMTP_URL."
      actions={clear}
    >
      <Stack spacing={1.5}>
        <ActionNotice action={action} fault={error?.message} />
        {!mails && !error && <Loading />}
        {mails?.length === 0 && openId === undefined && (
          <Notice icon={<MailIcon />} title="No mail" detail="What the application sends will appear here." />
        )}
        {!wide && openId !== undefined && (
          <Button component={Link} to={HOME} startIcon={<BackIcon />} sx={{ alignSelf: "start" }}>
            All mail
          </Button>
        )}
        <Box sx={{ display: "flex", alignItems: "start", gap: 2 }}>
          {mails && mails.length > 0 && (wide || openId === undefined) && (
            <Paper
              variant="outlined"
              sx={wide ? { flex: "0 0 320px", maxHeight: "80vh", overflowY: "auto" } : { flex: 1, overflow: "hidden" }}
            >
              <MailList mails={mails} openId={openId} pathOf={(id) => `${HOME}/${id}`} />
            </Paper>
          )}
          {openId !== undefined && (
            <Paper variant="outlined" sx={{ flex: 1, overflow: "hidden" }}>
              <MailView id={openId} onDelete={() => discard(openId)} />
            </Paper>
          )}
        </Box>
      </Stack>
      {isAsking && (
        <ConfirmDialog
          title="Clear the mailbox?"
          detail="Every mail in it is deleted. None of them has been sent."
          cancelLabel="Keep them"
          confirmLabel="Delete all"
          onCancel={() => setAsking(false)}
          onConfirm={() => discard()}
        />
      )}
    </Page>
  );
}
