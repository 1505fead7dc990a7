import { readBody } from "../http/body.js";
import { json } from "../http/messages.js";
import { ApiError } from "../model/errors.js";
import { isObject } from "../model/is-object.js";
import { runBatch } from "../records/write/batch.js";
import type { Endpoint } from "./endpoint.js";
import { readQuery } from "./query.js";

export const BATCH_ENDPOINT: Endpoint = {
  method: "POST",
  path: "/batch",
  async respond({ context, request }) {
    readQuery(request.query, []);
    const body = await readBody(request);
    if (!isObject(body) || Object.keys(body).join() !== "operations") {
      throw new ApiError("BAD_REQUEST", 'The body must be {"operations": […]}, and nothing else.');
    }
    return json(200, { results: await runBatch(context, body.operations) });
  },
};
