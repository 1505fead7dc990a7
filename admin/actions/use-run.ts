import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef } from "react";
import type { ActionRun } from "../../engine/model/actions.js";
import { hasCode, request } from "../api/request.js";
import type { Report } from "./action-call.js";
import { runPath } from "./action-request.js";
import { saveFileOf } from "./save-file.js";
import { useReadAgain } from "./use-read-again.js";
import { isOver } from "./wording.js";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5_000;

interface FollowedRun {
  /** Null where the server no longer knows the run, and undefined until it has been asked. */
  readonly run: ActionRun | null | undefined;
  /** Why it could not be read, or stopped. */
  readonly error: Error | null;
  readonly stop: () => void;
  readonly isStopping: boolean;
}

const goesOn = (run: FollowedRun["run"]): boolean => run === undefined || (run !== null && !isOver(run));

/** Asks how far a job has come, less and less often, until it is over. Then the page is read again. */
export function useRun({ key, run: first, isAwaited }: Report): FollowedRun {
  const queryClient = useQueryClient();
  const readAgain = useReadAgain();
  // No resource's path starts so, which keeps live updates from reading it.
  const queryKey = [runPath(key)];
  const { data: run, error } = useQuery({
    queryKey,
    queryFn: ({ signal }) =>
      request<ActionRun>(runPath(key), { signal }).catch((failure: unknown) => {
        if (hasCode(failure, "NOT_FOUND")) return null;
        throw failure;
      }),
    initialData: first,
    enabled: ({ state }) => goesOn(state.data),
    refetchInterval: ({ state }) =>
      Math.min(FIRST_PAUSE_MS * 1.15 ** (state.dataUpdateCount + state.errorUpdateCount), LONGEST_PAUSE_MS),
    gcTime: 0,
  });
  const stopping = useMutation({
    mutationFn: () => request(`${runPath(key)}/stop`, { method: "POST", repeatable: true }),
    onSettled: () => queryClient.invalidateQueries({ queryKey }),
    networkMode: "always",
  });

  const isGoing = goesOn(run);
  const wasGoing = useRef(first?.id !== undefined || isGoing);
  useEffect(() => {
    if (isGoing || !wasGoing.current) return;
    wasGoing.current = false;
    if (isAwaited && run) saveFileOf(run);
    void readAgain();
  }, [isGoing]);

  return {
    run,
    error: isGoing ? (stopping.error ?? error) : null,
    stop: () => stopping.mutate(),
    isStopping: stopping.isPending || stopping.isSuccess,
  };
}
