import type { Endpoint } from "../http/endpoint.js";
import { json } from "../http/messages.js";
import type { Runtime } from "../http/runtime.js";
import { customEndpoint } from "./custom-endpoints.js";
import { Router } from "./router.js";

export function createRestApi({ app, features }: Runtime, referencePage: Endpoint["respond"]): Router {
  const builtIn = features.flatMap(({ endpoints = {} }) => Object.values(endpoints));
  const describe = async (): Promise<object> => (await import("./openapi/document.js")).openApiDocument(app, features);
  let document: Promise<object> | undefined;
  const open = { method: "GET", anonymous: true } as const;
  const endpoints = [
    ...builtIn.filter(({ overridable }) => !overridable),
    { ...open, path: "/docs", respond: referencePage },
    { ...open, path: "/openapi.json", respond: async () => json(200, await (document ??= describe())) },
    ...app.routes.map(customEndpoint),
    ...builtIn.filter(({ overridable }) => overridable),
  ];
  return new Router(endpoints, app.model);
}
