import { Alert, Box, Button, Checkbox, FormControlLabel, Paper, Stack, TextField, Typography } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { Meta } from "../../engine/model/meta.js";
import { messageOf } from "../api/request.js";
import { Brand } from "../shell/brand.js";
import type { Session } from "./session.js";

interface SignInPageProps {
  readonly meta: Meta;
  readonly signIn: Session["signIn"];
  /** The username whose session has just ended. */
  readonly returning?: string;
  readonly hint?: string;
  /** Of the account that this browser has been signed in to elsewhere. */
  readonly other?: Meta;
  readonly switchTo: (other: Meta) => void;
}

function whatHappened(returning?: string, other?: string): string | undefined {
  if (other === undefined) return returning && "Your session has ended. Sign in to go on where you were.";
  const cause = `This browser has been signed in as “${other}” in another tab.`;
  return returning ? `${cause} Sign in as “${returning}” to go on where you were.` : cause;
}

export function SignInPage({ meta, signIn, returning, hint, other, switchTo }: SignInPageProps): ReactNode {
  const [username, setUsername] = useState(returning ?? "");
  const [password, setPassword] = useState("");
  const [remember, setRemember] = useState(false);
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string>();
  const samples = meta.sampleAccounts ?? [];
  const reason = whatHappened(returning, other?.user?.username);

  async function submit(): Promise<void> {
    setBusy(true);
    setError(undefined);
    await signIn({ username, password, remember }).catch((failure: unknown) => setError(messageOf(failure)));
    setBusy(false);
  }

  return (
    <Box
      component="main"
      sx={{ minHeight: "100dvh", display: "grid", placeItems: "center", p: 2, bgcolor: "background.default" }}
    >
      <title>{`Sign in · ${meta.name}`}</title>
      <Stack spacing={3} sx={{ width: "100%", maxWidth: 380, alignItems: "center", pb: 8 }}>
        <Brand meta={meta} />
        <Paper variant="outlined" sx={{ p: { xs: 3, sm: 4 }, width: "100%" }}>
          <Stack
            component="form"
            spacing={2}
            onSubmit={(event) => {
              event.preventDefault();
              void submit();
            }}
          >
            <Typography variant="h1">Sign in</Typography>
            {error !== undefined && <Alert severity="error">{error}</Alert>}
            {error === undefined && reason && <Alert severity="info">{reason}</Alert>}
            {hint && <Alert severity="warning">{hint}</Alert>}
            {samples.length > 0 && (
              <TextField
                select
                label="Sample account"
                value={samples.includes(username) ? username : ""}
                onChange={(event) => setUsername(event.target.value)}
                helperText="They share the password shown when the server starts."
                slotProps={{ select: { native: true } }}
              >
                <option value="">—</option>
                {samples.map((name) => (
                  <option key={name}>{name}</option>
                ))}
              </TextField>
            )}
            <TextField
              label="Username"
              name="username"
              autoComplete="username"
              autoFocus={returning === undefined}
              value={username}
              onChange={(event) => setUsername(event.target.value)}
              slotProps={{ htmlInput: { required: true, autoCapitalize: "none", spellCheck: false } }}
            />
            <TextField
              label="Password"
              name="password"
              type="password"
              autoComplete="current-password"
              autoFocus={returning !== undefined}
              value={password}
              onChange={(event) => setPassword(event.target.value)}
              slotProps={{ htmlInput: { required: true } }}
            />
            <Box>
              <FormControlLabel
                label="Remember me"
                control={<Checkbox checked={remember} onChange={(_, checked) => setRemember(checked)} />}
              />
            </Box>
            <Button type="submit" variant="contained" size="large" loading={busy}>
              Sign in
            </Button>
            {other && (
              <Button color="inherit" disabled={busy} onClick={() => switchTo(other)} sx={{ overflowWrap: "anywhere" }}>
                Go on as “{other.user?.username}”
              </Button>
            )}
          </Stack>
        </Paper>
      </Stack>
    </Box>
  );
}
