import type { Environment } from "../../config/settings.js";
import { callAws } from "./call-aws.js";

const TIMEOUT_MS = 5_000;

/** Returns once Lambda has queued the event for the function that `url` invokes. */
export function queueEvent(url: string, event: object, env: Environment, timeoutMs = TIMEOUT_MS): Promise<void> {
  const request = { method: "POST", headers: { "x-amz-invocation-type": "Event" }, body: JSON.stringify(event) };
  return callAws({ service: "Lambda", url, timeoutMs, ...request }, env);
}
