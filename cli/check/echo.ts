import type { Echo } from "../../engine/check/echo.js";
import { expectJson, skipIfOlder } from "./replies.js";
import type { Reply, Request, Site } from "./site.js";

export const ECHO_PATH = "/api/-/check/echo/";

export function echoIn(site: Site, reply: Reply): Echo {
  skipIfOlder(reply);
  return expectJson(site, reply, "nonce") as unknown as Echo;
}

/** What the server says has arrived. */
export async function echo(site: Site, request?: Request, rest = "plain"): Promise<Echo> {
  return echoIn(site, await site.send(ECHO_PATH + rest, request));
}
