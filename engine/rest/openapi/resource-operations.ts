import { pascalCase } from "change-case";
import type { Json } from "../../http/feature.js";
import type { CrudAction, ResourceModel } from "../../model/model.js";
import { AGGREGATES } from "../../records/groups.js";
import { canUpsert } from "../../records/plan/unique-keys.js";
import type { RESOURCE_ENDPOINTS } from "../resource-endpoints.js";
import { listOf, ref, shape, TEXT } from "./json-schema.js";
import { body, inQuery, type Operations, response, tagged, use } from "./operation.js";
import { archivedParameter } from "./parameters.js";

const header = (description: string): Json => ({ description, required: true, schema: TEXT });

function record({ name, label }: ResourceModel, headers?: Json): Json {
  const ETag = header("The record's version.");
  return { ...response(`The ${label.toLowerCase()}.`, ref(name)), headers: { ETag, ...headers } };
}

function operation(
  resource: ResourceModel,
  action: CrudAction,
  id: string,
  summary: string,
  rest: Json,
): Json | undefined {
  if (resource.view && action !== "read") return undefined;
  const { parameters, requestBody, responses } = rest;
  return tagged(resource.pluralLabel)(id, summary, resource.access[action], { parameters, requestBody, responses });
}

const UPSERT = inQuery(
  "upsert",
  "The fields of a unique key. A record that has the body's values for them is updated, under the update rule, with 200.",
);

function create(resource: ResourceModel): Json | undefined {
  const upserts = canUpsert(resource);
  return operation(resource, "create", `create${resource.name}`, `Create one ${resource.label.toLowerCase()}`, {
    parameters: [...(upserts ? [UPSERT] : []), ...use("include", "fields", "Idempotency-Key")],
    requestBody: body(ref(`${resource.name}Create`)),
    responses: {
      201: record(resource, { Location: header("Its address.") }),
      ...(upserts && { 200: record(resource) }),
    },
  });
}

function update(resource: ResourceModel, verb: string): Json | undefined {
  const summary = `Change one ${resource.label.toLowerCase()}; absent fields are left alone`;
  return operation(resource, "update", `${verb}${resource.name}`, summary, {
    parameters: use("If-Match", "include", "fields", "Idempotency-Key"),
    requestBody: body(ref(`${resource.name}Update`)),
    responses: { 200: record(resource) },
  });
}

export const RESOURCE_OPERATIONS: Operations<typeof RESOURCE_ENDPOINTS> = {
  list: (resource) =>
    operation(resource, "read", `list${pascalCase(resource.plural)}`, `List ${resource.pluralLabel.toLowerCase()}`, {
      parameters: [
        ...use("filter", "q", "sort", "limit", "offset", "after", "count", "include", "fields"),
        ...archivedParameter(resource),
      ],
      responses: { 200: response("One page.", ref(`${resource.name}Page`)) },
    }),
  create,
  groups(resource) {
    const summary = `Count and total ${resource.pluralLabel.toLowerCase()} in groups`;
    return operation(resource, "read", `group${pascalCase(resource.plural)}`, summary, {
      parameters: [
        ...use("by", ...AGGREGATES, "timeZone", "weekStart", "withFilter", "filter", "q", "sort", "limit", "offset"),
        ...archivedParameter(resource),
      ],
      responses: { 200: response("The groups.", shape({ data: listOf(ref(`${resource.name}Group`)) })) },
    });
  },
  get: (resource) =>
    operation(resource, "read", `get${resource.name}`, `Read one ${resource.label.toLowerCase()}`, {
      parameters: use("If-None-Match", "include", "fields"),
      responses: { 200: record(resource), 304: response("Unchanged.") },
    }),
  patch: (resource) => update(resource, "update"),
  put: (resource) => update(resource, "put"),
  delete: (resource) =>
    operation(resource, "delete", `delete${resource.name}`, `Delete one ${resource.label.toLowerCase()}`, {
      parameters: use("If-Match", "Idempotency-Key"),
      responses: { 204: response("Deleted.") },
    }),
};
