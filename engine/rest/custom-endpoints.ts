import { Reply, type Route } from "../app/route.js";
import { readBody } from "../http/body.js";
import type { Endpoint } from "../http/endpoint.js";
import { type HttpResponse, json, noContent } from "../http/messages.js";
import { TextValue } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import { msg } from "../model/message.js";
import { toGrants } from "../model/rules.js";
import { passes, accessDenied } from "../records/plan/access.js";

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
  const all = { "content-type": "text/plain; charset=utf-8", ...Object.fromEntries(named) };
  return { status, body: result.body, headers: all };
}

export function customEndpoint({ method, path, access, status, handle }: Route): Endpoint {
  const grants = toGrants(access);
  return {
    method,
    path,
    takesKey: method !== "GET",
    async respond({ user, records, service, enqueue, mail, request }, params) {
      if (!passes({ user }, grants))
        throw accessDenied({ user }, msg`action.useRoute: use ${{ method }} /api${{ path }}`);
      const body = plain(await readBody(request));
      const query = new URLSearchParams(request.query);
      return toResponse(await handle({ user, records, service, enqueue, mail, params, body, query }), status);
    },
  };
}
