import type { Call } from "../http/call.js";
import type { Endpoint, PathParameters } from "../http/endpoint.js";
import { hasIdempotencyKey, respondOnce } from "../http/idempotency-key.js";
import type { HttpResponse } from "../http/messages.js";
import { methodNotAllowed } from "../http/problem.js";
import { apiError, type Message, msg, sentences } from "../model/message.js";
import type { Model } from "../model/model.js";
import { POSTED_READ } from "../model/posted-read.js";
import { quote, suggestion } from "../model/suggest.js";
import { addressHint } from "./address-hints.js";
import type { ApiPath } from "./api-path.js";

interface CompiledRoute {
  readonly endpoint: Endpoint;
  readonly pattern: readonly string[];
  /** With the resource's own name, like `/api/items/:id`. */
  readonly template: string;
}

function match(pattern: readonly string[], { segments, hasEscapedId }: ApiPath): PathParameters | undefined {
  if (pattern.length !== segments.length) return undefined;
  const parameters: Record<string, string> = {};
  for (const [position, part] of pattern.entries()) {
    const segment = segments[position] ?? "";
    if (part.startsWith(":")) parameters[part.slice(1)] = segment;
    else if (part !== segment || (hasEscapedId && position === 1)) return undefined;
  }
  return parameters;
}

/** Finds the first endpoint that fits. The first segment of a path narrows the search to a few. */
export class Router {
  readonly #byFirstSegment = new Map<string, CompiledRoute[]>();

  constructor(
    endpoints: readonly Endpoint[],
    private readonly model: Model,
  ) {
    for (const endpoint of endpoints) {
      const pattern = endpoint.path.split("/").slice(1);
      const [first = "", ...rest] = pattern;
      for (const segment of first === ":resource" ? model.byPath.keys() : [first]) {
        const route = { endpoint, pattern, template: ["/api", segment, ...rest].join("/") };
        this.#byFirstSegment.set(segment, [...(this.#byFirstSegment.get(segment) ?? []), route]);
      }
    }
  }

  #has(first: string, second: string): boolean {
    return this.#byFirstSegment.get(first)?.some(({ pattern }) => pattern[1] === second) ?? false;
  }

  #nearest([first = "", second]: readonly string[]): Message | undefined {
    if (first === "-" && second === "webhooks" && !this.#has("-", second))
      return msg`hint.webhooks: Webhooks are off. Add webhooks: true to defineApp.`;
    if (this.#byFirstSegment.has(first)) return undefined;
    if (first === "graphql") return msg`hint.graphql: GraphQL is at /graphql.`;
    if (this.#has("auth", first)) return msg`hint.didYouMean: Did you mean "${{ name: `auth/${first}` }}"?`;
    return suggestion(first, this.#byFirstSegment.keys());
  }

  methodsAt(path: ApiPath): string[] {
    const routes = this.#byFirstSegment.get(path.segments[0] ?? "") ?? [];
    return [...new Set(routes.flatMap(({ endpoint, pattern }) => (match(pattern, path) ? endpoint.method : [])))];
  }

  async respond(call: Call, path: ApiPath): Promise<HttpResponse> {
    const { segments } = path;
    const method = call.request.method === "HEAD" ? "GET" : call.request.method;
    const [first = ""] = segments;
    const routes = this.#byFirstSegment.get(first);
    for (const { endpoint, pattern, template } of routes ?? []) {
      const parameters = endpoint.method === method && match(pattern, path);
      if (!parameters) continue;
      call.log.route = template;
      if (!endpoint.anonymous) await call.identity.identify();
      if (endpoint.isTransfer) call.limits.allowLongWork(call.runtime.settings.transferTimeoutMs);
      if (method !== "GET" && !endpoint.allowsReadOnly) call.refuseIfReadOnly();
      if (endpoint.takesKey && hasIdempotencyKey(call))
        return respondOnce(call, async () => endpoint.respond(call, parameters));
      return endpoint.respond(call, parameters);
    }
    const allowed = this.methodsAt(path);
    const meant = allowed.includes("POST") ? undefined : addressHint(this.model, segments);
    if (allowed.length > 0) return methodNotAllowed(allowed, meant);
    if (method !== "POST" && `/${segments.slice(0, 2).join("/")}` === POSTED_READ) return methodNotAllowed(["POST"]);
    const hint = meant ?? this.#nearest(segments) ?? msg`hint.docs: See /api/docs.`;
    const shown = quote(["/api", ...segments].join("/"));
    throw apiError("NOT_FOUND", sentences(msg`route.notFound: There is nothing at ${{ path: shown }}.`, hint));
  }
}
