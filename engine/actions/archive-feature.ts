// The short addresses of the two actions that an archive brings.
import type { Endpoint, Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";

function shortAddress(action: "archive" | "unarchive"): Endpoint {
  return {
    method: "POST",
    path: `/:resource/:id/${action}`,
    overridable: true,
    takesKey: true,
    respond: async (call, parameters) =>
      (await import("./rest.js")).respondToArchiving(call, { ...parameters, action }),
  };
}

export const ARCHIVE_ENDPOINTS = {
  archive: shortAddress("archive"),
  unarchive: shortAddress("unarchive"),
} satisfies Endpoints;

export const ARCHIVE: Feature = {
  isUsedBy: ({ model }) => model.resources.some(({ archive, view }) => archive && !view),
  endpoints: ARCHIVE_ENDPOINTS,
  openApi: async () => ({ operations: (await import("./openapi.js")).archiveOperations }),
};
