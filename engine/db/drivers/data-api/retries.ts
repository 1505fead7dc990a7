import { setTimeout as sleep } from "node:timers/promises";
import type { DataApiSettings } from "../../../config/settings.js";
import { DatabaseError } from "../../database-error.js";
import type { Dialect } from "../../dialects/dialect.js";
import { NotReady, setbackOf, stillWaking, toDatabaseError } from "./failures.js";

const ATTEMPTS = 3;
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1_000;

/** Sends one call again for as long as that is safe and may help. `stop` ends a pause, and with it the retries. */
export async function withRetries<T>(
  { settings, dialect }: { readonly settings: DataApiSettings; readonly dialect: Dialect },
  repeatable: boolean,
  stop: AbortSignal | undefined,
  attempt: () => Promise<T>,
): Promise<T> {
  const deadline = Date.now() + settings.resumeTimeoutMs;
  let attempts = 0;
  let isWaking = false;
  for (let backoffMs = FIRST_PAUSE_MS; ; backoffMs = Math.min(backoffMs * 2, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof DatabaseError) throw error;
      const setback = setbackOf(error);
      const isSafe = setback !== undefined && (setback !== "interrupted" || repeatable);
      isWaking ||= setback === "resuming";
      // A cluster that has begun to wake goes on to fail calls in other ways, until it is up.
      const failure = isWaking && isSafe ? stillWaking(error) : toDatabaseError(error, dialect);
      const passesWithTime =
        setback === "throttled" ||
        (isSafe && isWaking) ||
        (settings.mayBeNew && (isSafe || failure instanceof NotReady));

      let pauseMs = backoffMs * (0.5 + Math.random() / 2);
      const msLeft = deadline - Date.now();
      if (passesWithTime && msLeft > 0) pauseMs = Math.min(pauseMs, msLeft);
      else if (!isSafe || isWaking || ++attempts >= ATTEMPTS) throw failure;
      await sleep(pauseMs, undefined, { signal: stop }).catch(() => Promise.reject(failure));
    }
  }
}
