import { Alert, Button } from "@mui/material";
import type { ReactNode } from "react";
import type { Action } from "./use-action.js";

interface ActionNoticeProps {
  readonly action: Action;
  /** An error to show while the action has no message of its own. */
  readonly fault?: string;
}

export function ActionNotice({ action: { slow, unknown, message, stop }, fault }: ActionNoticeProps): ReactNode {
  if (slow) {
    const button = (
      <Button size="small" color="inherit" onClick={stop}>
        Stop waiting
      </Button>
    );
    return (
      <Alert severity="info" action={button} sx={{ flexWrap: "wrap" }}>
        The server has not responded yet.
      </Alert>
    );
  }
  const text = message ?? fault;
  return text ? <Alert severity={unknown ? "warning" : "error"}>{text}</Alert> : null;
}
