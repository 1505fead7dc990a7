import type { Runtime } from "../http/runtime.js";

const known = new WeakMap<Runtime["app"], Map<string, readonly string[]>>();

function findRouteWords({ app, features }: Runtime, resourcePath: string): string[] {
  const routes = [...features.flatMap(({ endpoints = {} }) => Object.values(endpoints)), ...app.routes];
  const words = routes.flatMap(({ path }) => {
    const [, first, second = ":"] = path.split("/");
    return (first === ":resource" || first === resourcePath) && !second.startsWith(":") ? second : [];
  });
  return [...new Set(words)];
}

/** The words that routes, the application's too, have where this resource's id would stand: `groups`, `export`. */
export function routeWordsOf(runtime: Runtime, resourcePath: string): readonly string[] {
  const byResource = known.get(runtime.app) ?? new Map<string, readonly string[]>();
  const words = byResource.get(resourcePath) ?? findRouteWords(runtime, resourcePath);
  known.set(runtime.app, byResource.set(resourcePath, words));
  return words;
}
