import { Alert, Button, Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { Earlier } from "./use-edits.js";

interface EarlierEditsProps {
  readonly earlier: Earlier;
  readonly onRestore: () => void;
  readonly onDiscard: () => void;
}

export function EarlierEdits({ earlier: { hasTyping, reason }, onRestore, onDiscard }: EarlierEditsProps): ReactNode {
  const actions = (
    <Stack direction="row" spacing={1}>
      {hasTyping && (
        <Button size="small" onClick={onRestore}>
          Restore
        </Button>
      )}
      <Button size="small" color="inherit" onClick={onDiscard}>
        {hasTyping ? "Discard" : "Dismiss"}
      </Button>
    </Stack>
  );
  return (
    <Alert
      severity={reason === undefined ? "info" : "warning"}
      action={actions}
      sx={{ flexWrap: "wrap", m: { xs: 2, sm: 3 }, mb: { xs: 0, sm: 0 }, "& .MuiAlert-message": { flex: "1 1 200px" } }}
    >
      {reason === undefined ? "You left unsaved changes here." : `You sent this form earlier. ${reason}`}
    </Alert>
  );
}
