// A paused database takes a while to resume, and the API responds with 503 meanwhile.
const PATIENCE_MS = 90_000;
const LONGEST_PAUSE_SECONDS = 10;

let waiting = 0;
const listeners = new Set<() => void>();

function countWaiting(step: number): void {
  waiting += step;
  for (const listener of listeners) listener();
}

/** Whether any request is waiting for the database, in the shape that useSyncExternalStore takes. */
export const waking = {
  subscribe: (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
  isWaiting: (): boolean => waiting > 0,
};

function pauseAfter({ headers }: Response): Promise<void> {
  const seconds = Math.min(Number(headers.get("Retry-After")) || 2, LONGEST_PAUSE_SECONDS);
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000));
}

/** Repeats a request that is safe to repeat for as long as the response is 503, within reason. */
export async function untilAwake(send: () => Promise<Response>): Promise<Response> {
  let response = await send();
  if (response.status !== 503) return response;
  const deadline = Date.now() + PATIENCE_MS;
  countWaiting(1);
  try {
    while (response.status === 503 && Date.now() < deadline) {
      await pauseAfter(response);
      response = await send();
    }
    return response;
  } finally {
    countWaiting(-1);
  }
}
