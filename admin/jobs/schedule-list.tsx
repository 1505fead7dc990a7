import { Box, Button, Paper, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { ListedSchedule } from "../../engine/jobs/manage/types.js";
import { LoadFailed } from "../shell/notices.js";
import { MONOSPACE } from "../shell/theme.js";
import { JobLink, StateChip } from "./parts.js";
import { useSchedules } from "./queries.js";
import type { JobActions } from "./use-job-actions.js";
import { inWords, timeUntil, whenOf } from "./wording.js";

// The browser's zone is named, since the schedule beside it may have another.
const WITH_ZONE = new Intl.DateTimeFormat(undefined, {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "2-digit",
  timeZoneName: "short",
});

const row = {
  display: "grid",
  gridTemplateColumns: { xs: "minmax(0, 1fr) auto", md: "minmax(0, 1.2fr) minmax(0, 1fr) minmax(0, 1.1fr) auto" },
  alignItems: "center",
  gap: "8px 16px",
  px: 2.5,
  py: 1.75,
  overflowWrap: "anywhere",
  "& + &": { borderTop: 1, borderColor: "divider" },
};

// On a phone the button stands beside the name, and the times below both.
const below = { order: { xs: 1, md: 0 }, gridColumn: { xs: "1 / -1", md: "auto" } };

const Caption = ({ children }: { readonly children: ReactNode }): ReactNode => (
  <Typography variant="body2" color="textSecondary">
    {children}
  </Typography>
);

interface RowProps {
  readonly schedule: ListedSchedule;
  readonly actions: JobActions;
}

function Row({ schedule: { name, expression, timeZone, nextAt, lastRun }, actions }: RowProps): ReactNode {
  const words = inWords(expression);
  const isOwed = nextAt !== null && Date.parse(nextAt) < Date.now();
  return (
    <Box component="li" sx={row}>
      <div>
        <Typography sx={{ fontWeight: 600 }}>{name}</Typography>
        {words && <Typography variant="body2">{words}</Typography>}
        <Caption>
          <Box component="code" sx={{ font: `0.78125rem ${MONOSPACE}` }}>
            {expression}
          </Box>{" "}
          · {timeZone}
        </Caption>
      </div>
      <Box sx={below}>
        <Caption>
          {nextAt === null ? "No further run" : `${isOwed ? "Was due" : "Next run"} ${timeUntil(nextAt)}`}
        </Caption>
        {nextAt && <Typography variant="body2">{WITH_ZONE.format(new Date(nextAt))}</Typography>}
      </Box>
      <Box sx={below}>
        <Caption>{lastRun ? "Last run" : "No run yet"}</Caption>
        {lastRun && (
          <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", columnGap: 1 }}>
            <StateChip job={lastRun} />
            <JobLink job={lastRun}>{whenOf(lastRun)}</JobLink>
          </Stack>
        )}
      </Box>
      <Button
        size="small"
        aria-label={`Run now: ${name}`}
        disabled={actions.action.busy}
        onClick={() => actions.runSchedule(name)}
      >
        Run now
      </Button>
    </Box>
  );
}

/** Nothing for an application without schedules. */
export function ScheduleList({ actions }: { readonly actions: JobActions }): ReactNode {
  const { data: { data: schedules = [] } = {}, error, refetch } = useSchedules();
  if (schedules.length === 0) return error && <LoadFailed error={error} retry={refetch} />;
  return (
    <Box component="section" aria-label="Schedules" sx={{ mb: 3.5 }}>
      <Typography variant="h2" sx={{ mb: 1.25 }}>
        Schedules
      </Typography>
      <Paper component="ul" variant="outlined" sx={{ m: 0, p: 0, listStyle: "none" }}>
        {schedules.map((schedule) => (
          <Row key={schedule.name} schedule={schedule} actions={actions} />
        ))}
      </Paper>
    </Box>
  );
}
