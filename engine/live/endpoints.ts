import type { App } from "../app.js";
import type { Call } from "../http/call.js";
import { json } from "../http/messages.js";
import { readRule } from "../http/read-rule.js";
import { LIMITS } from "../model/limits.js";
import type { ResourceModel } from "../model/model.js";
import { didYouMean, quote } from "../model/suggest.js";
import { permissionFor, accessDenied } from "../records/plan/access.js";
import { badRequest } from "../records/plan/access-scope.js";
import type { Endpoint } from "../rest/endpoint.js";
import { readQuery } from "../rest/query.js";
import { LIVE_LIMITS } from "../model/live-limits.js";
import { socketRule } from "./socket-rule.js";
import { issueTicket } from "./tickets.js";

function changesEndpoint({ model, urlRules }: App): Endpoint {
  const mayGet = readRule(urlRules);
  const named = (path: string): ResourceModel => {
    const resource = model.byPath.get(path);
    if (resource?.history) return resource;
    const reason = resource
      ? `No history is kept of ${path}, so their changes cannot be followed.`
      : `${quote(path)} is no resource's name as it stands in its path.${didYouMean(path, model.byPath.keys())}`;
    throw badRequest("resource", reason);
  };
  return {
    method: "GET",
    path: "/changes",
    async respond({ context, request }) {
      const { caller } = context;
      const query = readQuery(request.query, ["after", "resource", "limit"]);
      const limit = query.number("limit") ?? LIVE_LIMITS.batch;
      if (!(limit >= 1 && limit <= LIMITS.historyPageSize))
        throw badRequest("limit", `Must be a whole number from 1 to ${LIMITS.historyPageSize}.`);
      const isReachable = ({ path }: ResourceModel): boolean => mayGet(caller, path);
      const asked = query.names("resource")?.map(named);
      const barred = asked?.find((resource) => !isReachable(resource));
      if (barred) throw accessDenied(caller, `read ${barred.pluralLabel.toLowerCase()}`);
      const resources = model.resources.filter(
        (one) => asked?.includes(one) ?? (one.history && isReachable(one) && permissionFor(caller, one, "read")),
      );
      if (resources.length === 0) throw accessDenied(caller, "follow changes");
      const { readChanges } = await import("./feed/read-changes.js");
      return json(200, await readChanges(context, resources, query.text("after") || undefined, limit));
    },
  };
}

const TICKET_ENDPOINT: Endpoint = {
  method: "POST",
  path: "/auth/ticket",
  async respond({ user, identity: { tokenHash }, runtime }) {
    if (!user || !tokenHash) throw accessDenied({}, "get a ticket");
    return json(200, await issueTicket(runtime.engine.db, tokenHash));
  },
};

/** Null for a caller who would be refused there, so that their panel does not keep trying. */
export function socketAddress(app: App): (call: Call) => string | null {
  const admits = socketRule(app);
  return ({ runtime, request, user }) => {
    const { watchers } = runtime.engine;
    if (!watchers || !admits(user)) return null;
    return watchers.url ?? `${request.secure ? "wss" : "ws"}://${request.headers.host}/graphql`;
  };
}

export const liveEndpoints = (app: App): Endpoint[] => [changesEndpoint(app), TICKET_ENDPOINT];
