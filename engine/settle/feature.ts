// Tells a client that lost a response what became of its write.
import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import { settle } from "../http/idempotency-key.js";
import { type HttpResponse, json } from "../http/messages.js";
import { unwrapText } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import { apiError, msg } from "../model/message.js";
import { SETTLE_PATH } from "../model/settled.js";
import { accessDenied } from "../records/plan/access.js";

async function respond(call: Call): Promise<HttpResponse> {
  // Guests share their keys, so one could read or withdraw another's write.
  if (!call.user) throw accessDenied({}, msg`action.settle: settle a write`);
  const body = await readBody(call.request);
  const given = isObject(body) && Object.keys(body).length === 1 ? body.key : undefined;
  const key = unwrapText(given);
  if (typeof key !== "string") {
    const message = msg`settle.badBody: The body must be {"key": "…"}, with the write's Idempotency-Key.`;
    throw apiError("BAD_REQUEST", message);
  }
  return json(200, await settle(call, key));
}

export const SETTLE_ENDPOINTS = { settle: { method: "POST", path: SETTLE_PATH, respond } } satisfies Endpoints;

export const SETTLE: Feature = { endpoints: SETTLE_ENDPOINTS, openApi: () => import("./openapi.js") };
