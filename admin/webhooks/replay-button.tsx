import { Button, type ButtonProps } from "@mui/material";
import type { ReactNode } from "react";
import type { Delivery } from "../../engine/webhooks/types.js";
import type { EndpointActions } from "./use-endpoint-actions.js";
import { titleOf } from "./wording.js";

const LABELS = { pending: "Retry now", failed: "Retry", delivered: "Replay", withheld: "Send anyway" };

interface ReplayButtonProps extends Pick<ButtonProps, "size" | "variant"> {
  readonly delivery: Delivery;
  readonly actions: EndpointActions;
}

export function ReplayButton({ delivery, actions, ...look }: ReplayButtonProps): ReactNode {
  const { state, attemptCount, nextAttemptAt, recordId } = delivery;
  const isWaitingItsTurn = state === "pending" && (attemptCount === 0 || nextAttemptAt === null);
  // A test has no record, and a button of its own.
  if (isWaitingItsTurn || recordId === null) return null;
  return (
    <Button
      {...look}
      aria-label={`${LABELS[state]}: ${titleOf(delivery)}`}
      disabled={actions.action.busy}
      onClick={() => actions.replay(delivery)}
    >
      {LABELS[state]}
    </Button>
  );
}
