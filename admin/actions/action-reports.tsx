import { Stack } from "@mui/material";
import { type ReactNode, useEffect } from "react";
import type { PendingWrite } from "../writes/pending-write.js";
import { useWriteQueue } from "../writes/write-queue-provider.js";
import type { Report } from "./action-call.js";
import { useActionHost } from "./action-host.js";
import { runOf } from "./action-request.js";
import { RunNotice } from "./run-notice.js";

/** Turns a write that no dialog is waiting for into a report. After a reload, the server repeats its response. */
function useLateReports(late: readonly PendingWrite[]): void {
  const [queue] = useWriteQueue();
  const { report } = useActionHost();
  useEffect(() => {
    for (const { key, action } of late) {
      void queue.outcomeOf(key).then((outcome) => {
        // The user may have made it again meanwhile, and that call reports on both.
        if (!action || !queue.list().some((write) => write.key === key)) return;
        const run = outcome.state === "saved" ? runOf(action, outcome.response) : undefined;
        if (run) report({ ...action, key: run.id ?? key, run });
        if (run) queue.markReported(key);
        // The server cannot repeat the response, which leaves the plain notice that it was saved.
        else queue.update(key, { action: undefined });
      });
    }
  }, [late.map(({ key }) => key).join()]);
}

interface ActionReportsProps {
  readonly reports: readonly Report[];
  readonly late: readonly PendingWrite[];
  readonly onDismiss: (key: string) => void;
}

export function ActionReports({ reports, late, onDismiss }: ActionReportsProps): ReactNode {
  useLateReports(late);
  if (reports.length === 0) return null;
  return (
    <Stack component="section" aria-label="Results of actions" spacing={1} sx={{ mb: 2 }}>
      {reports.map((report) => (
        <RunNotice key={report.key} report={report} onDismiss={() => onDismiss(report.key)} />
      ))}
    </Stack>
  );
}
