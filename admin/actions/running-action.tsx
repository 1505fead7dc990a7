import { type ReactNode, useEffect, useRef } from "react";
import { useNotify } from "react-admin";
import { hasCode } from "../api/request.js";
import { placeErrors } from "../form/failure.js";
import { membersOf } from "../model/members.js";
import { ActionDialog, type ActionDialogProps, SaveFirstDialog } from "./action-dialog.js";
import { overtakenBy } from "./refusal.js";
import { useReadAgain } from "./use-read-again.js";
import { useSendAction } from "./use-send-action.js";
import { asksFirst, nameCall } from "./wording.js";

const TIME_TO_READ_MS = 10_000;

/** An action with nothing to ask. It draws nothing: its button shows that it is under way. */
function AtOnce({ call, onEnd }: ActionDialogProps): ReactNode {
  const { send } = useSendAction(call);
  const readAgain = useReadAgain();
  const notify = useNotify();

  async function explain(error: unknown): Promise<void> {
    const [overtaken] = await Promise.all([overtakenBy(call, error), readAgain(call)]);
    const reason = overtaken?.message ?? placeErrors(error, membersOf(call.resource), {}).messages.join(" ");
    // Without a response, the message itself says what is known.
    const outcome = hasCode(error, "UNREACHABLE") ? ":" : " was not done.";
    notify(<>{`${nameCall(call)}${outcome} ${reason}`}</>, { type: "error", autoHideDuration: TIME_TO_READ_MS });
  }

  const isSent = useRef(false);
  useEffect(() => {
    if (!isSent.current) void send(call, {}).catch(explain).finally(onEnd);
    isSent.current = true;
  }, []);
  return null;
}

export function RunningAction(props: ActionDialogProps): ReactNode {
  if (props.call.hasUnsavedEdits) return <SaveFirstDialog {...props} />;
  return asksFirst(props.call) ? <ActionDialog {...props} /> : <AtOnce {...props} />;
}
