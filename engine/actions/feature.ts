// The routes and mutations that run an action on one record.
import type { Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";

export const ACTION_ENDPOINTS = {
  run: {
    method: "POST",
    path: "/:resource/:id/actions/:action",
    overridable: true,
    takesKey: true,
    respond: async (call, parameters) => (await import("./rest.js")).respondToAction(call, parameters),
  },
} satisfies Endpoints;

export const RECORD_ACTIONS: Feature = {
  isUsedBy: ({ model }) => model.resources.some(({ actions }) => actions.size > 0),
  endpoints: ACTION_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: async (app) => (await import("./graphql.js")).moduleFor(app),
};
