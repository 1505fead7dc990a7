import type { JsonValue } from "../model/field-type.js";
import type { Rule } from "../model/rules.js";
import type { RequestContext } from "../records/services/request-context.js";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type JsonSchema = Readonly<Record<string, JsonValue | undefined>>;

export interface RouteRequest extends RequestContext {
  /** The path's `:name` segments, decoded. */
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  /** Parsed JSON, or a form's values as strings. */
  readonly body: unknown;
}

/**
 * A hand-written REST route. It is tried before the resources' own.
 *
 * @example const ping: Route = { method: "GET", path: "/ping", access: anyone, handle: () => ({ pong: true }) };
 */
export interface Route {
  readonly method: Method;
  /** Under `/api`: `/covers/:name`. */
  readonly path: string;
  readonly access: Rule;
  /** These three describe the route in the OpenAPI document. */
  readonly summary?: string;
  readonly body?: JsonSchema;
  readonly returns?: JsonSchema;
  /** The status of a JSON response; 200 by default. */
  readonly status?: number;
  /** What it returns is the JSON response; nothing gives 204; a Reply is sent as it is. */
  readonly handle: (request: RouteRequest) => unknown;
}

/** @example new Reply(svg, { headers: { "content-type": "image/svg+xml" } }) */
export class Reply {
  constructor(
    readonly body: string | Uint8Array,
    readonly options: { readonly status?: number; readonly headers?: Readonly<Record<string, string>> } = {},
  ) {}
}
