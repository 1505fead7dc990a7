import type { Call } from "../http/call.js";
import { type HttpResponse, json } from "../http/messages.js";
import { adminPagesFor } from "./admin-pages.js";
import { describeFor } from "./describe.js";
import { routeWordsOf } from "./route-words.js";

export async function meta(call: Call): Promise<HttpResponse> {
  const { app, settings, features } = call.runtime;
  const added = features.map((feature) => feature.meta?.(call));
  const described = describeFor(call.context.caller, app, settings);
  const routeWords = [...new Set(described.resources.flatMap(({ path }) => routeWordsOf(call.runtime, path)))];
  return json(200, Object.assign(described, { routeWords, adminPages: await adminPagesFor(call) }, ...added));
}
