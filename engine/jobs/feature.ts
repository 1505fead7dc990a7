import type { Method } from "../app/route.js";
import type { Endpoint, Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import type * as Rest from "./manage/rest.js";
import { JOB_TABLE, SCHEDULE_TABLE } from "./tables.js";

const endpoint = (method: Method, path: string, name: keyof typeof Rest): Endpoint => ({
  method,
  path,
  overridable: true,
  takesKey: method !== "GET",
  respond: async (call, parameters) => (await import("./manage/rest.js"))[name](call, parameters),
});

export const JOB_ENDPOINTS = {
  list: endpoint("GET", "/-/jobs", "list"),
  summary: endpoint("GET", "/-/jobs/summary", "summary"),
  retryFailed: endpoint("POST", "/-/jobs/retry", "retryFailed"),
  read: endpoint("GET", "/-/jobs/:id", "read"),
  remove: endpoint("DELETE", "/-/jobs/:id", "remove"),
  retry: endpoint("POST", "/-/jobs/:id/retry", "retry"),
  run: endpoint("POST", "/-/jobs/:id/run", "run"),
  schedules: endpoint("GET", "/-/schedules", "schedules"),
  runScheduled: endpoint("POST", "/-/schedules/:name/run", "runScheduled"),
} satisfies Endpoints;

/** Every application has the table and the endpoints, since any hook or route may send mail. */
export const JOBS: Feature = {
  tables: [JOB_TABLE],
  endpoints: JOB_ENDPOINTS,
  isDescribedFor: ({ jobs, webhooks }) => jobs.length > 0 || webhooks === true,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./manage/graphql.js"),
  adminPage: { name: "jobs", isOffered: async (call) => (await import("./manage/has-jobs.js")).hasJobs(call) },
};

export const SCHEDULES: Feature = {
  isUsedBy: ({ jobs }) => jobs.some(({ schedule }) => schedule !== undefined),
  tables: [SCHEDULE_TABLE],
};
