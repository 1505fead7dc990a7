import { apiError, msg } from "../model/message.js";
import { quote } from "../model/suggest.js";
import { type HttpRequest, type HttpResponse, noContent } from "./messages.js";

const METHODS = "GET, HEAD, POST, PUT, PATCH, DELETE";
const EXPOSED = "ETag, Location, Retry-After, Content-Disposition, Idempotent-Replayed, X-Request-Id";
const PREFLIGHT_SECONDS = "7200";
const HEADER_NAMES = /^[\w, -]{1,2000}$/;

export const isOpenToAll = (origins: readonly string[]): boolean => origins[0] === "*";

/** Named in CORS_ORIGINS, and so trusted with the session cookie. `*` does not count. */
export function isListed(origins: readonly string[], { headers: { origin } }: HttpRequest): boolean {
  return origin !== undefined && !isOpenToAll(origins) && origins.includes(origin);
}

export function isPreflight({ method, headers }: HttpRequest): boolean {
  return method === "OPTIONS" && headers.origin !== undefined && headers["access-control-request-method"] !== undefined;
}

/** The same for every path: a preflight carries no credentials, so the rules wait for the request itself. */
export function preflightResponse(origins: readonly string[], request: HttpRequest): HttpResponse {
  const { origin = "", "access-control-request-headers": asked = "" } = request.headers;
  if (!isOpenToAll(origins) && !isListed(origins, request)) {
    const message = msg`cors.origin: Pages of ${{ origin: quote(origin) }} may not call this server. Add it to CORS_ORIGINS.`;
    throw apiError("FORBIDDEN", message);
  }
  const response = noContent();
  response.headers["access-control-allow-methods"] = METHODS;
  response.headers["access-control-max-age"] = PREFLIGHT_SECONDS;
  if (HEADER_NAMES.test(asked)) response.headers["access-control-allow-headers"] = asked;
  return response;
}

export function addCorsHeaders(origins: readonly string[], request: HttpRequest, { headers }: HttpResponse): void {
  if (origins.length === 0) return;
  if (isOpenToAll(origins)) {
    headers["access-control-allow-origin"] = "*";
  } else {
    // On every response, or a cache would hand one origin's to another.
    headers.vary = headers.vary ? `${headers.vary}, origin` : "origin";
    if (!isListed(origins, request)) return;
    headers["access-control-allow-origin"] = request.headers.origin ?? "";
    headers["access-control-allow-credentials"] = "true";
  }
  headers["access-control-expose-headers"] ??= EXPOSED;
}
