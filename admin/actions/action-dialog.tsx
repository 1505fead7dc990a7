import {
  Alert,
  AlertTitle,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogContentText,
  DialogTitle,
  Stack,
} from "@mui/material";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { useLocation } from "react-router-dom";
import { ResendNotice } from "../shell/resend-notice.js";
import type { ActionCall } from "./action-call.js";
import { ActionInputs } from "./action-inputs.js";
import { useActionForm } from "./use-action-form.js";
import { useReach } from "./use-reach.js";
import { labelOf, nameTarget } from "./wording.js";

export interface ActionDialogProps {
  readonly call: ActionCall;
  readonly onEnd: () => void;
}

/** The dialog belongs to the layout, and would otherwise stay over the page that Back leads to. */
function useEndOnLeaving(onEnd: () => void): void {
  const { pathname } = useLocation();
  const [openedAt] = useState(pathname);
  useEffect(() => {
    if (pathname !== openedAt) onEnd();
  }, [pathname]);
}

/** Asks for an action's input, or whether to run it. */
export function ActionDialog({ call, onEnd }: ActionDialogProps): ReactNode {
  const { label, description, confirm, danger } = call.action;
  const form = useActionForm(call, onEnd);
  const { inputs, messages, sending, writer } = form;
  const reach = useReach(call);
  const isReady = form.isReady && reach.isKnown;
  const id = useId();
  const element = useRef<HTMLFormElement>(null);
  useEndOnLeaving(onEnd);
  // The inputs lose the focus while they are checked and sent.
  useEffect(() => {
    if (!sending) element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [sending]);

  function close(): void {
    writer.abandon();
    onEnd();
  }

  const question = typeof confirm === "string" ? confirm : inputs.length === 0 && !reach.text && "Are you sure?";
  const texts = [description, reach.text, question].filter((text) => typeof text === "string");
  // It may scroll, and lines show where it is cut off.
  const isLong = inputs.length > 4;
  const focusFirstInput = (): void => element.current?.querySelector<HTMLElement>("input, textarea, select")?.focus();
  return (
    <Dialog
      open
      fullWidth
      maxWidth="xs"
      aria-describedby={texts.length > 0 ? `${id}-text` : undefined}
      // A click beside it may be the second of a double click, and would lose what was typed.
      onClose={(_, why) => why === "escapeKeyDown" && !sending && close()}
      slotProps={{ transition: { onEntering: focusFirstInput } }}
    >
      <DialogTitle>{[label, nameTarget(call)].filter(Boolean).join(": ")}</DialogTitle>
      <DialogContent dividers={isLong} sx={{ mb: isLong ? 1 : 0 }}>
        <Stack
          id={id}
          component="form"
          ref={element}
          noValidate
          spacing={2}
          onSubmit={(event) => {
            event.preventDefault();
            if (isReady) void form.submit();
          }}
        >
          {texts.length > 0 && (
            <Stack id={`${id}-text`} spacing={1} sx={{ overflowWrap: "anywhere" }}>
              {texts.map((text) => (
                <DialogContentText key={text}>{text}</DialogContentText>
              ))}
            </Stack>
          )}
          <ActionInputs form={form} />
          <ResendNotice writer={writer} />
          {messages.length > 0 && (
            <Alert severity="error">
              {!form.isUnreachable && <AlertTitle>Not done</AlertTitle>}
              {messages.join(" ")}
            </Alert>
          )}
        </Stack>
      </DialogContent>
      <DialogActions sx={{ flexWrap: "wrap", rowGap: 1 }}>
        {/* Not "Cancel", which is the name of many an action. */}
        <Button color="inherit" autoFocus={inputs.length === 0} onClick={close}>
          Close
        </Button>
        <Button
          type="submit"
          form={id}
          variant="contained"
          color={danger ? "error" : "primary"}
          disabled={!isReady}
          loading={sending}
          sx={{ whiteSpace: "normal" }}
        >
          {labelOf(call)}
        </Button>
      </DialogActions>
    </Dialog>
  );
}

/** An action can close a record to further changes, so the typing must be saved or given up first. */
export function SaveFirstDialog({ call, onEnd }: ActionDialogProps): ReactNode {
  useEndOnLeaving(onEnd);
  return (
    <Dialog open fullWidth maxWidth="xs" onClose={(_, why) => why === "escapeKeyDown" && onEnd()}>
      <DialogTitle>Save your changes first</DialogTitle>
      <DialogContent>
        <DialogContentText>
          “{call.action.label}” works on the saved record, which does not have what you have typed.
        </DialogContentText>
      </DialogContent>
      <DialogActions>
        <Button variant="contained" autoFocus onClick={onEnd}>
          Keep editing
        </Button>
      </DialogActions>
    </Dialog>
  );
}
