import type { App } from "../app.js";
import { exchangeEndpoints } from "../exchange/rest/endpoints.js";
import { respondOnce, hasIdempotencyKey } from "../http/idempotency-key.js";
import { json } from "../http/messages.js";
import { liveEndpoints, socketAddress } from "../live/endpoints.js";
import { AUTH_ENDPOINTS } from "./auth-endpoints.js";
import { BATCH_ENDPOINT } from "./batch-endpoint.js";
import { CHECK_ENDPOINTS } from "./check-endpoints.js";
import { customEndpoint } from "./custom-endpoints.js";
import { deleteEndpoints } from "./delete-endpoints.js";
import { describeFor } from "./describe.js";
import type { Endpoint } from "./endpoint.js";
import { FILE_ENDPOINTS, UPLOAD_ENDPOINT, WITHDRAW_ENDPOINT } from "./file-endpoints.js";
import { findEndpoint } from "./find-endpoint.js";
import { healthEndpoint } from "./health-endpoint.js";
import { historyEndpoints, LOG_ENDPOINT } from "./history-endpoints.js";
import { PREFERENCE_ENDPOINTS } from "./preference-endpoints.js";
import { resourceEndpoints } from "./resource-endpoints.js";
import { Router } from "./router.js";
import { SETTLE_ENDPOINT } from "./settle-endpoint.js";

/** Not for the accounts' own routes, whose answers hold tokens that are never stored. */
function takingKey(endpoint: Endpoint): Endpoint {
  if (endpoint.method === "GET") return endpoint;
  const { respond } = endpoint;
  return {
    ...endpoint,
    respond: (call, parameters) =>
      hasIdempotencyKey(call) ? respondOnce(call, async () => respond(call, parameters)) : respond(call, parameters),
  };
}

export function createRestApi(app: App, referencePage: Endpoint["respond"]): Router {
  let openApi: Promise<object> | undefined;
  const subscriptionsUrl = socketAddress(app);
  return new Router([
    healthEndpoint(),
    ...AUTH_ENDPOINTS,
    {
      method: "GET",
      path: "/meta",
      respond: (call) =>
        json(200, {
          ...describeFor(call.context.caller, app, call.runtime.settings),
          subscriptionsUrl: subscriptionsUrl(call),
        }),
    },
    { method: "GET", path: "/docs", anonymous: true, respond: referencePage },
    {
      method: "GET",
      path: "/openapi.json",
      anonymous: true,
      respond: async () =>
        json(200, await (openApi ??= import("./openapi/document.js").then((module) => module.openApiDocument(app)))),
    },
    LOG_ENDPOINT,
    ...app.model.resources.flatMap(exchangeEndpoints),
    ...FILE_ENDPOINTS,
    WITHDRAW_ENDPOINT,
    SETTLE_ENDPOINT,
    ...CHECK_ENDPOINTS,
    findEndpoint(app),
    ...liveEndpoints(app),
    ...[
      ...PREFERENCE_ENDPOINTS,
      BATCH_ENDPOINT,
      UPLOAD_ENDPOINT,
      ...app.routes.map(customEndpoint),
      ...app.model.resources.flatMap((resource) => [...resourceEndpoints(resource), ...historyEndpoints(resource)]),
    ].map(takingKey),
    ...deleteEndpoints(app),
  ]);
}
