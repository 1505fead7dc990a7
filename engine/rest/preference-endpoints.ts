import { readBody } from "../http/body.js";
import { json } from "../http/messages.js";
import { readPreferences, writePreferences } from "../records/preferences.js";
import type { Endpoint } from "./endpoint.js";

const path = "/auth/me/preferences";

export const PREFERENCE_ENDPOINTS: readonly Endpoint[] = [
  { method: "GET", path, respond: async ({ context }) => json(200, await readPreferences(context)) },
  ...(["PATCH", "PUT"] as const).map((method): Endpoint => ({
    method,
    path,
    respond: async ({ context, request }) =>
      json(200, await writePreferences(context, await readBody(request), { replace: method === "PUT" })),
  })),
];
