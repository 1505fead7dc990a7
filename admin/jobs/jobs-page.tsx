import RefreshIcon from "@mui/icons-material/Refresh";
import { Box, Button, Paper } from "@mui/material";
import { useIsFetching } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useSearchParams } from "react-router-dom";
import { useHasLeft } from "../hooks/use-has-left.js";
import { Page } from "../shell/page.js";
import { JobDialog } from "./job-dialog.js";
import { JobFilters } from "./job-filters.js";
import { JobList } from "./job-list.js";
import { Progress } from "./parts.js";
import { type JobFilter, JOBS_KEY } from "./queries.js";
import { ScheduleList } from "./schedule-list.js";
import { useJobActions } from "./use-job-actions.js";
import { STATES } from "./wording.js";

// It stays in sight, however far down the list the action was.
const progress = {
  position: "sticky",
  bottom: 16,
  mt: 2,
  overflow: "hidden",
  boxShadow: 3,
  "&:empty": { display: "none" },
};

export default function JobsPage(): ReactNode {
  const actions = useJobActions();
  const hasLeft = useHasLeft();
  const isReading = useIsFetching({ queryKey: [JOBS_KEY] }) > 0;
  const [parameters, setParameters] = useSearchParams();
  const [state, name, opened] = ["state", "name", "job"].map((one) => parameters.get(one) || undefined);
  const filter: JobFilter = { state: Object.hasOwn(STATES, state ?? "") ? state : undefined, name };
  function show(wanted: JobFilter): void {
    const given = Object.entries(wanted).filter((entry): entry is [string, string] => entry[1] !== undefined);
    if (!hasLeft()) setParameters(given, { replace: true });
  }

  const refresh = (
    <Button color="inherit" startIcon={<RefreshIcon />} aria-busy={isReading} onClick={actions.refresh}>
      Refresh
    </Button>
  );
  return (
    <Page title="Jobs" description="Work that runs in the background, newest first." actions={refresh} maxWidth={1_000}>
      <ScheduleList actions={actions} />
      <Box component="section" aria-label="Queue">
        <JobFilters filter={filter} onFilter={show} actions={actions} />
        <JobList filter={filter} onFilter={show} actions={actions} />
      </Box>
      {opened === undefined ? (
        <Paper sx={progress}>
          <Progress actions={actions} />
        </Paper>
      ) : (
        <JobDialog key={opened} id={opened} actions={actions} onClose={() => show(filter)} />
      )}
    </Page>
  );
}
