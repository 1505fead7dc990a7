// Import and export. The code behind the endpoints is loaded on first use.
import type { Endpoint, Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import { onResource } from "../rest/resource-at.js";

const imports = () => import("./rest/import-response.js");

const exportFile = onResource(async (resource, call) =>
  (await import("./rest/export-response.js")).respondToExport(resource, call),
);
const importFile = onResource(async (resource, call) => (await imports()).respondToImport(resource, call, "import"));
const preview = onResource(async (resource, call) => (await imports()).respondToImport(resource, call, "preview"));
const upload = onResource(async (resource, call) => (await imports()).respondToUpload(resource, call));
const status: Endpoint["respond"] = async (call) => (await import("./rest/jobs.js")).respondWithStatus(call);

const SENDS_FILE = { method: "POST", isTransfer: true } as const;

/** An import takes its Idempotency-Key itself. */
export const EXCHANGE_ENDPOINTS = {
  export: { method: "GET", path: "/:resource/export", isTransfer: true, respond: exportFile },
  exportStatus: { method: "GET", path: "/:resource/export/status", anonymous: true, respond: status },
  import: { ...SENDS_FILE, path: "/:resource/import", respond: importFile },
  preview: { ...SENDS_FILE, path: "/:resource/import/preview", undocumented: true, respond: preview },
  upload: { method: "POST", path: "/:resource/import/uploads", respond: upload },
  importStatus: { method: "GET", path: "/:resource/import/status", anonymous: true, respond: status },
} satisfies Endpoints;

export const EXCHANGE: Feature = { endpoints: EXCHANGE_ENDPOINTS, openApi: () => import("./openapi.js") };
