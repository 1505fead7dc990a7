// What a delete would do, and what has been deleted.
import type { App } from "../app.js";
import type { Call } from "../http/call.js";
import { json } from "../http/messages.js";
import { parsePairs } from "../http/parameters.js";
import { readRule } from "../http/read-rule.js";
import { ApiError } from "../model/errors.js";
import type { ResourceModel } from "../model/model.js";
import { didYouMean, quote } from "../model/suggest.js";
import { accessDenied } from "../records/plan/access.js";
import { badRequest } from "../records/plan/access-scope.js";
import type { Endpoint } from "./endpoint.js";
import { readQuery } from "./query.js";

/** One `id` for each, since an id can hold a comma. */
function readIds(query: string): string[] {
  return parsePairs(query, "query string").map(([name, value]) => {
    if (name !== "id") throw badRequest(name.slice(0, 100), `${quote(name)} is not a parameter here. Use: id.`);
    return value;
  });
}

export function deleteEndpoints({ model, urlRules }: App): Endpoint[] {
  const mayGet = readRule(urlRules);
  function resourceAt({ context: { caller } }: Call, path = ""): ResourceModel {
    const resource = model.byPath.get(path);
    if (!resource)
      throw new ApiError(
        "NOT_FOUND",
        `There is no resource at ${quote(path)}.${didYouMean(path, model.byPath.keys())}`,
      );
    if (mayGet(caller, path)) return resource;
    throw accessDenied(caller, `read ${resource.pluralLabel.toLowerCase()}`);
  }
  return [
    {
      method: "GET",
      path: "/-/dry-run/delete/:resource",
      async respond(call, { resource }) {
        const { dryRunDelete } = await import("../records/write/dry-run/dry-run.js");
        return json(200, await dryRunDelete(call.context, resourceAt(call, resource), readIds(call.request.query)));
      },
    },
    {
      method: "GET",
      path: "/-/deleted/:resource",
      async respond(call, { resource }) {
        const query = readQuery(call.request.query, ["id", "limit", "after"]);
        const request = { id: query.text("id"), limit: query.number("limit"), after: query.text("after") || undefined };
        const { listDeleted } = await import("../records/history/list-deleted.js");
        return json(200, await listDeleted(call.context, resourceAt(call, resource), request));
      },
    },
  ];
}
