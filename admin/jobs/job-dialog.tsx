import {
  Alert,
  Box,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  Stack,
  Typography,
} from "@mui/material";
import { Fragment, type ReactNode, useState } from "react";
import type { JobDetails } from "../../engine/jobs/manage/types.js";
import { Snippet } from "../examples/snippet.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { Loading } from "../shell/loading.js";
import { Progress, StartButton, StateChip } from "./parts.js";
import { useJob } from "./queries.js";
import type { JobActions } from "./use-job-actions.js";
import { titleOf } from "./wording.js";

const TO_THE_SECOND = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

const facts = {
  display: "grid",
  gridTemplateColumns: "110px minmax(0, 1fr)",
  alignItems: "baseline",
  gap: "6px 16px",
  m: 0,
  typography: "body2",
  overflowWrap: "anywhere",
  "& dt": { color: "text.secondary" },
  "& dd": { m: 0 },
};

function Details({ job }: { readonly job: JobDetails }): ReactNode {
  const time = (instant: string | null): ReactNode => instant && TO_THE_SECOND.format(new Date(instant));
  const rows = Object.entries({
    State: <StateChip job={job} />,
    Attempts: String(job.attempts),
    Key: job.key,
    Queued: time(job.createdAt),
    "First due": time(job.runAt),
    "Last started": time(job.startedAt),
    "Due again": job.attempts > 0 && time(job.nextAt),
    Ended: time(job.finishedAt),
  });
  return (
    <>
      {!job.declared && (
        <Alert severity="warning">This version of the application has no job of this name, so it cannot run it.</Alert>
      )}
      <Box component="dl" sx={facts}>
        {rows.map(
          ([label, value]) =>
            value && (
              <Fragment key={label}>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </Fragment>
            ),
        )}
      </Box>
      {job.error && <Snippet title="Last error" text={job.error} />}
      {job.payload === null ? (
        <Typography variant="body2" color="textSecondary">
          {job.payloadHidden ? "Its payload may hold secrets, and is shown to nobody." : "It has no payload."}
        </Typography>
      ) : (
        <Snippet title="Payload" text={JSON.stringify(job.payload, null, 2)} />
      )}
    </>
  );
}

interface JobDialogProps {
  readonly id: string;
  readonly actions: JobActions;
  readonly onClose: () => void;
}

export function JobDialog({ id, actions, onClose }: JobDialogProps): ReactNode {
  const { data, error } = useJob(id);
  const job = error ? undefined : data;
  const [isAsking, setAsking] = useState(false);
  return (
    <Dialog open onClose={onClose} fullWidth maxWidth="sm">
      <DialogTitle>{job ? titleOf(job) : "Job"}</DialogTitle>
      <DialogContent>
        <Stack spacing={2}>
          <Progress actions={actions} />
          {job ? <Details job={job} /> : error ? <Alert severity="error">{error.message}</Alert> : <Loading />}
        </Stack>
      </DialogContent>
      <DialogActions>
        {job && (job.state !== "running" || !job.declared) && (
          <Button color="error" disabled={actions.action.busy} onClick={() => setAsking(true)} sx={{ mr: "auto" }}>
            Delete
          </Button>
        )}
        <Button color="inherit" onClick={onClose}>
          Close
        </Button>
        {job && <StartButton job={job} actions={actions} />}
      </DialogActions>
      {job && isAsking && (
        <ConfirmDialog
          title={`Delete ${titleOf(job)}?`}
          detail={job.state === "done" ? "What it has done stays." : "It is taken out of the queue for good."}
          cancelLabel="Cancel"
          confirmLabel="Delete"
          onCancel={() => setAsking(false)}
          onConfirm={() => {
            setAsking(false);
            actions.remove(job, onClose);
          }}
        />
      )}
    </Dialog>
  );
}
