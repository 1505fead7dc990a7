import LogoutIcon from "@mui/icons-material/Logout";
import { Button, IconButton } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useNotify } from "react-admin";
import { useNavigate } from "react-router-dom";
import { forgetRuns } from "../actions/stored-runs.js";
import { hasCode, messageOf } from "../api/request.js";
import { hasUnsavedTyping } from "../form/leave-warning.js";
import { forgetStoredEdits, hasStoredEdits } from "../form/stored-edits.js";
import { useSession } from "../session/session.js";
import { StoredWrites } from "../writes/stored-writes.js";
import { ConfirmDialog } from "./confirm-dialog.js";

const TYPING_LOST = "Signing out removes your unsaved changes and drafts from this browser.";
const WRITES_LOST = "Not all that you have sent is known to be saved, and none of it will be sent again.";

/** Leaves the next user of this browser neither drafts nor an address that they may have no right to. */
export function SignOutButton({ iconOnly = false }: { readonly iconOnly?: boolean }): ReactNode {
  const { user, signOut } = useSession();
  const navigate = useNavigate();
  const notify = useNotify();
  const [asking, setAsking] = useState<string>();

  async function leave(): Promise<void> {
    setAsking(undefined);
    try {
      await signOut();
      forgetStoredEdits(user);
      forgetRuns(user);
      new StoredWrites(user).forgetContents();
      await navigate("/");
    } catch (error) {
      const state = hasCode(error, "UNREACHABLE") ? "You may still be signed in." : "You are still signed in.";
      notify(
        <>
          {state} {messageOf(error)}
        </>,
        { type: "error" },
      );
    }
  }

  function ask(): void {
    const hasTyping = hasUnsavedTyping() || hasStoredEdits(user);
    const losses = [hasTyping ? TYPING_LOST : [], new StoredWrites(user).hasContents() ? WRITES_LOST : []].flat();
    if (losses.length > 0) setAsking(losses.join(" "));
    else void leave();
  }

  return (
    <>
      {iconOnly ? (
        <IconButton aria-label="Sign out" title="Sign out" onClick={ask}>
          <LogoutIcon fontSize="small" />
        </IconButton>
      ) : (
        <Button onClick={ask}>Sign out</Button>
      )}
      {asking !== undefined && (
        <ConfirmDialog
          title="Sign out without saving?"
          detail={asking}
          cancelLabel="Stay"
          confirmLabel="Sign out"
          onCancel={() => setAsking(undefined)}
          onConfirm={() => void leave()}
        />
      )}
    </>
  );
}
