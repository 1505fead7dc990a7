import {
  Button,
  Checkbox,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  FormControlLabel,
  Stack,
  TextField,
} from "@mui/material";
import { type ReactNode, useState } from "react";
import { request } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { ActionNotice } from "./action-notice.js";
import { SecretDialog } from "./secret-dialog.js";
import { useAction } from "./use-action.js";

const DAY_MS = 86_400_000;
const LIFETIMES = [
  [7, "In a week"],
  [30, "In 30 days"],
  [90, "In 90 days"],
  [365, "In a year"],
  [0, "Never"],
] as const;

export function NewTokenDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const afterWrite = useAfterWrite();
  const action = useAction();
  const { busy, errors, run } = action;
  const [name, setName] = useState("");
  const [days, setDays] = useState(90);
  const [readOnly, setReadOnly] = useState(false);
  const [token, setToken] = useState<string>();

  async function create(signal: AbortSignal): Promise<void> {
    const expiresAt = days > 0 ? new Date(Date.now() + days * DAY_MS).toISOString() : undefined;
    const made = await request<{ token: string }>("auth/tokens", {
      method: "POST",
      body: { name: name.trim(), readOnly, expiresAt },
      signal,
    });
    setToken(made.token);
    void afterWrite(`Made the token “${name}”.`);
  }

  if (token !== undefined) {
    return (
      <SecretDialog
        title="Your new token"
        advice="Send it as a bearer token."
        name={name}
        secret={token}
        onClose={onClose}
      />
    );
  }
  const ifUnknown = `The token may have been made, but cannot be shown. If a new “${name}” is in the list, revoke it.`;
  return (
    <Dialog open fullWidth maxWidth="xs" onClose={busy ? undefined : onClose}>
      <DialogTitle>New API token</DialogTitle>
      <DialogContent>
        <Stack
          id="new-token"
          component="form"
          spacing={2}
          useFlexGap
          onSubmit={(event) => {
            event.preventDefault();
            run(create, ifUnknown);
          }}
        >
          <TextField
            label="Name"
            autoFocus
            autoComplete="off"
            value={name}
            onChange={({ target }) => setName(target.value)}
            error={"name" in errors}
            helperText={errors.name ?? "What will use it."}
          />
          <TextField
            label="Expires"
            select
            value={days}
            onChange={({ target }) => setDays(Number(target.value))}
            slotProps={{ select: { native: true } }}
          >
            {LIFETIMES.map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </TextField>
          <FormControlLabel
            label="Read-only"
            control={<Checkbox checked={readOnly} onChange={(_, on) => setReadOnly(on)} />}
          />
          <ActionNotice action={action} fault={errors.expiresAt} />
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button color="inherit" disabled={busy} onClick={onClose}>
          Cancel
        </Button>
        <Button type="submit" form="new-token" variant="contained" loading={busy}>
          Create
        </Button>
      </DialogActions>
    </Dialog>
  );
}
