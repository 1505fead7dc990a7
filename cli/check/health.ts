import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../../engine/model/errors.js";
import { TABLES_DO_NOT_FIT } from "../../engine/records/to-api-error.js";
import { terminalLog as log } from "../terminal-log.js";
import { NoResponse } from "./network-failure.js";
import { Failed } from "./outcome.js";
import { expectJson, IN_FRONT, isProblem, unexpected } from "./replies.js";
import type { Reply, Site } from "./site.js";

const WAKING_STEPS = 4;
const SAY_AFTER_MS = 3_000;
const PAUSE_MS = 1_000;

function redirection(site: Site, location: string): string {
  const { origin } = site.origin;
  const target = URL.canParse(location, origin) ? new URL(location, origin) : site.origin;
  return target.origin !== origin && target.pathname === "/api/health"
    ? `${origin} redirects to ${site.quote(target.origin)}. If that is your site, check that address instead.`
    : `${origin} redirects /api/health elsewhere, which Haricot does not. Check the address, and any sign-in page in front.`;
}

async function whyNotHaricot(site: Site): Promise<string | undefined> {
  const { origin } = site.origin;
  const health = await site.send("/api/health");
  const location = health.headers.get("location");
  if (location !== null) return redirection(site, location);
  // Many servers have such a health route, and none of them should get a password.
  const reply = health.json.status === "ok" ? await site.send("/api/meta") : health;
  const isOurs = reply.headers.get("content-type") === "application/problem+json" && reply.json.type === "about:blank";
  if (Array.isArray(reply.json.resources) || (isOurs && isProblem(reply) && reply.status !== 404)) return undefined;
  return reply.status >= 500
    ? `${origin} answered ${reply.status} in place of Haricot. See the logs of the server and of ${IN_FRONT}.`
    : `${origin} does not answer as Haricot does (${reply.asked} gave ${reply.status}). Check the address.`;
}

/** Ends the check in one sentence unless Haricot answers there. */
export async function findHaricot(site: Site): Promise<void> {
  site.startClock();
  const reason = await whyNotHaricot(site).catch((error: unknown) => {
    if (error instanceof Failed) return error.message;
    throw error;
  });
  if (reason) throw new SetupError(reason);
}

/** A function that waits for a paused cluster may be cut off by its gateway. */
function mayBeWaking(reply: Reply): boolean {
  if (!isProblem(reply)) return reply.status >= 500;
  return reply.status === 503 && reply.headers.has("retry-after") && reply.json.detail !== TABLES_DO_NOT_FIT.text;
}

export async function checkHealth(site: Site, stop: AbortSignal): Promise<string> {
  site.startClock(site.stepSeconds * WAKING_STEPS);
  const { seconds, signal } = site.limit;
  let waited = false;
  const sayWaiting = (): void => {
    if (!waited) log.info(`Waiting up to ${seconds} s for the database, which may be waking from a pause…`);
    waited = true;
  };
  const slow = setTimeout(sayWaiting, SAY_AFTER_MS);
  let last: Reply | undefined;
  try {
    while (mayBeWaking((last = await site.send("/api/health?deep=true", {}, stop)))) {
      sayWaiting();
      await sleep(PAUSE_MS);
    }
  } catch (error) {
    if (!(error instanceof NoResponse && signal.aborted && last)) throw error;
    const cause = isProblem(last) ? "The server's log says why." : unexpected(site, last).message;
    throw new Failed(`The database did not answer within ${seconds} s. ${cause}`);
  } finally {
    clearTimeout(slow);
  }
  expectJson(site, last, "status");
  return `The database answers${waited ? " after a wait" : ""}, and its tables fit the code.`;
}
