import { parseCookie, stringifySetCookie } from "cookie";
import type { ReplyCookie } from "../app/route.js";
import type { HttpRequest } from "./messages.js";

export function readCookies({ headers: { cookie } }: HttpRequest): Record<string, string | undefined> {
  return cookie === undefined ? {} : { ...parseCookie(cookie) };
}

export const readCookie = (request: HttpRequest, name: string): string | undefined =>
  readCookies(request)[name] || undefined;

/** A Set-Cookie value. */
export function cookieText(request: HttpRequest, cookie: ReplyCookie): string {
  const { path = "/", httpOnly = true, sameSite = "lax", secure = request.secure } = cookie;
  return stringifySetCookie({ ...cookie, path, httpOnly, sameSite, secure });
}

/** With no `maxAge`, in seconds, the cookie goes when the browser closes. */
export function cookieFor(request: HttpRequest, name: string, value: string, maxAge?: number): string {
  return cookieText(request, { name, value, maxAge });
}
