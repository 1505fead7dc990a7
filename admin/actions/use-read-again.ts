import { useQueryClient } from "@tanstack/react-query";
import type { ActionCall } from "./action-call.js";

/** Reads all that is on the screen again, since an action may have changed any resource. It never rejects. */
export function useReadAgain(): (call?: ActionCall) => Promise<unknown> {
  const queryClient = useQueryClient();
  return (call) => Promise.allSettled([queryClient.invalidateQueries(), call?.reload?.()]);
}
