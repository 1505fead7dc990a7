import AttachmentIcon from "@mui/icons-material/AttachFile";
import DeleteIcon from "@mui/icons-material/DeleteOutline";
import { Box, Chip, IconButton, Stack, Typography } from "@mui/material";
import { Fragment, type ReactNode } from "react";
import { timeAndDate } from "../model/wording.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { sizeInWords } from "../widgets/parts/stored-bytes.js";
import { MailBody } from "./mail-body.js";
import { attachmentUrl, type OpenMail, useMail } from "./use-mailbox.js";

function Headers({ mail }: { readonly mail: OpenMail }): ReactNode {
  const lists = { From: [mail.from], To: mail.to, Cc: mail.cc, Bcc: mail.bcc, "Reply to": mail.replyTo };
  const rows = [
    ...Object.entries(lists).map(([label, addresses]) => [label, addresses.join(", ")]),
    ["Date", timeAndDate(mail.date)],
    ...Object.entries(mail.headers),
  ];
  return (
    <Box component="dl" sx={{ display: "grid", gridTemplateColumns: "fit-content(40%) 1fr", gap: "2px 16px", m: 0 }}>
      {rows.map(
        ([label, value], at) =>
          value && (
            <Fragment key={at}>
              <Typography component="dt" variant="body2" color="textSecondary" sx={{ overflowWrap: "break-word" }}>
                {label}
              </Typography>
              <Typography component="dd" variant="body2">
                {value}
              </Typography>
            </Fragment>
          ),
      )}
    </Box>
  );
}

function Attachments({ mail: { id, attachments } }: { readonly mail: OpenMail }): ReactNode {
  return (
    <Stack direction="row" sx={{ flexWrap: "wrap", gap: 1, "&:empty": { display: "none" } }}>
      {attachments.map(({ filename, size }, index) => (
        <Chip
          key={index}
          component="a"
          href={attachmentUrl(id, index)}
          download
          clickable
          icon={<AttachmentIcon />}
          label={`${filename} · ${sizeInWords(size)}`}
        />
      ))}
    </Stack>
  );
}

export function MailView({ id, onDelete }: { readonly id: string; readonly onDelete: () => void }): ReactNode {
  const { data: mail, error } = useMail(id);
  if (!mail) return error ? <Notice title="This mail cannot be shown" detail={error.message} /> : <Loading />;
  return (
    <article>
      <Stack spacing={1.5} sx={{ p: 2, overflowWrap: "anywhere", borderBottom: 1, borderColor: "divider" }}>
        <Stack direction="row" sx={{ alignItems: "center", justifyContent: "space-between", gap: 1 }}>
          <Typography variant="h2">{mail.subject || "(No subject)"}</Typography>
          <IconButton aria-label="Delete this mail" size="small" onClick={onDelete}>
            <DeleteIcon fontSize="small" />
          </IconButton>
        </Stack>
        <Headers mail={mail} />
        <Attachments mail={mail} />
      </Stack>
      <MailBody key={id} mail={mail} />
    </article>
  );
}
