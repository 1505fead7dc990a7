import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Endpoints } from "../http/endpoint.js";
import { json, noContent } from "../http/messages.js";
import { isActionMember } from "../model/actions.js";
import { idPath } from "../model/id-path.js";
import { countedRelation } from "../model/lookups.js";
import type { ResourceModel } from "../model/model.js";
import { isTreeFlag } from "../model/tree.js";
import { getRecord, notFound } from "../records/get.js";
import { groupRecords } from "../records/groups.js";
import { listPage } from "../records/list.js";
import { requirePermission } from "../records/plan/access.js";
import { CAN, type SelectRequest } from "../records/requests.js";
import { createRecord, deleteRecord, updateRecord } from "../records/write/run.js";
import { readCreateQuery, readGroupsRequest, readListRequest, readQuery, readSelect } from "./query.js";
import { onResource } from "./resource-at.js";
import { routeWordsOf } from "./route-words.js";
import { expectedVersions, readTags, recordResponse, withVersion } from "./versions.js";

/** The version covers the record alone, so it cannot vouch for a response that holds more. */
function showsMore(resource: ResourceModel, { relations = [], fields = [] }: SelectRequest, record: object): boolean {
  if ([...resource.derived.keys()].some((name) => name in record)) return true;
  return (
    relations.length > 0 ||
    fields.some(
      (name) =>
        name === CAN || isActionMember(resource, name) || countedRelation(resource, name) || isTreeFlag(resource, name),
    )
  );
}

/** A caller who may not write is told so before their body is read. */
function readData(resource: ResourceModel, call: Call, action: "create" | "update"): Promise<unknown> {
  requirePermission(call.context.caller, resource, action);
  return readBody(call.request);
}

const list = onResource(async (resource, call) => {
  const { data, end, more, total } = await listPage(
    call.context,
    resource,
    readListRequest(resource, call.request.query),
  );
  return json(200, { data, next: more ? end : null, total });
});

const groups = onResource(async (resource, call) =>
  json(200, { data: await groupRecords(call.context, resource, readGroupsRequest(resource, call.request.query)) }),
);

const get = onResource(async (resource, call, { id }) => {
  const select = readSelect(call.request.query);
  const record = await getRecord(call.context, resource, id, withVersion(select));
  if (!record) throw notFound(resource, id);
  const known = call.request.headers["if-none-match"];
  const isCurrent = (tag: string): boolean => tag === record.version || tag === "*";
  if (known !== undefined && !showsMore(resource, select, record) && readTags(known).some(isCurrent)) {
    return { status: 304, headers: { etag: `"${String(record.version)}"` } };
  }
  return recordResponse(200, record, select);
});

const create = onResource(async (resource, call) => {
  const { select, upsert: names } = readCreateQuery(call.request.query);
  const options = { select: withVersion(select) };
  const { record, isNew } = names
    ? await (await import("./upsert.js")).upsert(call, resource, names, options.select)
    : {
        record: await createRecord(call.context, resource, await readData(resource, call, "create"), options),
        isNew: true,
      };
  if (!isNew) return recordResponse(200, record, select);
  const response = recordResponse(201, record, select);
  response.headers.location = `/api/${resource.path}/${idPath(String(record.id), routeWordsOf(call.runtime, resource.path))}`;
  return response;
});

const update = onResource(async (resource, call, { id }) => {
  const select = readSelect(call.request.query);
  const data = await readData(resource, call, "update");
  const versions = expectedVersions(call.request.headers["if-match"], data);
  const record = await updateRecord(call.context, resource, id, data, { select: withVersion(select), versions });
  return recordResponse(200, record, select);
});

const remove = onResource(async (resource, call, { id }) => {
  readQuery(call.request.query, []);
  await deleteRecord(call.context, resource, id, { versions: expectedVersions(call.request.headers["if-match"]) });
  return noContent();
});

const READ = { method: "GET", overridable: true } as const;
const WRITE = { overridable: true, takesKey: true };

export const RESOURCE_ENDPOINTS = {
  list: { ...READ, path: "/:resource", respond: list },
  create: { ...WRITE, method: "POST", path: "/:resource", respond: create },
  groups: { ...READ, path: "/:resource/groups", respond: groups },
  get: { ...READ, path: "/:resource/:id", respond: get },
  patch: { ...WRITE, method: "PATCH", path: "/:resource/:id", respond: update },
  put: { ...WRITE, method: "PUT", path: "/:resource/:id", respond: update },
  delete: { ...WRITE, method: "DELETE", path: "/:resource/:id", respond: remove },
} satisfies Endpoints;
