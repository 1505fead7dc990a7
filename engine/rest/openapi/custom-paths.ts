// Hand-written routes.
import { camelCase } from "change-case";
import type { Route } from "../../app/route.js";
import type { Json } from "../../http/feature.js";
import { toGrants } from "../../model/rules.js";
import type { Paths } from "./examples.js";
import { body, inPath, response, tagged, use } from "./operation.js";

const PARAMETER = /\{(\w+)\}/g;
const UNDESCRIBED = { "2XX": { description: "Done.", content: { "*/*": { schema: {} } } } };

/** OpenAPI takes two paths that differ only in their parameters' names for one, so the first spelling is kept. */
export function templateAmong(paths: Paths, own: string): string {
  return Object.keys(paths).find((other) => other.replace(PARAMETER, "{}") === own.replace(PARAMETER, "{}")) ?? own;
}

function unusedId(paths: Paths, { method, path }: Route): string {
  const operations = Object.values(paths).flatMap((item) => Object.values(item) as (Json | undefined)[]);
  const taken = new Set(operations.map((operation) => operation?.operationId));
  const wanted = camelCase(`${method} ${path}`);
  let id = wanted;
  for (let number = 2; taken.has(id); number++) id = `${wanted}${number}`;
  return id;
}

export function customOperation(paths: Paths, route: Route, template: string): Json {
  const { method, path, access, summary = `${method} ${path}`, returns, status = 200 } = route;
  return tagged("Custom routes")(unusedId(paths, route), summary, toGrants(access), {
    parameters: [
      ...[...template.matchAll(PARAMETER)].map(([, name = ""]) => inPath(name)),
      ...(method === "GET" ? [] : use("Idempotency-Key")),
    ],
    requestBody: route.body && body(route.body),
    responses: returns ? { [status]: response("Done.", returns) } : UNDESCRIBED,
  });
}
