// Every instance has a pool of its own, so the way to cap connections is to cap instances.
import { SetupError } from "../../engine/model/errors.js";
import type { StackFunction } from "./functions.js";
import type { StackPlan } from "./plan.js";

/** The worker runs several jobs at a time, and renews their leases beside them. */
const LEAST_WORKER_POOL = 4;

/** In whole pools of the other functions. */
export const workerPoolSize = (each: number): number => each * Math.ceil(LEAST_WORKER_POOL / each);

/** By the functions' keys. Empty where connections are not limited. */
export function instancesWithin(
  { database: { connections }, parameters, appFunctions }: StackPlan,
  functions: readonly StackFunction[],
): Record<string, number> {
  if (!connections) return {};
  // One pool is the migration's.
  const all = Math.floor(connections.total / connections.each) - 1;
  const share = (parts: number): number => Math.max(1, Math.floor(all / parts));
  const instances: Record<string, number> = {};
  let serving = all;
  for (const { key, kind, config } of functions) {
    const pools = kind === "worker" ? workerPoolSize(connections.each) / connections.each : 1;
    if (kind === "live") instances[key] = share(3);
    if (kind === "exchange") instances[key] = share(10);
    if (kind === "app") instances[key] = config.reservedConcurrency ?? share(10 * appFunctions.length);
    if (kind === "worker")
      instances[key] = config.reservedConcurrency ?? Math.min(parameters.workers, share(5 * pools));
    serving -= (instances[key] ?? 0) * pools;
  }
  if (serving < 2) throw new SetupError(`maxConnections must be at least ${all - serving + 3} times DB_POOL_SIZE.`);
  return { ...instances, rest: Math.ceil(serving / 2), graphql: Math.floor(serving / 2) };
}
