import { readBody } from "../http/body.js";
import { settle } from "../http/idempotency-key.js";
import { json } from "../http/messages.js";
import { ApiError } from "../model/errors.js";
import { TextValue } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import { SETTLE_PATH } from "../model/settled.js";
import { accessDenied } from "../records/plan/access.js";
import type { Endpoint } from "./endpoint.js";

export const SETTLE_ENDPOINT: Endpoint = {
  method: "POST",
  path: SETTLE_PATH,
  async respond(call) {
    // Guests share their keys, so one could read or withdraw another's write.
    if (!call.user) throw accessDenied({}, "settle a write");
    const body = await readBody(call.request);
    const given = isObject(body) && Object.keys(body).length === 1 ? body.key : undefined;
    const key = given instanceof TextValue ? given.text : given;
    if (typeof key !== "string")
      throw new ApiError("BAD_REQUEST", 'The body must be {"key": "…"}, with the write\'s Idempotency-Key.');
    return json(200, await settle(call, key));
  },
};
