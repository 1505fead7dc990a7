// The change log, going back in it, and what a delete would take away.
import type { Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import { deleted, deleteDryRun, history, log, restore, revert } from "./rest.js";

const READ = { method: "GET", overridable: true } as const;
const WRITE = { method: "POST", overridable: true, takesKey: true } as const;

export const HISTORY_ENDPOINTS = {
  log: { method: "GET", path: "/history", respond: log },
  deleteDryRun: { ...READ, path: "/-/dry-run/delete/:resource", respond: deleteDryRun },
  deleted: { ...READ, path: "/-/deleted/:resource", respond: deleted },
  history: { ...READ, path: "/:resource/:id/history", respond: history },
  revert: { ...WRITE, path: "/:resource/:id/revert", respond: revert },
  restore: { ...WRITE, path: "/:resource/:id/restore", respond: restore },
} satisfies Endpoints;

export const HISTORY: Feature = {
  endpoints: HISTORY_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./graphql.js"),
};
