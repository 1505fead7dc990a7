import RefreshIcon from "@mui/icons-material/Refresh";
import { Box, Button, Stack, Tab, Tabs } from "@mui/material";
import { useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "react-router-dom";
import type { DeliveryState, Webhook } from "../../engine/webhooks/types.js";
import { groupDigits } from "../model/wording.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { DeliveryList } from "./delivery-list.js";
import { WEBHOOKS } from "./queries.js";
import { ReplayDialog } from "./replay-dialog.js";
import type { EndpointActions } from "./use-endpoint-actions.js";
import { STATES } from "./wording.js";

const ALL_STATES = Object.keys(STATES) as DeliveryState[];
const tab = { minHeight: 40, minWidth: 0, px: { xs: 1, sm: 1.5 }, outlineOffset: "-2px !important" };

export function Deliveries({
  webhook,
  actions,
}: {
  readonly webhook: Webhook;
  readonly actions: EndpointActions;
}): ReactNode {
  const queryClient = useQueryClient();
  const [parameters, setParameters] = useSearchParams();
  const [dialog, setDialog] = useState<"replay" | "discard">();
  const state = ALL_STATES.find((one) => one === parameters.get("state"));
  const countOf = (one?: DeliveryState): number => (one && one !== "delivered" ? webhook.counts[one] : 0);
  const offered = ALL_STATES.filter((one) => one !== "withheld" || one === state || countOf(one) > 0);
  const close = (): void => setDialog(undefined);
  return (
    <Box component="section" aria-label="Deliveries">
      <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, mb: 1.5 }}>
        <Tabs
          value={state ?? ""}
          onChange={(_, chosen: string) => setParameters(chosen ? { state: chosen } : {}, { replace: true })}
          aria-label="State"
          variant="scrollable"
          scrollButtons={false}
          sx={{ mr: "auto", minHeight: 40, maxWidth: "100%" }}
        >
          <Tab value="" label="All" sx={tab} />
          {offered.map((one) => (
            <Tab
              key={one}
              value={one}
              label={`${STATES[one]} ${countOf(one) ? groupDigits(String(countOf(one))) : ""}`}
              sx={tab}
            />
          ))}
        </Tabs>
        {countOf(state) > 0 && (
          <Button color="error" disabled={actions.action.busy} onClick={() => setDialog("discard")}>
            Discard all
          </Button>
        )}
        <Button color="inherit" onClick={() => setDialog("replay")}>
          Replay…
        </Button>
        <Button
          color="inherit"
          startIcon={<RefreshIcon />}
          onClick={() => void queryClient.invalidateQueries({ queryKey: [WEBHOOKS] })}
        >
          Refresh
        </Button>
      </Stack>
      <DeliveryList webhook={webhook} state={state} actions={actions} />
      {dialog === "replay" && <ReplayDialog webhook={webhook} state={state} onClose={close} />}
      {dialog === "discard" && state && (
        <ConfirmDialog
          title={`Discard all ${state} messages?`}
          detail="They are deleted, and can no longer be sent."
          cancelLabel="Cancel"
          confirmLabel="Discard"
          onCancel={close}
          onConfirm={() => {
            close();
            actions.discard(state);
          }}
        />
      )}
    </Box>
  );
}
