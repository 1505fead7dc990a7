import { Alert, type AlertColor, Box, Button, LinearProgress, Stack } from "@mui/material";
import { type ReactNode, useEffect, useRef } from "react";
import type { ActionRun } from "../../engine/model/actions.js";
import type { Report } from "./action-call.js";
import { RunProblems } from "./run-problems.js";
import { saveFileOf } from "./save-file.js";
import { useRun } from "./use-run.js";
import { describeRun, handledBy, isClean, isOver } from "./wording.js";

const control = { size: "small", color: "inherit" } as const;
const layout = { flexWrap: "wrap", "& .MuiAlert-message": { flex: "1 1 200px" } };

function severityOf(run: ActionRun): AlertColor {
  if (!isOver(run)) return "info";
  if (run.state === "failed" || (run.failed && !run.done)) return "error";
  return isClean(run) ? "success" : "warning";
}

function Progress({ run, what }: { readonly run: ActionRun; readonly what: string }): ReactNode {
  const share = run.total ? Math.min(handledBy(run) / run.total, 1) : 0;
  const known = share > 0 && ({ variant: "determinate", value: share * 100 } as const);
  return <LinearProgress color="info" aria-label={what} {...known} sx={{ mt: 1, height: 6, borderRadius: 3 }} />;
}

/** How far an action has come, or how it has ended. */
export function RunNotice({
  report,
  onDismiss,
}: {
  readonly report: Report;
  readonly onDismiss: () => void;
}): ReactNode {
  const { what, isAwaited } = report;
  const { run, error, stop, isStopping } = useRun(report);
  const element = useRef<HTMLDivElement>(null);
  // The button may have been far down the page. jsdom cannot scroll.
  useEffect(() => {
    if (isAwaited) element.current?.scrollIntoView?.({ block: "nearest" });
  }, []);

  const dismiss = (
    <Button {...control} onClick={onDismiss}>
      Dismiss
    </Button>
  );
  if (!run) {
    const why = run === null ? "The server no longer knows how it ended." : error?.message;
    return (
      why !== undefined && (
        <Alert severity="warning" action={dismiss} sx={layout}>
          {what} was started earlier. {why}
        </Alert>
      )
    );
  }

  const file = run.file ?? run.download;
  const controls = (
    <Stack direction="row" spacing={1}>
      {!isOver(run) && (
        <Button {...control} disabled={isStopping} onClick={stop}>
          {isStopping ? "Stopping…" : "Stop"}
        </Button>
      )}
      {file && (
        <Button {...control} title={file.name} onClick={() => saveFileOf(run)}>
          Download
        </Button>
      )}
      {(isOver(run) || error) && dismiss}
    </Stack>
  );
  return (
    // A screen reader would otherwise read out each step.
    <Alert
      ref={element}
      role={isOver(run) ? "alert" : "group"}
      severity={severityOf(run)}
      action={controls}
      sx={layout}
    >
      {describeRun(what, run)} {run.message}
      {!isOver(run) && <Progress run={run} what={what} />}
      {error && <Box sx={{ mt: 1 }}>{error.message}</Box>}
      {isOver(run) && <RunProblems path={report.resource} run={run} />}
    </Alert>
  );
}
