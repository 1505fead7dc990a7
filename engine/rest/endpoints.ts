import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Endpoints } from "../http/endpoint.js";
import { type HttpResponse, json } from "../http/messages.js";
import { isObject } from "../model/is-object.js";
import { apiError, msg } from "../model/message.js";
import { runBatch } from "../records/write/batch.js";
import { find } from "./find.js";
import { health } from "./health.js";
import { readQuery } from "./query.js";
import { RESOURCE_ENDPOINTS } from "./resource-endpoints.js";

async function batch({ context, request }: Call): Promise<HttpResponse> {
  readQuery(request.query, []);
  const body = await readBody(request);
  if (!isObject(body) || Object.keys(body).join() !== "operations") {
    throw apiError("BAD_REQUEST", msg`batch.badBody: The body must be {"operations": […]}, and nothing else.`);
  }
  return json(200, await runBatch(context, body.operations));
}

export const CORE_ENDPOINTS = {
  meta: { method: "GET", path: "/meta", respond: async (call) => (await import("./meta.js")).meta(call) },
  find: { method: "GET", path: "/-/records", respond: find },
  health: { method: "GET", path: "/health", anonymous: true, respond: health },
  batch: { method: "POST", path: "/batch", takesKey: true, respond: batch },
  ...RESOURCE_ENDPOINTS,
} satisfies Endpoints;
