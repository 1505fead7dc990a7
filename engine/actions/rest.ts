import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { PathParameters } from "../http/endpoint.js";
import type { HttpResponse } from "../http/messages.js";
import { ACTION_FILE, type ActionFile } from "../model/actions.js";
import { apiError, msg } from "../model/message.js";
import { actionNamed, runAction } from "../records/actions/run-action.js";
import { splitBody } from "../records/actions/action-input.js";
import { requireAction } from "../records/plan/action-rules.js";
import { selectByPaths } from "../records/select-by-paths.js";
import { readQuery } from "../rest/query.js";
import { resourceAt } from "../rest/resource-at.js";
import { expectedVersions, recordResponse, withVersion } from "../rest/versions.js";
import { wantsBase64 } from "./wants-base64.js";

export function respondToArchiving(call: Call, parameters: PathParameters): Promise<HttpResponse> {
  const { name, archive } = resourceAt(call, parameters.resource);
  if (!archive) throw apiError("NOT_FOUND", msg`archive.notDeclared: ${{ resource: name }} has no archive.`);
  return respondToAction(call, parameters);
}

export async function respondToAction(
  call: Call,
  { resource, id, action: name = "" }: PathParameters,
): Promise<HttpResponse> {
  const { request } = call;
  const action = actionNamed(call.context, resourceAt(call, resource), name);
  const query = readQuery(request.query, ["fields", "include", "file"]);
  const select = selectByPaths(query.paths());
  const asJson = wantsBase64(query.text("file"));
  // A caller who may not run it is told so before their body is read.
  requireAction(call.context.caller, action);
  const body = await readBody(request);
  const { input, lockVersion } = splitBody(action, body);
  const target = { id, lockVersion, versions: expectedVersions(request.headers["if-match"], body) };
  const record = await runAction(call.context, action, target, input, withVersion(select));
  const file = record[ACTION_FILE] as ActionFile | undefined;
  if (file && !asJson) return (await import("../rest/file-response.js")).fileResponse(file);
  return recordResponse(200, record, select);
}
