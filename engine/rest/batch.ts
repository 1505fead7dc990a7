import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import { type HttpResponse, json } from "../http/messages.js";
import { isObject } from "../model/is-object.js";
import { apiError, msg } from "../model/message.js";
import { runBatch } from "../records/write/batch.js";
import { readQuery } from "./query.js";

export async function batch({ context, request }: Call): Promise<HttpResponse> {
  readQuery(request.query, []);
  const body = await readBody(request);
  if (!isObject(body) || Object.keys(body).join() !== "operations") {
    throw apiError("BAD_REQUEST", msg`batch.badBody: The body must be {"operations": […]}, and nothing else.`);
  }
  return json(200, { results: await runBatch(context, body.operations) });
}
