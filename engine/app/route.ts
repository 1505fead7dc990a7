import type { JsonValue } from "../model/field-type.js";
import type { RoleRule } from "../model/rules.js";
import type { DeclaredInput, InputOf } from "../records/input/declared-input.js";
import type { RequestContext } from "../records/services/request-context.js";
import type { SignIn } from "./sign-in.js";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type JsonSchema = Readonly<Record<string, JsonValue | undefined>>;

export interface RouteRequest extends RequestContext {
  /** The path's `:name` segments, decoded. */
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  /** Parsed JSON, or a form's values as strings. */
  readonly body: unknown;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly cookies: Readonly<Record<string, string | undefined>>;
  /** The bytes as they were received. A handler that takes them gets a body of any type, and `body` only if it parses. */
  readonly rawBody: Uint8Array;
  readonly signIn: SignIn;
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
  readonly access: RoleRule;
  /** These three describe the route in the OpenAPI document. */
  readonly summary?: string;
  readonly body?: JsonSchema;
  readonly returns?: JsonSchema;
  /** The status of a JSON response; 200 by default. */
  readonly status?: number;
  /** What it returns is the JSON response; nothing gives 204; a Reply is sent as it is. */
  readonly handle: (request: RouteRequest) => unknown;
}

/** @internal Marks what `defineRoute` has made, and any copy of that. */
export const DEFINED = Symbol("defineRoute");

/** @internal A route as the engine reads it, with what `defineRoute` may have declared. */
export interface AnyRoute extends Omit<Route, "body"> {
  readonly [DEFINED]?: true;
  readonly body?: JsonSchema | DeclaredInput;
  readonly query?: DeclaredInput;
}

type ParamsOf<Path extends string> = string extends Path
  ? string
  : Path extends `${string}/:${infer Rest}`
    ? Rest extends `${infer Name}/${infer Tail}`
      ? Name | ParamsOf<`/${Tail}`>
      : Rest
    : never;

interface TypedRequest<Path extends string, Body, Query> extends Omit<RouteRequest, "params" | "body" | "query"> {
  readonly params: Readonly<Record<ParamsOf<Path>, string>>;
  readonly body: InputOf<Body>;
  readonly query: Query extends DeclaredInput ? InputOf<Query> : URLSearchParams;
}

interface RouteDefinition<Path extends string, Body, Query> extends Omit<Route, "path" | "body" | "handle"> {
  /** Under `/api`: `/covers/:name`. */
  readonly path: Path;
  /** Field types or a Standard Schema, which check the body. A JSON Schema only describes it. */
  readonly body?: Body;
  /** Field types or a Standard Schema, which check the query string. */
  readonly query?: Query;
  /** What it returns is the JSON response; nothing gives 204; a Reply is sent as it is. */
  readonly handle: (request: NoInfer<TypedRequest<Path, Body, Query>>) => unknown;
}

/**
 * A route whose `params`, `body` and `query` have the types that it declares.
 *
 * @example defineRoute({ method: "POST", path: "/tips", access: "USER", body: { amount: Decimal() }, handle: ({ body }) => body.amount });
 */
export function defineRoute<
  Path extends string,
  Body extends DeclaredInput | JsonSchema | undefined = undefined,
  Query extends DeclaredInput | undefined = undefined,
>(route: RouteDefinition<Path, Body, Query>): Route {
  return { ...route, [DEFINED]: true } as unknown as Route;
}

export interface ReplyCookie {
  readonly name: string;
  readonly value: string;
  /** In seconds; 0 removes the cookie. Without it or `expires`, the cookie goes when the browser closes. */
  readonly maxAge?: number;
  readonly expires?: Date;
  /** "/" by default. */
  readonly path?: string;
  readonly domain?: string;
  /** True by default. */
  readonly httpOnly?: boolean;
  /** By default true where the request came over HTTPS. */
  readonly secure?: boolean;
  /** "lax" by default. */
  readonly sameSite?: "lax" | "strict" | "none";
}

/** @example new Reply(svg, { headers: { "content-type": "image/svg+xml" } }) */
export class Reply {
  constructor(
    readonly body: string | Uint8Array,
    readonly options: {
      readonly status?: number;
      readonly headers?: Readonly<Record<string, string>>;
      /** Text is sent as it is, as the value of a Set-Cookie header. */
      readonly cookies?: readonly (ReplyCookie | string)[];
    } = {},
  ) {}
}
