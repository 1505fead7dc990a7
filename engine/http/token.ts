import { readCookie, SESSION_COOKIE } from "./cookies.js";
import type { HttpRequest } from "./messages.js";

/** A bearer token comes first. Other schemes are ignored, since a proxy in front may ask for them. */
export function tokenOf(request: HttpRequest): { readonly token: string; readonly isBearer: boolean } | undefined {
  const { authorization } = request.headers;
  const bearer = authorization === undefined ? null : /^Bearer(?: +(.*))?$/i.exec(authorization);
  const token = bearer ? (bearer[1] ?? "") : readCookie(request, SESSION_COOKIE);
  return token === undefined ? undefined : { token, isBearer: bearer !== null };
}
