import type { App } from "../../app.js";
import type { Endpoint } from "../../http/endpoint.js";
import {
  type Feature,
  featuresDescribedFor,
  type Json,
  type OpenApiModule,
  type Operation,
} from "../../http/feature.js";
import { ERROR_STATUS } from "../../model/errors.js";
import type { ResourceModel } from "../../model/model.js";
import { customOperation, templateAmong } from "./custom-paths.js";
import { type Paths, withExamples } from "./examples.js";
import type { NamedSchemas } from "./input-schema.js";
import { INTEGER, mapOf, OBJECT, objectOf, oneOf, TEXT } from "./json-schema.js";
import { inPath, use } from "./operation.js";
import { PARAMETERS } from "./parameters.js";
import { postedReadPaths } from "./posted-read-paths.js";
import { BATCH_OPERATION, resourceSchemas } from "./resource-schemas.js";

type Described = readonly [Endpoint, Operation];

const PROBLEM = { $ref: "#/components/responses/Problem" };

const merged = (parts: readonly (Json | undefined)[]): Json => Object.assign({}, ...parts) as Json;
const templateOf = (path: string): string => path.replace(/:(\w+)/g, "{$1}");

const ESCAPED_IDS =
  "An id that is empty, `.` or `..`, or the name of a route such as `groups`, takes two segments: `-/~`, and then the id " +
  "percent-encoded, `~` too, with `~` in place of each `%`. Any id may be written so: `A/7` is `-/~A~2F7`.";

const TENANT_PARAMETER = {
  name: "Haricot-Tenant",
  in: "header",
  description:
    "The id of the tenant to act in, URL-encoded, for an administrator who has none. Anyone else may name only their own.",
  schema: TEXT,
};

function idParameter({ key: { type } }: ResourceModel): Json {
  const mayNeedEscape = type.operators.includes("contains");
  return { ...inPath("id", type.jsonSchema), ...(mayNeedEscape && { description: ESCAPED_IDS }) };
}

function problemResponse(moreMembers: Json): Json {
  const members = {
    type: TEXT,
    title: TEXT,
    status: INTEGER,
    code: oneOf(...Object.keys(ERROR_STATUS)),
    detail: TEXT,
    errors: { ...mapOf(TEXT), description: "Messages by field or parameter." },
    ...moreMembers,
    operation: { ...INTEGER, description: "In a batch: the position of the operation that was refused." },
    current: { ...OBJECT, description: "With STALE: the record as it is now." },
  };
  const schema = objectOf(members, ["title", "status", "code", "detail"]);
  return { description: "A refusal or a failure (RFC 9457).", content: { "application/problem+json": { schema } } };
}

function describedIn({ endpoints = {} }: Feature, module?: OpenApiModule): Described[] {
  return Object.entries(endpoints).flatMap(([name, endpoint]): Described[] => {
    if (endpoint.undocumented) return [];
    const operation = module?.operations[name];
    if (operation) return [[endpoint, operation]];
    throw new Error(`${endpoint.method} ${endpoint.path} has no OpenAPI operation, and is not marked undocumented.`);
  });
}

/** Adds to `named` the schemas that the routes' inputs refer to. */
function pathsOf({ model, routes }: App, described: readonly Described[], named: NamedSchemas): Paths {
  const paths: Record<string, Json> = {};
  const add = (method: string, template: string, operation: Json, shared?: Json): void => {
    const responses = { ...(operation.responses as Json), "4XX": PROBLEM, "5XX": PROBLEM };
    const parameters = model.accounts?.tenant && {
      parameters: [...((operation.parameters ?? []) as Json[]), ...use("Haricot-Tenant")],
    };
    paths[template] = {
      ...shared,
      ...paths[template],
      [method.toLowerCase()]: { ...operation, ...parameters, responses },
    };
  };
  for (const [{ method, path }, operation] of described)
    if (typeof operation !== "function") add(method, templateOf(path), operation);
  for (const resource of model.resources) {
    for (const [{ method, path }, describe] of described) {
      const operation = typeof describe === "function" && describe(resource);
      if (!operation) continue;
      const shared = path.includes(":id") ? { parameters: [idParameter(resource)] } : {};
      // One with `:action` in its path gives an operation for each action, by name.
      const byAction = Object.entries(path.includes(":action") ? operation : { "": operation });
      for (const [name, one] of byAction)
        add(method, templateOf(path.replace(":resource", resource.path).replace(":action", name)), one as Json, shared);
    }
  }
  Object.assign(paths, postedReadPaths(paths));
  for (const route of routes) {
    const template = templateAmong(paths, templateOf(route.path));
    add(route.method, template, customOperation(paths, route, template, named));
  }
  return withExamples(paths, model.resources, named);
}

export async function openApiDocument(app: App, allFeatures: readonly Feature[]): Promise<Json> {
  const features = featuresDescribedFor(app, allFeatures);
  const modules: (OpenApiModule | undefined)[] = [];
  // One at a time, since Node's vm modules fail where two imports at once share a module that is not loaded yet.
  for (const { openApi } of features) modules.push(await openApi?.(app));
  const described = features.flatMap((feature, position) => describedIn(feature, modules[position]));
  const all = (part: "schemas" | "securitySchemes" | "problemMembers"): Json =>
    merged(modules.map((one) => one?.[part]));
  const schemas = [all("schemas"), { BatchOperation: BATCH_OPERATION }, ...app.model.resources.map(resourceSchemas)];
  const description = modules.flatMap((one) => one?.introduction ?? []).join("\n\n");
  const named: NamedSchemas = {};
  const paths = pathsOf(app, described, named);
  return {
    openapi: "3.1.0",
    info: { title: app.name, version: "1", description },
    servers: [{ url: "/api" }],
    paths,
    components: {
      schemas: merged([...schemas, named]),
      parameters: app.model.accounts?.tenant ? { ...PARAMETERS, "Haricot-Tenant": TENANT_PARAMETER } : PARAMETERS,
      responses: { Problem: problemResponse(all("problemMembers")) },
      securitySchemes: all("securitySchemes"),
    },
  };
}
