import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Endpoints } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import { type HttpResponse, json } from "../http/messages.js";
import { PREFERENCE_TABLE, preferenceGuard, readPreferences, writePreferences } from "./store.js";

const path = "/auth/me/preferences";

async function write({ context, request }: Call): Promise<HttpResponse> {
  return json(200, await writePreferences(context, await readBody(request), { replace: request.method === "PUT" }));
}

export const PREFERENCE_ENDPOINTS = {
  read: { method: "GET", path, respond: async ({ context }) => json(200, await readPreferences(context)) },
  set: { method: "PATCH", path, takesKey: true, respond: write },
  replace: { method: "PUT", path, takesKey: true, respond: write },
} satisfies Endpoints;

export const PREFERENCES: Feature = {
  tables: [PREFERENCE_TABLE],
  writeSteps: ({ app: { model } }) => (model.accounts ? [preferenceGuard(model.accounts)] : []),
  endpoints: PREFERENCE_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./graphql.js"),
};
