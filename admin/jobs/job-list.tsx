import { Box, Button, Paper, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { LoadFailed } from "../shell/notices.js";
import { clamped, JobLink, StartButton, StateChip } from "./parts.js";
import { type JobFilter, useJobs } from "./queries.js";
import type { JobActions } from "./use-job-actions.js";
import { counted, labelOf, titleOf, whenOf } from "./wording.js";

const EMPTY = new Map([
  ["waiting", ["Nothing is waiting", "Jobs wait here for their time, for a worker, or for another attempt."]],
  ["running", ["Nothing is running", "Most jobs are done before they show here."]],
  ["failed", ["No job has failed", "A job that has used up its retries is kept here, until you retry or delete it."]],
  ["done", ["No job is done", "Jobs that are done are cleared after a while."]],
]);
const NO_JOBS = ["No jobs", "Jobs, mail and webhook deliveries show here once they are queued."];

interface JobListProps {
  readonly filter: JobFilter;
  readonly onFilter: (filter: JobFilter) => void;
  readonly actions: JobActions;
}

function Empty({ filter: { state, name }, onFilter }: Omit<JobListProps, "actions">): ReactNode {
  const [title = "", detail] = EMPTY.get(state ?? "") ?? NO_JOBS;
  if (name === undefined) return <Notice title={title} detail={detail} />;
  return (
    <Notice title={`No ${state ?? ""} job is named “${labelOf(name)}”`}>
      <Button onClick={() => onFilter({ state })}>Show all names</Button>
    </Notice>
  );
}

const row = { alignItems: "center", gap: 2, px: 2.5, py: 1.5, "& + &": { borderTop: 1, borderColor: "divider" } };

function Row({ job, actions }: { readonly job: ListedJob; readonly actions: JobActions }): ReactNode {
  const { attempts, declared, error } = job;
  const notes = [whenOf(job), attempts > 1 && counted(attempts, "attempt"), !declared && "not in this version"];
  return (
    <Stack component="li" direction="row" sx={row}>
      <Box sx={{ flex: 1, minWidth: 0, overflowWrap: "anywhere" }}>
        <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: "2px 8px", minHeight: 31 }}>
          <StateChip job={job} />
          <JobLink job={job}>{titleOf(job)}</JobLink>
          <Typography variant="body2" color="textSecondary">
            {notes.filter(Boolean).join(" · ")}
          </Typography>
        </Stack>
        {error && (
          <Typography variant="body2" sx={clamped(2)}>
            {error}
          </Typography>
        )}
      </Box>
      <StartButton job={job} actions={actions} inList />
    </Stack>
  );
}

export function JobList({ filter, onFilter, actions }: JobListProps): ReactNode {
  const { data: jobs, error, refetch, hasNextPage, fetchNextPage, isFetchingNextPage } = useJobs(filter);
  if (!jobs) return error ? <LoadFailed error={error} retry={refetch} /> : <Loading />;
  return (
    <Paper variant="outlined">
      {jobs.length === 0 && <Empty filter={filter} onFilter={onFilter} />}
      <Box component="ol" aria-label="Jobs" sx={{ m: 0, p: 0, listStyle: "none" }}>
        {jobs.map((job) => (
          <Row key={job.id} job={job} actions={actions} />
        ))}
      </Box>
      {error && <LoadFailed error={error} retry={refetch} />}
      {hasNextPage && (
        <Box sx={{ p: 1.5, textAlign: "center", borderTop: 1, borderColor: "divider" }}>
          <Button color="inherit" loading={isFetchingNextPage} onClick={() => void fetchNextPage()}>
            Show older jobs
          </Button>
        </Box>
      )}
    </Paper>
  );
}
