import { Reply, type Route } from "../app/route.js";
import { readBody } from "../http/body.js";
import type { Endpoint } from "../http/endpoint.js";
import { type HttpResponse, json, noContent } from "../http/messages.js";
import { buildRoleGrants } from "../model/build/roles.js";
import { ANY, FUNCTION, type Shapes, soundOptions } from "../model/build/shapes.js";
import { TextValue } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import type { Model } from "../model/model.js";
import { toGrants } from "../model/rules.js";
import { passes, accessDenied } from "../records/plan/access.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const OPTIONS: Shapes<Route> = {
  method: ANY,
  path: ANY,
  access: ANY,
  summary: ANY,
  body: ANY,
  returns: ANY,
  status: ANY,
  handle: FUNCTION,
};

export function routeProblems(model: Model, routes: readonly Route[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  for (const [position, route] of routes.entries()) {
    const { method, path, access, handle } = route;
    const subject = `The route ${method} ${path}`;
    soundOptions(report, subject, route, OPTIONS);
    if (handle === undefined) report(subject, "has nothing to answer with. Give it a handle function.");
    if (!METHODS.includes(method)) report(subject, `has an unknown method. Use one of: ${METHODS.join(", ")}.`);
    if (!/^(\/[\w.-]+)(\/(:\w+|[\w.-]+))*$/.test(path) || /^\/api(\/|$)/.test(path)) {
      report(subject, 'has a path that cannot be served. Write it like "/covers/:name", with no "/api" in front.');
    }
    if (routes.findIndex((other) => other.method === method && other.path === path) < position) {
      report(subject, "is declared twice. Remove one.");
    }
    if (access === undefined) report(subject, "has no rule. Give it access: a role, signedIn or anyone.");
    else buildRoleGrants({ roles: model.roles, report }, subject, access);
  }
  return problems;
}

function plain(value: unknown): unknown {
  if (value instanceof TextValue) return value.text;
  if (Array.isArray(value)) return value.map(plain);
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plain(inner)])) : value;
}

function toResponse(result: unknown, jsonStatus = 200): HttpResponse {
  // It would go out as "{}". The tag spares loading fetch, which the global Response does on first use.
  if (Object.prototype.toString.call(result) === "[object Response]") {
    throw new TypeError("A route cannot return a Response. Return its JSON, or new Reply(body, { status, headers }).");
  }
  if (!(result instanceof Reply)) return result === undefined ? noContent() : json(jsonStatus, result);
  const { status = 200, headers = {} } = result.options;
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
  return {
    status,
    body: result.body,
    headers: { "content-type": "text/plain; charset=utf-8", ...Object.fromEntries(named) },
  };
}

export function customEndpoint({ method, path, access, status, handle }: Route): Endpoint {
  const grants = toGrants(access);
  return {
    method,
    path,
    takesKey: method !== "GET",
    async respond({ user, records, service, request }, params) {
      if (!passes({ user }, grants)) throw accessDenied({ user }, `use ${method} /api${path}`);
      const body = plain(await readBody(request));
      return toResponse(
        await handle({ user, records, service, params, body, query: new URLSearchParams(request.query) }),
        status,
      );
    },
  };
}
