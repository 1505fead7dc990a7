import { Alert, Box, Button, Dialog, DialogActions, DialogContent, DialogTitle, Paper, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { parseExactly, stringifyExactly } from "../../engine/model/exact-json.js";
import type { DeliveryAttempt, Webhook, WholeDelivery } from "../../engine/webhooks/types.js";
import { ActionNotice } from "../account/action-notice.js";
import { Snippet } from "../examples/snippet.js";
import { groupDigits } from "../model/wording.js";
import { Loading } from "../shell/loading.js";
import { MONOSPACE } from "../shell/theme.js";
import { StateChip } from "./chips.js";
import { useDelivery } from "./queries.js";
import { ReplayButton } from "./replay-button.js";
import { Quiet, Row, Rows } from "./rows.js";
import type { EndpointActions } from "./use-endpoint-actions.js";
import { exactTime, titleOf } from "./wording.js";

function Attempt({
  attempt: { at, durationMs, status, error, response },
}: {
  readonly attempt: DeliveryAttempt;
}): ReactNode {
  const head = (
    <>
      <Box sx={{ fontWeight: 600, color: error ? "error.main" : "primary.main" }}>{status ?? "No response"}</Box>
      <Quiet>{`${exactTime(at)} · ${groupDigits(String(durationMs))} ms`}</Quiet>
    </>
  );
  return (
    <Row head={head}>
      {status === null && error}
      {response && <Box sx={{ font: `0.78125rem/1.6 ${MONOSPACE}`, whiteSpace: "pre-wrap" }}>{response}</Box>}
    </Row>
  );
}

function Details({ delivery }: { readonly delivery: WholeDelivery }): ReactNode {
  const { messageId, nextAttemptAt, error, attempts, body } = delivery;
  return (
    <>
      <Box sx={{ typography: "body2", overflowWrap: "anywhere" }}>
        <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, mb: 0.5 }}>
          <StateChip delivery={delivery} />
          <Quiet>{messageId}</Quiet>
        </Stack>
        {error} {nextAttemptAt && `The next attempt is due ${exactTime(nextAttemptAt)}.`}
      </Box>
      <Snippet title="Body" text={stringifyExactly(parseExactly(body), 2)} />
      {attempts.length > 0 && (
        <div>
          <Box component="h3" sx={{ m: 0, mb: 1, typography: "body1", fontWeight: 600 }}>
            Attempts
          </Box>
          <Paper variant="outlined">
            <Rows label="Attempts">
              {attempts.map((attempt) => (
                <Attempt key={attempt.at} attempt={attempt} />
              ))}
            </Rows>
          </Paper>
        </div>
      )}
    </>
  );
}

interface DeliveryDialogProps {
  readonly webhook: Webhook;
  readonly id: string;
  readonly actions: EndpointActions;
  readonly onClose: () => void;
}

export function DeliveryDialog({ webhook, id, actions, onClose }: DeliveryDialogProps): ReactNode {
  const { data: delivery, error } = useDelivery(webhook.id, id);
  return (
    <Dialog open fullWidth onClose={onClose}>
      <DialogTitle sx={{ overflowWrap: "anywhere" }}>{delivery ? titleOf(delivery) : "Message"}</DialogTitle>
      <DialogContent>
        <Stack spacing={2}>
          <ActionNotice action={actions.action} />
          {error && <Alert severity="error">{error.message}</Alert>}
          {delivery ? <Details delivery={delivery} /> : !error && <Loading />}
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button color="inherit" onClick={onClose}>
          Close
        </Button>
        {delivery && <ReplayButton delivery={delivery} actions={actions} variant="contained" />}
      </DialogActions>
    </Dialog>
  );
}
