// What a reply means for a step.
import { Failed, Skipped } from "./outcome.js";
import type { Reply, Site } from "./site.js";

export const IN_FRONT = "the CDN or proxy in front";

export const whoIs = (site: Site): string => (site.token ? "this user" : "a guest");

export const isProblem = ({ json }: Reply): boolean => typeof json.code === "string" && typeof json.detail === "string";

/** By the application's own rules, which is no fault of the deployment. */
export const isAccessDenied = (reply: Reply): boolean => isProblem(reply) && [401, 403].includes(reply.status);

export function unexpected(site: Site, reply: Reply): Failed {
  const { asked, status, headers, json } = reply;
  const answered = `${site.quote(asked)} answered ${status}`;
  if (isProblem(reply)) {
    const id = headers.get("x-request-id");
    const where = status >= 500 && id ? ` In the log, it is the request ${site.quote(id)}.` : "";
    return new Failed(`${answered}: ${site.quote(json.detail)}${where}`);
  }
  const said = typeof json.message === "string" ? ` (${site.quote(json.message)})` : "";
  const fix =
    status >= 500 ? `See the logs of the server and of ${IN_FRONT}.` : `Have ${IN_FRONT} pass it on to Haricot.`;
  return new Failed(`${answered}${said}, and not as Haricot would. ${fix}`);
}

export function skipIfRefused(site: Site, reply: Reply): void {
  if (!isAccessDenied(reply)) return;
  throw new Skipped(`Not permitted for ${whoIs(site)}: ${site.quote(reply.json.detail)}`);
}

/** For the routes under /api/-/, for which an earlier release gives this 404. */
export function skipIfOlder({ status, json }: Reply): void {
  if (status === 404 && String(json.detail).startsWith('There is nothing at "/api/-/'))
    throw new Skipped("The server runs an earlier Haricot, which lacks this step's route. Deploy this release.");
}

/** The reply's JSON, if it has this status and `member`. */
export function expectJson(site: Site, reply: Reply, member: string, status = 200): Reply["json"] {
  skipIfRefused(site, reply);
  if (reply.status !== status || reply.json[member] === undefined) throw unexpected(site, reply);
  return reply.json;
}
