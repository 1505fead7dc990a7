import { parseCookie, stringifySetCookie } from "cookie";
import type { HttpRequest } from "./messages.js";

export function readCookie({ headers: { cookie } }: HttpRequest, name: string): string | undefined {
  return (cookie === undefined ? undefined : parseCookie(cookie)[name]) || undefined;
}

/** A Set-Cookie value. With no `maxAge`, in seconds, the cookie goes when the browser closes. */
export function cookieFor({ secure }: HttpRequest, name: string, value: string, maxAge?: number): string {
  return stringifySetCookie({ name, value, maxAge, path: "/", httpOnly: true, sameSite: "lax", secure });
}
