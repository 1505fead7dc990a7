// Actions on many records and on a resource, and the runs of those that go on as jobs.
import { overridableEndpoints, type Endpoints } from "../../http/endpoint.js";
import type { Feature } from "../../http/feature.js";
import type { JobKind } from "../../http/job-kind.js";
import type { Runtime } from "../../http/runtime.js";
import { mayRunAsJob } from "../../model/actions.js";
import { msg } from "../../model/message.js";
import { BACKGROUND_MS, bulkActionsOf, EACH_JOB, ONCE_JOB } from "./kinds.js";
import { PART_TABLE, RUN_TABLE } from "./tables.js";

const endpoint = overridableEndpoints(() => import("./rest.js"));

/** It sees to its Idempotency-Key itself, since a run is more than one transaction. */
export const START_ENDPOINTS = { start: endpoint("POST", "/:resource/actions/:action", "start") } satisfies Endpoints;

export const RUN_ENDPOINTS = {
  list: endpoint("GET", "/-/action-runs", "list"),
  read: endpoint("GET", "/-/action-runs/:id", "read"),
  stop: endpoint("POST", "/-/action-runs/:id/stop", "stop"),
  file: { ...endpoint("GET", "/-/action-runs/:id/file", "file"), isTransfer: true },
} satisfies Endpoints;

/** Their own retries are for faults of the database. A run decides for itself when it has failed. */
function jobKinds(runtime: Runtime): JobKind[] {
  const load = () => import("./jobs.js");
  const { database } = runtime.settings;
  const common = {
    retries: 100,
    delayMs: (failures: number) => Math.min(1_000 * 2 ** failures, 600_000),
    insteadOfDeleting: msg`run.jobIsNeeded: It carries on an action that someone has started. Stop that run instead.`,
  };
  return [
    {
      ...common,
      name: EACH_JOB,
      timeoutMs: 300_000,
      // Each holds a connection nearly all of the time.
      concurrency: database.driver === "tcp" && database.poolSize < 6 ? 1 : 2,
      run: async (payload, attempt) => (await load()).runEach(runtime, payload, attempt),
      tidy: async (context, before) => (await load()).clearOldRuns(context, before),
    },
    {
      ...common,
      name: ONCE_JOB,
      timeoutMs: BACKGROUND_MS + 20_000,
      concurrency: 4,
      run: async (payload, attempt) => (await load()).runOnce(runtime, payload, attempt),
    },
  ];
}

export const BULK_ACTIONS: Feature = {
  isUsedBy: ({ model }) => bulkActionsOf(model).length > 0,
  endpoints: START_ENDPOINTS,
  openApi: async () => (await import("./openapi.js")).STARTS,
  graphql: async (app) => (await import("./graphql.js")).startsOf(app),
};

export const ACTION_RUNS: Feature = {
  isUsedBy: ({ model }) => bulkActionsOf(model).some(mayRunAsJob),
  tables: [RUN_TABLE, PART_TABLE],
  accountTables: [RUN_TABLE],
  jobs: jobKinds,
  endpoints: RUN_ENDPOINTS,
  openApi: async () => (await import("./openapi.js")).RUNS,
  graphql: async () => (await import("./graphql.js")).RUNS,
};
