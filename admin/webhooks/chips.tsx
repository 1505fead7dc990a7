import { Chip } from "@mui/material";
import type { ReactNode } from "react";
import type { Delivery, Webhook } from "../../engine/webhooks/types.js";
import { STATES } from "./wording.js";

const COLORS = { pending: "text.primary", delivered: "primary.main", failed: "error.main", withheld: "error.main" };

export const StateChip = ({ delivery: { state } }: { readonly delivery: Delivery }): ReactNode => (
  <Chip label={STATES[state]} sx={{ color: COLORS[state] }} />
);

export function HealthChip({ webhook: { enabled, failingSince, problems } }: { readonly webhook: Webhook }): ReactNode {
  const fault = !enabled ? "Off" : failingSince ? "Failing" : problems.length > 0 ? "Outdated" : undefined;
  return <Chip label={fault ?? "On"} sx={{ color: fault ? "error.main" : "primary.main" }} />;
}
