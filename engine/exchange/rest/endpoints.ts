// The routes alone. What answers them is loaded on first use.
import type { ResourceModel } from "../../model/model.js";
import type { Endpoint } from "../../rest/endpoint.js";

const imports = () => import("./answer-import.js");

/** They come before the resource's own, whose `/:id` would match. An import takes its Idempotency-Key itself. */
export function exchangeEndpoints(resource: ResourceModel): Endpoint[] {
  const at = (suffix: string): string => `/${resource.path}/${suffix}`;
  return [
    {
      method: "GET",
      path: at("export"),
      isTransfer: true,
      respond: async (call) => (await import("./answer-export.js")).answerExport(call, resource),
    },
    {
      method: "POST",
      path: at("import"),
      isTransfer: true,
      respond: async (call) => (await imports()).answerImport(call, resource, "import"),
    },
    {
      method: "POST",
      path: at("import/preview"),
      isTransfer: true,
      respond: async (call) => (await imports()).answerImport(call, resource, "preview"),
    },
    {
      method: "POST",
      path: at("import/uploads"),
      respond: async (call) => (await imports()).answerUpload(call, resource),
    },
    ...["import/status", "export/status"].map((suffix): Endpoint => ({
      method: "GET",
      path: at(suffix),
      anonymous: true,
      respond: async (call) => (await import("./jobs.js")).answerStatus(call),
    })),
  ];
}
