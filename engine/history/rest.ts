import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { PathParameters } from "../http/endpoint.js";
import { type HttpResponse, json } from "../http/messages.js";
import { parsePairs } from "../http/parameters.js";
import { mayGet } from "../http/read-rule.js";
import { bigIntegerType } from "../model/fields/big-integer.js";
import { booleanType } from "../model/fields/boolean.js";
import { textType } from "../model/fields/text.js";
import { msg, pluralOf } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import { revertRecord } from "../records/history/go-back.js";
import { readHistory } from "../records/history/read-history.js";
import { restoreRecord } from "../records/history/restore/restore.js";
import { LOG_FILTERS, searchLog } from "../records/history/search-log.js";
import { accessDenied } from "../records/plan/access.js";
import { selectByPaths } from "../records/select-by-paths.js";
import { readQuery, readSelect, unknownParameter } from "../rest/query.js";
import { readFields } from "../rest/read-fields.js";
import { onResource, resourceAt } from "../rest/resource-at.js";
import { expectedVersions, recordResponse, withVersion } from "../rest/versions.js";

const PAGING = ["limit", "after"];
const FLAG = { type: booleanType(), optional: true };
const REVERT = {
  change: { type: bigIntegerType() },
  version: { type: textType(), optional: true },
  before: FLAG,
  skipMissing: FLAG,
};

export async function log({ context, request }: Call): Promise<HttpResponse> {
  const query = readQuery(request.query, [...PAGING, ...LOG_FILTERS]);
  const given = LOG_FILTERS.map((name) => [name, query.text(name) || undefined] as const);
  return json(200, await searchLog(context, { ...Object.fromEntries(given), ...query.paging() }));
}

export const history = onResource(async (resource, { context, request }, { id }) =>
  json(200, await readHistory(context, resource, id, readQuery(request.query, PAGING).paging())),
);

export const revert = onResource(async (resource, { context, request }, { id }) => {
  const select = readSelect(request.query);
  const body = readFields(await readBody(request), REVERT);
  const options = {
    select: withVersion(select),
    versions: expectedVersions(request.headers["if-match"], body),
    before: body.before === true,
    skipMissing: body.skipMissing === true,
  };
  return recordResponse(200, await revertRecord(context, resource, id, body.change as string, options), select);
});

export const restore = onResource(async (resource, { context, request }, { id }) => {
  const query = readQuery(request.query, ["fields", "include", "alone"]);
  const select = selectByPaths(query.paths());
  const record = await restoreRecord(context, resource, id, await readBody(request), {
    select: withVersion(select),
    alone: query.flag("alone"),
  });
  return recordResponse(200, record, select);
});

function readableAt(call: Call, path?: string): ResourceModel {
  const resource = resourceAt(call, path);
  if (mayGet(call, resource.path)) return resource;
  throw accessDenied(call.context.caller, msg`action.read: read ${{ labels: pluralOf(resource) }}`);
}

/** One `id` for each, since an id can hold a comma. */
function readIds(query: string): string[] {
  return parsePairs(query).map(([name, value]) => {
    if (name !== "id") throw unknownParameter(name, msg`hint.useParameters: Use: ${{ names: "id" }}.`);
    return value;
  });
}

export async function deleteDryRun(call: Call, { resource }: PathParameters): Promise<HttpResponse> {
  const { dryRunDelete } = await import("../records/write/dry-run/dry-run.js");
  return json(200, await dryRunDelete(call.context, readableAt(call, resource), readIds(call.request.query)));
}

export async function deleted(call: Call, { resource }: PathParameters): Promise<HttpResponse> {
  const query = readQuery(call.request.query, ["id", ...PAGING]);
  const request = { id: query.text("id"), ...query.paging() };
  const { listDeleted } = await import("../records/history/list-deleted.js");
  return json(200, await listDeleted(call.context, readableAt(call, resource), request));
}
