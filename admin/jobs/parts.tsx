import { Alert, Box, Button, Chip, Link } from "@mui/material";
import type { ReactNode } from "react";
import { Link as RouterLink, useSearchParams } from "react-router-dom";
import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { ActionNotice } from "../account/action-notice.js";
import type { JobActions } from "./use-job-actions.js";
import { STATES, titleOf } from "./wording.js";

const COLORS = { waiting: "text.primary", running: "info.main", failed: "error.main", done: "primary.main" };

export const StateChip = ({ job: { state } }: { readonly job: ListedJob }): ReactNode => (
  <Chip label={STATES[state]} sx={{ color: COLORS[state] }} />
);

/** Opens the job's details over the list as it is. */
export function JobLink({ job, children }: { readonly job: ListedJob; readonly children: ReactNode }): ReactNode {
  const [parameters] = useSearchParams();
  const search = new URLSearchParams({ ...Object.fromEntries(parameters), job: job.id }).toString();
  return (
    <Link component={RouterLink} to={{ search }} variant="body2" sx={{ fontWeight: 600 }}>
      {children}
    </Link>
  );
}

interface StartButtonProps {
  readonly job: ListedJob;
  readonly actions: JobActions;
  /** In a list it is small, and names its job for a screen reader. */
  readonly inList?: boolean;
}

/** Retry or Run now, whichever the job's state allows. */
export function StartButton({ job, actions, inList }: StartButtonProps): ReactNode {
  if (!job.declared || (job.state !== "failed" && job.state !== "waiting")) return null;
  const [label, start] = job.state === "failed" ? ["Retry", actions.retry] : ["Run now", actions.runNow];
  const look = inList
    ? ({ size: "small", "aria-label": `${label}: ${titleOf(job)}` } as const)
    : ({ variant: "contained" } as const);
  return (
    <Button {...look} disabled={actions.action.busy} onClick={() => start(job)}>
      {label}
    </Button>
  );
}

export function Progress({ actions: { action, report, dismiss } }: { readonly actions: JobActions }): ReactNode {
  if (!report) return <ActionNotice action={action} />;
  return (
    <Alert severity={report.severity} onClose={dismiss} closeText="Dismiss">
      <Box sx={clamped(4)}>{report.text}</Box>
    </Alert>
  );
}

/** An error can have 2,000 characters. The job's details show them all. */
export const clamped = (lines: number): object => ({
  display: "-webkit-box",
  WebkitBoxOrient: "vertical",
  WebkitLineClamp: lines,
  overflow: "hidden",
});
