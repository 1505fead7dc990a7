// Past a point, taking more work only makes every caller wait longer. Lambda needs none of this: it throttles itself.
import { setTimeout as sleep } from "node:timers/promises";
import { isPreflight } from "../http/cors.js";
import type { HttpRequest, HttpResponse } from "../http/messages.js";
import type { ApiError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";

/** Runs `work`, or refuses with UNAVAILABLE before it has written anything. */
export type Admit = (request: HttpRequest, work: () => Promise<HttpResponse>) => Promise<HttpResponse>;

// A client that ignores Retry-After would otherwise spend the server's time on errors.
const PAUSE_MS = 100;
const MOST_PAUSED = 2_000;
let paused = 0;

/** A paused request stays in memory, so only a limited number are paused. */
async function pause(ms: number): Promise<void> {
  if (paused >= MOST_PAUSED) return;
  paused++;
  await sleep(ms);
  paused--;
}

export function atLimit(limit: Message): ApiError {
  const message = msg`server.atLimit: The server is at its limit of ${{ limit }} at once, and nothing was changed. Try again shortly.`;
  return apiError("UNAVAILABLE", message, { retryAfter: 1 });
}

export async function refuseAtLimit(limit: Message): Promise<never> {
  await pause(PAUSE_MS);
  throw atLimit(limit);
}

/** A load balancer must not take a busy server for a dead one, and a browser hides a refused preflight's reason. */
export const isNeverRefused = (request: HttpRequest): boolean =>
  (request.path === "/api/health" && request.query === "") || isPreflight(request);

export function createLoadShedder(): Admit {
  let requests = 0;
  const tooMany = (): Promise<never> =>
    refuseAtLimit(msg`count.requests: ${{ count: LIMITS.requestsAtOnce }} requests`);

  return async (request, work) => {
    if (requests >= LIMITS.requestsAtOnce && !isNeverRefused(request)) return tooMany();
    let [hasPlace, hasEnded] = [false, false];
    const holdPlace = (wanted: boolean): void => {
      requests += Number(wanted) - Number(hasPlace);
      hasPlace = wanted;
    };
    const receive = request.body.bind(request);
    request.body = async (limit) => {
      // A request that is waiting for its body gives up its place, or slow senders could take them all.
      holdPlace(false);
      const body = await receive(limit);
      if (requests >= LIMITS.requestsAtOnce) await tooMany();
      holdPlace(!hasEnded);
      return body;
    };
    holdPlace(true);
    try {
      return await work();
    } finally {
      hasEnded = true;
      holdPlace(false);
      if (request.pauseMs) await pause(request.pauseMs);
    }
  };
}
