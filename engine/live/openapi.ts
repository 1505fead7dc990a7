import { LIMITS } from "../model/limits.js";
import { LIVE_LIMITS } from "../model/live-limits.js";
import { anyone, signedIn } from "../model/rules.js";
import { FLAG, ID, INSTANT, INTEGER, listOf, OBJECT, oneOf, orNull, shape, TEXT } from "../rest/openapi/json-schema.js";
import { inQuery, type Operations, response, tagged } from "../rest/openapi/operation.js";
import type { LIVE_ENDPOINTS } from "./feature.js";

const operation = tagged("Live updates");
const ACTION = oneOf("create", "update", "delete");
const CHANGE = shape({ cursor: TEXT, resource: TEXT, action: ACTION, id: ID, record: orNull(OBJECT) });
const PAGE = shape({ data: listOf(CHANGE), next: TEXT, more: FLAG });
const LIMIT = { ...INTEGER, minimum: 1, maximum: LIMITS.historyPageSize, default: LIVE_LIMITS.batch };
const ABOUT_PAGE = "Oldest first. With `more`, ask again at once. A cursor that is too old is refused as STALE.";

export const operations: Operations<typeof LIVE_ENDPOINTS> = {
  changes: operation("followChanges", "Follow the changes to all that the caller may read", [anyone], {
    parameters: [
      inQuery("after", "The last page's `next`. Without it, the page is empty and `next` stands for now."),
      inQuery("resource", "Path names, with commas between them."),
      inQuery("limit", "How many of the log's entries to look at.", LIMIT),
    ],
    responses: { 200: response(ABOUT_PAGE, PAGE) },
  }),
  ticket: operation("createSocketTicket", "Get a ticket that signs one socket in", [signedIn], {
    responses: { 200: response("Send it as `connectionParams.ticket`.", shape({ ticket: TEXT, expiresAt: INSTANT })) },
  }),
};
