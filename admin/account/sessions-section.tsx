import { Box, Button, Chip } from "@mui/material";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { request } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { timeAgo, timeAndDate } from "../model/wording.js";
import { ActionNotice } from "./action-notice.js";
import { deviceName } from "./device-name.js";
import { endAccess } from "./end-access.js";
import { Entry, Section } from "./section.js";
import { useAction } from "./use-action.js";

interface SignIn {
  readonly id: string;
  readonly current: boolean;
  readonly address: string | null;
  readonly userAgent: string | null;
  readonly createdAt: string;
  readonly expiresAt: string;
}

export function SessionsSection(): ReactNode {
  const afterWrite = useAfterWrite();
  const action = useAction();
  const { busy, run } = action;
  const { data: { data: sessions = [] } = {}, error } = useQuery({
    queryKey: ["auth", "sessions"],
    queryFn: () => request<{ data: SignIn[] }>("auth/sessions"),
  });
  const end = (path: string, done: string): void =>
    run(async (signal) => {
      await endAccess(path, signal);
      void afterWrite(done);
    }, "It may have been ended all the same. If it is still listed, try again.");

  return (
    <Section title="Sessions" detail="Where you are signed in.">
      {sessions.map(({ id, current, address, userAgent, createdAt, expiresAt }) => (
        <Entry
          key={id}
          title={deviceName(userAgent)}
          detail={[address, `signed in ${timeAgo(createdAt)}`, `ends ${timeAndDate(expiresAt)}`]
            .filter(Boolean)
            .join(" · ")}
        >
          {current ? (
            <Chip label="This session" />
          ) : (
            <Button
              size="small"
              color="inherit"
              disabled={busy}
              onClick={() => end(`auth/sessions/${id}`, "Ended the session.")}
            >
              End
            </Button>
          )}
        </Entry>
      ))}
      <ActionNotice action={action} fault={error?.message} />
      {sessions.length > 1 && (
        <Box>
          <Button color="error" disabled={busy} onClick={() => end("auth/sessions", "Ended your other sessions.")}>
            End all other sessions
          </Button>
        </Box>
      )}
    </Section>
  );
}
