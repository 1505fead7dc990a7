import type { Query, QueryClient } from "@tanstack/react-query";

const GATHER_MS = 100;
// A busy table must not keep a tab reading: it rests several times as long as the last refresh took.
const LEAST_REST_MS = 400;
const REST_FACTOR = 4;

export type IsStale = (query: Query) => boolean;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Returns a function that refetches queries, once for many changes. What is on screen stays meanwhile. */
export function refresher(queryClient: QueryClient, signal: AbortSignal): (isStale: IsStale) => void {
  const waiting = new Set<IsStale>();
  let isRunning = false;

  async function run(): Promise<void> {
    isRunning = true;
    await sleep(GATHER_MS);
    while (waiting.size > 0 && !signal.aborted) {
      const tests = [...waiting];
      waiting.clear();
      const predicate: IsStale = (query) => tests.some((isStale) => isStale(query));
      // A read that is under way may have missed the change.
      await queryClient.refetchQueries({ predicate, fetchStatus: "fetching" }, { cancelRefetch: false });
      const began = Date.now();
      // A hidden tab reads when it is next shown.
      await queryClient.invalidateQueries({ predicate, refetchType: document.hidden ? "none" : "active" });
      await sleep(Math.max(LEAST_REST_MS, (Date.now() - began) * REST_FACTOR));
    }
    isRunning = false;
  }

  return (isStale) => {
    waiting.add(isStale);
    if (!isRunning) void run();
  };
}
