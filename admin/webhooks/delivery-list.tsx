import { Box, Button, Link, Paper } from "@mui/material";
import { useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect } from "react";
import { Link as RouterLink } from "react-router-dom";
import type { Delivery, DeliveryState, Webhook } from "../../engine/webhooks/types.js";
import { timeAndDate } from "../model/wording.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { LoadFailed } from "../shell/notices.js";
import { StateChip } from "./chips.js";
import { useDeliveries, webhookPath, WEBHOOKS } from "./queries.js";
import { ReplayButton } from "./replay-button.js";
import { Quiet, Row, Rows } from "./rows.js";
import type { EndpointActions } from "./use-endpoint-actions.js";
import { titleOf } from "./wording.js";

interface DeliveryListProps {
  readonly webhook: Webhook;
  readonly state?: DeliveryState;
  readonly actions: EndpointActions;
}

function notesOf({ createdAt, attemptCount, nextAttemptAt }: Delivery): string {
  const next = attemptCount > 0 && nextAttemptAt && `next ${timeAndDate(nextAttemptAt)}`;
  return [timeAndDate(createdAt), attemptCount > 1 && `${attemptCount} attempts`, next].filter(Boolean).join(" · ");
}

export function DeliveryList({ webhook, state, actions }: DeliveryListProps): ReactNode {
  const queryClient = useQueryClient();
  const { data: deliveries, error, refetch, ...paging } = useDeliveries(webhook.id, state);
  // An attempt changes the endpoint's counts and health too.
  const progress = deliveries?.map(({ id, attemptCount }) => `${id} ${attemptCount}`).join();
  useEffect(() => {
    if (progress !== undefined) void queryClient.invalidateQueries({ queryKey: [WEBHOOKS, webhookPath(webhook.id)] });
  }, [queryClient, webhook.id, progress]);
  if (!deliveries) return error ? <LoadFailed error={error} retry={refetch} /> : <Loading />;

  const headOf = (delivery: Delivery): ReactNode => (
    <>
      <StateChip delivery={delivery} />
      <Link
        component={RouterLink}
        to={`?${state ? `state=${state}&` : ""}delivery=${delivery.id}`}
        sx={{ fontWeight: 600 }}
      >
        {titleOf(delivery)}
      </Link>
      <Quiet>{notesOf(delivery)}</Quiet>
    </>
  );
  return (
    <Paper variant="outlined">
      {deliveries.length === 0 && (
        <Notice
          title={`No ${state ?? ""} messages`}
          detail={state ? undefined : "They show here as records change. Delivered ones are cleared after a while."}
        />
      )}
      <Rows label="Messages">
        {deliveries.map((delivery) => (
          <Row
            key={delivery.id}
            head={headOf(delivery)}
            action={
              delivery.state !== "delivered" && <ReplayButton delivery={delivery} actions={actions} size="small" />
            }
          >
            {delivery.error}
          </Row>
        ))}
      </Rows>
      {error && <LoadFailed error={error} retry={refetch} />}
      {paging.hasNextPage && (
        <Box sx={{ p: 1.5, textAlign: "center", borderTop: 1, borderColor: "divider" }}>
          <Button color="inherit" loading={paging.isFetchingNextPage} onClick={() => void paging.fetchNextPage()}>
            Show older messages
          </Button>
        </Box>
      )}
    </Paper>
  );
}
