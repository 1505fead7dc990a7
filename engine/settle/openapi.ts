import { signedIn } from "../model/rules.js";
import { INTEGER, objectOf, oneOf, shape, TEXT } from "../rest/openapi/json-schema.js";
import { body, type Operations, response, securityOf } from "../rest/openapi/operation.js";
import type { SETTLE_ENDPOINTS } from "./feature.js";

const REQUEST = shape({ key: { ...TEXT, description: "The write's Idempotency-Key." } });
const SETTLED = {
  outcome: oneOf("saved", "notSaved"),
  status: { ...INTEGER, description: "Of the saved write's response." },
  body: { description: "The saved write's response, where that was JSON." },
};

export const operations: Operations<typeof SETTLE_ENDPOINTS> = {
  settle: {
    // The underscore keeps it apart from the ids of routes and resources, which are in camel case.
    operationId: "write_settle",
    summary: "Find out what became of a write",
    description: "Open to: anyone signed in. A write that is not saved by now never will be with this key.",
    tags: ["Service"],
    security: securityOf([signedIn]),
    requestBody: body(REQUEST, { key: "123e4567-e89b-42d3-a456-426614174000" }),
    responses: { 200: response("The outcome.", objectOf(SETTLED, ["outcome"])) },
  },
};
