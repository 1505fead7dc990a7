import { type ReactNode, useEffect } from "react";
import { NavigationType, useBlocker } from "react-router-dom";
import { ConfirmDialog } from "../shell/confirm-dialog.js";

interface LeaveWarningProps {
  readonly dirty: boolean;
  readonly onDiscard?: () => void;
}

let dirtyForms = 0;

/** Whether the page holds typing that would be lost with it. */
export const hasUnsavedTyping = (): boolean => dirtyForms > 0;

/** While `dirty`, asks before the user leaves the page, closes the tab or signs out. One for each page. */
export function LeaveWarning({ dirty, onDiscard }: LeaveWarningProps): ReactNode {
  const blocker = useBlocker(({ currentLocation, nextLocation, historyAction }) => {
    const { afterWrite } = (nextLocation.state ?? {}) as { afterWrite?: boolean };
    // A page in the history keeps its state, so going back to it proves no write.
    if (afterWrite && historyAction !== NavigationType.Pop) return false;
    return dirty && currentLocation.pathname !== nextLocation.pathname;
  });
  useEffect(() => {
    if (!dirty) return undefined;
    const warn = (event: BeforeUnloadEvent): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    dirtyForms++;
    return () => {
      removeEventListener("beforeunload", warn);
      dirtyForms--;
    };
  }, [dirty]);

  if (blocker.state !== "blocked") return null;
  return (
    <ConfirmDialog
      title="Leave without saving?"
      detail="Your changes will be lost."
      cancelLabel="Keep editing"
      confirmLabel="Discard changes"
      onCancel={() => blocker.reset()}
      onConfirm={() => {
        onDiscard?.();
        blocker.proceed();
      }}
    />
  );
}
