// The change log, going back in it, and what a delete would take away.
import type { Endpoint, Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import type * as Rest from "./rest.js";

function onDemand(name: keyof typeof Rest): Endpoint["respond"] {
  return async (call, parameters) => (await import("./rest.js"))[name](call, parameters);
}

const READ = { method: "GET", overridable: true } as const;
const WRITE = { method: "POST", overridable: true, takesKey: true } as const;

export const HISTORY_ENDPOINTS = {
  log: { method: "GET", path: "/history", respond: onDemand("log") },
  deleteDryRun: { ...READ, path: "/-/dry-run/delete/:resource", respond: onDemand("deleteDryRun") },
  deleted: { ...READ, path: "/-/deleted/:resource", respond: onDemand("deleted") },
  history: { ...READ, path: "/:resource/:id/history", respond: onDemand("history") },
  revert: { ...WRITE, path: "/:resource/:id/revert", respond: onDemand("revert") },
  restore: { ...WRITE, path: "/:resource/:id/restore", respond: onDemand("restore") },
} satisfies Endpoints;

export const HISTORY: Feature = {
  endpoints: HISTORY_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./graphql.js"),
};
