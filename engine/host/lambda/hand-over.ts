import type { Environment } from "../../config/settings.js";
import type { Runtime } from "../../http/runtime.js";

/** The address at which Lambda invokes the exchange function. The stack sets it. */
export const EXCHANGE_VARIABLE = "HARICOT_EXCHANGE_URL";

/** Undefined in a stack without the exchange function. */
export function handOverIn(env: Environment): Runtime["handOver"] {
  const url = env[EXCHANGE_VARIABLE];
  return url ? async (job) => (await import("./queue-event.js")).queueEvent(url, job, env) : undefined;
}
