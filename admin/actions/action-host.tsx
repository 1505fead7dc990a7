import { createContext, type ReactNode, useContext, useState } from "react";
import { ErrorBoundary } from "react-error-boundary";
import { useSession } from "../session/session.js";
import { Crashed } from "../shell/notices.js";
import { onDemand } from "../shell/on-demand.js";
import { useWriteQueue } from "../writes/write-queue-provider.js";
import { type ActionCall, keyOf, type Report } from "./action-call.js";
import { isLateAction } from "./late-action.js";
import { forgetRun, storedRuns, storeRun } from "./stored-runs.js";

const RunningAction = onDemand(async () => (await import("./running-action.js")).RunningAction, null);
const ActionReports = onDemand(async () => (await import("./action-reports.js")).ActionReports, null);

interface Host {
  readonly calls: readonly ActionCall[];
  readonly start: (call: ActionCall) => void;
  readonly report: (report: Report) => void;
}

const HostContext = createContext<Host | undefined>(undefined);

export function useActionHost(): Host {
  const host = useContext(HostContext);
  if (!host) throw new Error("Actions work only inside the panel's layout.");
  return host;
}

/** Runs the actions of every page. A dialog held by its button would vanish with the row, at a live change. */
export function ActionHost({ children }: { readonly children: ReactNode }): ReactNode {
  const { user } = useSession();
  const [queue, writes] = useWriteQueue();
  const [calls, setCalls] = useState<readonly ActionCall[]>([]);
  const [reports, setReports] = useState<readonly Report[]>(() => storedRuns(user));
  const late = writes.filter((write) => isLateAction(write, queue));

  const host: Host = {
    calls,
    start: (call) => setCalls((now) => (now.some((other) => keyOf(other) === keyOf(call)) ? now : [...now, call])),
    report(report) {
      // A run that is found again on the server has a vaguer name than it was started with.
      if (report.run?.id !== undefined && !storedRuns(user).some(({ key }) => key === report.key))
        storeRun(user, report);
      setReports((now) => (now.some(({ key }) => key === report.key) ? now : [report, ...now]));
    },
  };
  function dismiss(key: string): void {
    forgetRun(user, key);
    setReports((now) => now.filter((report) => report.key !== key));
  }
  const end = (call: ActionCall): void => setCalls((now) => now.filter((other) => other !== call));

  return (
    <HostContext value={host}>
      <ErrorBoundary FallbackComponent={Crashed}>
        {reports.length + late.length > 0 && <ActionReports reports={reports} late={late} onDismiss={dismiss} />}
        {calls.map((call) => (
          <RunningAction key={keyOf(call)} call={call} onEnd={() => end(call)} />
        ))}
      </ErrorBoundary>
      {children}
    </HostContext>
  );
}
