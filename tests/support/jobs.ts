import type { Runtime } from "../../engine/http/runtime.js";
import type { Outcome } from "../../engine/jobs/outcomes.js";
import { Worker, type WorkerOptions } from "../../engine/jobs/worker.js";
import { systemContext } from "../../engine/records/context.js";
import type { Api } from "./api.js";

/** `startApi` has no worker. This runs what is due, or would be `aheadMs` from now, and gives how each attempt ended. */
export async function runJobs({ runtime }: { runtime: Runtime }, options: WorkerOptions = {}): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  await new Worker(runtime, { ...options, onOutcome: (outcome) => outcomes.push(outcome) }).work();
  return outcomes;
}

/** `records`, `enqueue` and `mail`, as a job has them. */
export const contextOf = ({ runtime }: { runtime: Runtime }) =>
  runtime.engine.container.outsideRequest(systemContext(runtime));

export async function jobRows(api: Pick<Api, "run">) {
  const counts = ["id", "attempts", "failures", "losses"].map((name) => `concat(${name}, '') as c_${name}`).join(", ");
  const rows = (await api.run(`select ${counts}, name, state, payload, error from haricot_job order by id`)) as any[];
  return rows.map(([id, attempts, failures, losses, name, state, payload, error]) => ({
    id,
    name,
    state,
    attempts: Number(attempts),
    failures: Number(failures),
    losses: Number(losses),
    payload,
    error,
  }));
}
