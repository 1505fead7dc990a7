// Hand-written routes.
import { camelCase } from "change-case";
import type { AnyRoute } from "../../app/route.js";
import type { Json } from "../../http/feature.js";
import { toGrants } from "../../model/rules.js";
import { isDeclaredInput } from "../../records/input/declared-input.js";
import type { Paths } from "./examples.js";
import { inputSchema, type NamedSchemas } from "./input-schema.js";
import { OBJECT } from "./json-schema.js";
import { body, inPath, response, tagged, use } from "./operation.js";

const PARAMETER = /\{(\w+)\}/g;
const UNDESCRIBED = { "2XX": { description: "Done.", content: { "*/*": { schema: {} } } } };

/** OpenAPI takes two paths that differ only in their parameters' names for one, so the first spelling is kept. */
export function templateAmong(paths: Paths, own: string): string {
  return Object.keys(paths).find((other) => other.replace(PARAMETER, "{}") === own.replace(PARAMETER, "{}")) ?? own;
}

function unusedId(paths: Paths, { method, path }: AnyRoute): string {
  const operations = Object.values(paths).flatMap((item) => Object.values(item) as (Json | undefined)[]);
  const taken = new Set(operations.map((operation) => operation?.operationId));
  const wanted = camelCase(`${method} ${path}`);
  let id = wanted;
  for (let number = 2; taken.has(id); number++) id = `${wanted}${number}`;
  return id;
}

function queryParameters(schema: Json): Json[] {
  const { properties, required = [] } = schema as { properties?: Record<string, Json>; required?: string[] };
  // In this style an object stands for parameters of any names.
  if (!properties)
    return [{ name: "query", in: "query", style: "form", explode: true, schema: { ...OBJECT, ...schema } }];
  return Object.entries(properties).map(([name, own]) => ({
    name,
    in: "query",
    description: own.description,
    required: required.includes(name),
    ...(own.type === "object" && { style: "deepObject", explode: true }),
    schema: own,
  }));
}

export function customOperation(paths: Paths, route: AnyRoute, template: string, named: NamedSchemas): Json {
  const { method, path, access, summary = `${method} ${path}`, returns, status = 200, query, body: declared } = route;
  const id = unusedId(paths, route);
  return tagged("Custom routes")(id, summary, toGrants(access), {
    parameters: [
      ...[...template.matchAll(PARAMETER)].map(([, name = ""]) => inPath(name)),
      ...(query ? queryParameters(inputSchema(query, `${id}.query`, named)) : []),
      ...(method === "GET" ? [] : use("Idempotency-Key")),
    ],
    requestBody: declared && body(isDeclaredInput(declared) ? inputSchema(declared, `${id}.body`, named) : declared),
    responses: returns ? { [status]: response("Done.", returns) } : UNDESCRIBED,
  });
}
