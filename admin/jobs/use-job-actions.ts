import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { type Action, useAction } from "../account/use-action.js";
import { request, type RequestOptions } from "../api/request.js";
import { randomId } from "../storage/browser-storage.js";
import { followJob, pause, type Report } from "./follow-job.js";
import { jobPath, JOBS_KEY } from "./queries.js";
import { counted, titleOf } from "./wording.js";

const AFTER_RETRY_ALL_MS = [1_000, 2_000, 5_000];
const IF_UNKNOWN = "It may have been done. Look at the list before you try again.";

export interface JobActions {
  readonly action: Action;
  /** How the latest action is going. */
  readonly report?: Report;
  readonly dismiss: () => void;
  readonly refresh: () => void;
  readonly retry: (job: ListedJob) => void;
  readonly runNow: (job: ListedJob) => void;
  readonly remove: (job: ListedJob, then: () => void) => void;
  readonly retryAll: (name?: string) => void;
  readonly runSchedule: (name: string) => void;
}

export function useJobActions(): JobActions {
  const queryClient = useQueryClient();
  const action = useAction();
  const [report, setReport] = useState<Report>();
  const following = useRef<AbortController>(undefined);
  useEffect(() => () => following.current?.abort(), []);

  const refresh = (): void => void queryClient.invalidateQueries({ queryKey: [JOBS_KEY] });

  function dismiss(): void {
    following.current?.abort();
    setReport(undefined);
    action.clear();
  }

  function tell(one: Report): void {
    setReport(one);
    refresh();
  }

  function send<Answer>(
    path: string,
    options: RequestOptions,
    then: (answer: Answer, signal: AbortSignal) => unknown,
  ): void {
    dismiss();
    const next = (following.current = new AbortController());
    action.run(async (signal) => {
      try {
        // The key makes it safe to send again while the database wakes.
        const sending = { method: "POST", ...options, key: randomId(), repeatable: true, waits: true, signal } as const;
        then(await request<Answer>(path, sending), next.signal);
      } catch (error) {
        // A refusal mostly means that the screen was out of date.
        refresh();
        throw error;
      }
    }, IF_UNKNOWN);
  }

  const queue = (path: string): void => send<ListedJob>(path, {}, (job, signal) => followJob(job, signal, tell));

  return {
    action,
    report,
    dismiss,
    refresh,
    retry: ({ id }) => queue(`${jobPath(id)}/retry`),
    runNow: ({ id }) => queue(`${jobPath(id)}/run`),
    runSchedule: (name) => queue(`-/schedules/${encodeURIComponent(name)}/run`),
    remove: (job, then) =>
      send(jobPath(job.id), { method: "DELETE" }, () => {
        then();
        setReport({ severity: "success", text: `Deleted ${titleOf(job)}.` });
        void queryClient.invalidateQueries({
          predicate: ({ queryKey: [first, path] }) => first === JOBS_KEY && path !== jobPath(job.id),
        });
      }),
    retryAll: (name) =>
      send<{ retried: number }>("-/jobs/retry", { body: { name } }, async ({ retried }, signal) => {
        const text =
          retried > 0
            ? `Queued ${counted(retried, "job")} again.`
            : "There is no failed job that this version can run.";
        tell({ severity: "info", text });
        for (const ms of retried > 0 ? AFTER_RETRY_ALL_MS : []) {
          await pause(ms);
          if (!signal.aborted) refresh();
        }
      }),
  };
}
