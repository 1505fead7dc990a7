import AttachmentIcon from "@mui/icons-material/AttachFile";
import { List, ListItem, ListItemButton, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import type { MailSummary } from "../../engine/mail/mailbox/kept-mail.js";
import { timeAgo, timeAndDate } from "../model/wording.js";

interface MailListProps {
  readonly mails: readonly MailSummary[];
  readonly openId: string | undefined;
  readonly pathOf: (id: string) => string;
}

export function MailList({ mails, openId, pathOf }: MailListProps): ReactNode {
  return (
    <List aria-label="Mail" disablePadding>
      {mails.map(({ id, date, subject, to, cc, bcc, attachmentCount }, at) => (
        <ListItem key={id} disablePadding divider={at < mails.length - 1}>
          <ListItemButton
            component={Link}
            to={pathOf(id)}
            selected={id === openId}
            aria-current={id === openId}
            sx={{ display: "block", minWidth: 0 }}
          >
            <Stack direction="row" sx={{ alignItems: "center", gap: 0.5 }}>
              <Typography noWrap variant="body2" sx={{ flex: 1, fontWeight: 600 }}>
                {subject || "(No subject)"}
              </Typography>
              {attachmentCount > 0 && (
                <AttachmentIcon titleAccess="Has attachments" color="action" sx={{ fontSize: 16 }} />
              )}
            </Stack>
            <Stack direction="row" sx={{ gap: 1, color: "text.secondary" }}>
              <Typography noWrap variant="body2" sx={{ flex: 1 }}>
                {[...to, ...cc, ...bcc].join(", ")}
              </Typography>
              <Typography variant="body2" title={timeAndDate(date)}>
                {timeAgo(date)}
              </Typography>
            </Stack>
          </ListItemButton>
        </ListItem>
      ))}
    </List>
  );
}
