import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { readBody } from "../../http/body.js";
import type { Call } from "../../http/call.js";
import type { Endpoint } from "../../http/endpoint.js";
import { type HttpResponse, json } from "../../http/messages.js";
import { parsePairs } from "../../http/parameters.js";
import type { ActionModel } from "../../model/actions.js";
import { isObject } from "../../model/is-object.js";
import { apiError, msg } from "../../model/message.js";
import { actionNamed } from "../../records/actions/run-action.js";
import { NOT_AN_OBJECT } from "../../records/write/plan/input.js";
import { dispositionOf, fileResponse, servedType } from "../../rest/file-response.js";
import { readQuery, unknownParameter } from "../../rest/query.js";
import { resourceAt } from "../../rest/resource-at.js";
import { wantsBase64 } from "../wants-base64.js";
import { statusOf } from "./begin.js";
import { type BulkRequest, KEYS } from "./choose.js";
import { startOnce } from "./from-request.js";
import { findFile, noFile, readFile } from "./runs/kept-file.js";
import { getRun, listRuns, stopRun } from "./runs/manage.js";
import { requireBulk } from "./start.js";

const LINK_SECONDS = 300;

const asksForBase64 = ({ request }: Call): boolean => wantsBase64(readQuery(request.query, ["file"]).text("file"));

/** A list takes its filter in the address, so that is where one is first tried. */
function refuseChoiceInQuery({ request }: Call): void {
  const names = parsePairs(request.query).map(([name]) => name.split("[", 1)[0]);
  const misplaced = KEYS.find((key) => names.includes(key));
  if (misplaced) throw unknownParameter(misplaced, msg`hint.inBody: Send it in the body.`);
}

function requestIn({ on }: ActionModel, body: unknown): BulkRequest {
  if (on === "resource") return { input: body };
  if (body === undefined || isObject(body)) return body ?? {};
  throw apiError("BAD_REQUEST", NOT_AN_OBJECT);
}

const start: Endpoint["respond"] = async (call, { resource, action: name = "" }) => {
  const action = actionNamed(call.context, resourceAt(call, resource), name);
  if (action.on !== "resource") refuseChoiceInQuery(call);
  const asJson = asksForBase64(call);
  requireBulk(call.context, action);
  const { run, isRepeat } = await startOnce(call, action, requestIn(action, await readBody(call.request)));
  const response = run.file && !asJson ? fileResponse(run.file) : json(statusOf(run), run);
  if (response.status === 202) response.headers.location = `/api/-/action-runs/${run.id}`;
  if (isRepeat) response.headers["idempotent-replayed"] = "true";
  return response;
};

const list: Endpoint["respond"] = async ({ context, request }) => {
  readQuery(request.query, []);
  return json(200, { data: await listRuns(context) });
};

const read: Endpoint["respond"] = async (call, { id }) => {
  const asJson = asksForBase64(call);
  const run = await getRun(call.context, id);
  return json(200, asJson && run.download ? { ...run, file: await readFile(call.runtime, call.context, id) } : run);
};

const stop: Endpoint["respond"] = async ({ context, request }, { id }) => {
  readQuery(request.query, []);
  return json(200, await stopRun(context, id));
};

const file: Endpoint["respond"] = async ({ context, request, runtime }, { id }): Promise<HttpResponse> => {
  readQuery(request.query, []);
  const found = await findFile(context, id);
  const [type, disposition, storage] = [servedType(found.type), dispositionOf(found.name), await runtime.storage()];
  if (storage.links)
    return {
      status: 302,
      headers: { location: await storage.links.download(found.key, { type, disposition }, LINK_SECONDS) },
    };
  const headers = { "content-type": type, "content-disposition": disposition, "content-length": String(found.size) };
  if (request.method === "HEAD") return { status: 200, headers, ...(request.stream && { stream: Readable.from([]) }) };
  const stored = await storage.read(found.key);
  if (!stored) throw noFile();
  return { status: 200, headers, ...(request.stream ? { stream: stored.body } : { body: await buffer(stored.body) }) };
};

export const HANDLERS = { start, list, read, stop, file };
