import { apiError, msg } from "../model/message.js";
import { mediaType } from "./body.js";
import { isListed } from "./cors.js";
import type { HttpRequest } from "./messages.js";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];
const FORM_TYPES = ["application/x-www-form-urlencoded", "multipart/form-data", "text/plain"];

const isSafeMethod = ({ method }: HttpRequest): boolean => SAFE_METHODS.includes(method);

/** A browser says that another site's page sent this, and that site is not listed. */
export function isForeign(origins: readonly string[], request: HttpRequest): boolean {
  if (isListed(origins, request)) return false;
  const { origin, host, "sec-fetch-site": site } = request.headers;
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  return origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host);
}

/** Current browsers send at least one of these headers. An older one can forge nothing but a form. */
function isUnmarkedForm(request: HttpRequest): boolean {
  const { origin, "sec-fetch-site": site } = request.headers;
  return origin === undefined && site === undefined && FORM_TYPES.includes(mediaType(request));
}

/** A browser sends its cookies whichever page asks, so a write that relies on one must come from a trusted page. */
export function checkCookieUse(origins: readonly string[], request: HttpRequest): void {
  if (isSafeMethod(request) || !(isForeign(origins, request) || isUnmarkedForm(request))) return;
  const message = msg`session.crossSite: The session cookie works only from this site's own pages. Send a bearer token instead.`;
  throw apiError("FORBIDDEN", message);
}
