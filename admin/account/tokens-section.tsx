import { Box, Button } from "@mui/material";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { request } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { timeAgo, timeAndDate } from "../model/wording.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { ActionNotice } from "./action-notice.js";
import { endAccess } from "./end-access.js";
import { NewTokenDialog } from "./new-token-dialog.js";
import { Entry, Section } from "./section.js";
import { useAction } from "./use-action.js";

interface Token {
  readonly id: string;
  readonly name: string;
  readonly readOnly: boolean;
  readonly lastUsedAt: string | null;
  readonly expiresAt: string | null;
}

function describe({ readOnly, lastUsedAt, expiresAt }: Token): string {
  return [
    readOnly ? "Read-only" : "Reads and writes",
    lastUsedAt ? `used ${timeAgo(lastUsedAt)}` : "never used",
    expiresAt ? `expires ${timeAndDate(expiresAt)}` : "never expires",
  ].join(" · ");
}

export function TokensSection(): ReactNode {
  const afterWrite = useAfterWrite();
  const action = useAction();
  const { busy, run } = action;
  const { data: { data: tokens = [] } = {}, error } = useQuery({
    queryKey: ["auth", "tokens"],
    queryFn: () => request<{ data: Token[] }>("auth/tokens"),
  });
  const [creating, setCreating] = useState(false);
  const [doomed, setDoomed] = useState<Token>();

  function revoke({ id, name }: Token): void {
    setDoomed(undefined);
    run(async (signal) => {
      await endAccess(`auth/tokens/${id}`, signal);
      void afterWrite(`Revoked “${name}”.`);
    }, `“${name}” may have been revoked. If it is still listed, try again.`);
  }

  return (
    <Section title="API tokens" detail="For scripts and other programs. A token has your roles.">
      {tokens.map((token) => (
        <Entry key={token.id} title={token.name} detail={describe(token)}>
          <Button size="small" color="error" disabled={busy} onClick={() => setDoomed(token)}>
            Revoke
          </Button>
        </Entry>
      ))}
      <ActionNotice action={action} fault={error?.message} />
      <Box>
        <Button onClick={() => setCreating(true)}>New token</Button>
      </Box>
      {creating && <NewTokenDialog onClose={() => setCreating(false)} />}
      {doomed && (
        <ConfirmDialog
          title={`Revoke “${doomed.name}”?`}
          detail="Whatever uses it will be refused from now on."
          cancelLabel="Cancel"
          confirmLabel="Revoke"
          onCancel={() => setDoomed(undefined)}
          onConfirm={() => revoke(doomed)}
        />
      )}
    </Section>
  );
}
