import { Box, Button, Stack, TextField } from "@mui/material";
import { type ReactNode, useState } from "react";
import { request, RequestError } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { useSession } from "../session/session.js";
import { useSignInHint } from "../session/sign-in-hint.js";
import { ActionNotice } from "./action-notice.js";
import { Section } from "./section.js";
import { useAction } from "./use-action.js";

const BLANK = { currentPassword: "", newPassword: "", repeated: "" };
const INPUTS = [
  ["currentPassword", "Current password", "current-password"],
  ["newPassword", "New password", "new-password"],
  ["repeated", "New password again", "new-password"],
] as const;

const IF_UNKNOWN = "Your password may have been changed. If you are asked to sign in, try the new one first.";

export function PasswordSection(): ReactNode {
  const { user, ended } = useSession();
  const afterWrite = useAfterWrite();
  const action = useAction();
  const { busy, errors, slow, unknown, run, clear } = action;
  const [typed, setTyped] = useState(BLANK);
  // The cookie of the new session was in the response that did not come.
  useSignInHint(unknown || slow ? "Your password may have been changed, so try the new one first." : undefined);
  const [wasEnded, setWasEnded] = useState(ended);
  if (wasEnded !== ended) {
    setWasEnded(ended);
    if (!ended) clear();
    // Having signed in again, the user knows which password is valid.
    if (!ended && unknown) setTyped(BLANK);
  }

  async function change(signal: AbortSignal): Promise<void> {
    const { repeated, ...body } = typed;
    if (repeated !== body.newPassword)
      throw new RequestError("VALIDATION_FAILED", "", { repeated: "Must be the same as the new password." });
    await request("auth/password", { method: "POST", body, signal, waits: false });
    setTyped(BLANK);
    void afterWrite("Your password is changed.");
  }

  return (
    <Section title="Password" detail="A new password ends your other sessions, and revokes your API tokens.">
      <Stack
        component="form"
        spacing={2}
        useFlexGap
        onSubmit={(event) => {
          event.preventDefault();
          run(change, IF_UNKNOWN);
        }}
      >
        {/* Tells a password manager whose password this is. */}
        <input hidden readOnly autoComplete="username" value={user.username} />
        <Stack direction={{ xs: "column", sm: "row" }} spacing={2}>
          {INPUTS.map(([name, label, autoComplete]) => (
            <TextField
              key={name}
              type="password"
              label={label}
              autoComplete={autoComplete}
              value={typed[name]}
              onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
              error={name in errors}
              helperText={errors[name]}
              slotProps={{ htmlInput: { required: true } }}
            />
          ))}
        </Stack>
        <ActionNotice action={action} />
        <Box>
          <Button type="submit" variant="contained" loading={busy}>
            Change the password
          </Button>
        </Box>
      </Stack>
    </Section>
  );
}
