// Plain objects, and not the Fetch API's Request and Response, whose code takes a Lambda tens of milliseconds to load.
import { stringifyExactly } from "../model/exact-json.js";
import type { RequestLog } from "./request-log.js";

export interface HttpRequest {
  readonly method: string;
  /** Not decoded. */
  readonly path: string;
  /** Not decoded, and with no question mark. */
  readonly query: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** The peer's, which may be a proxy. */
  readonly address: string;
  readonly secure: boolean;
  /** The largest response that the transport carries, where it has a limit. */
  readonly responseBytes?: number;
  /** A gateway has decoded the body as UTF-8, and replaced every byte that is not. */
  readonly cameAsText?: boolean;
  /** When its work must have ended, in milliseconds since 1970, where the host has a limit of its own. */
  readonly notAfter?: number;
  /** The host gives it, so that it can log the request, also where it refuses it. */
  readonly log?: RequestLog;
  /** Set it to have the Node server hold the response back, without counting it among the requests in progress. */
  pauseMs?: number;
  /** Rejects with TOO_LARGE past `limit` bytes. */
  body(limit: number): Promise<Uint8Array>;
  /** The body as it arrives, with no limit, in place of `body`. Only the Node server has it. */
  stream?(): AsyncIterable<Uint8Array>;
}

export type LoggedRequest = HttpRequest & { readonly log: RequestLog };

export interface HttpResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
  /** In place of `body`, and only where the request has `stream`. Set content-length if it is known. */
  readonly stream?: AsyncIterable<Uint8Array>;
  /** Each is the value of one Set-Cookie header. */
  readonly cookies?: readonly string[];
}

export type RequestHandler = (request: HttpRequest) => Promise<HttpResponse>;

export function json(status: number, value: unknown): HttpResponse {
  return { status, headers: { "content-type": "application/json; charset=utf-8" }, body: stringifyExactly(value) };
}

export function noContent(): HttpResponse {
  return { status: 204, headers: {} };
}

export function redirect(location: string): HttpResponse {
  return { status: 302, headers: { location } };
}
