import { LIMITS } from "../model/limits.js";
import { anyone } from "../model/rules.js";
import type { CORE_ENDPOINTS } from "./endpoints.js";
import { creatable, createBody } from "./openapi/examples.js";
import { FLAG, INTEGER, listOf, OBJECT, ref, shape, TEXT } from "./openapi/json-schema.js";
import { META_SCHEMA } from "./openapi/meta-schema.js";
import { body, type Example, inQuery, type Operations, response, tagged, use } from "./openapi/operation.js";
import { RESOURCE_OPERATIONS } from "./openapi/resource-operations.js";

const operation = tagged("Service");
const FOUND = shape({ data: listOf(shape({ resource: TEXT, record: OBJECT })) });
const BATCH = shape({ operations: { ...listOf(ref("BatchOperation")), maxItems: LIMITS.batchOperations } });
const CREATED = { ...listOf(INTEGER), description: "The positions of the upserts that made a record." };
const BATCH_RESULT = shape({ results: listOf(OBJECT), created: CREATED }, ["created"]);

const batchExample: Example = (resources) => {
  const all = creatable(resources);
  const simplest =
    all.find(({ fields }) => !fields.some(({ needsValue, relation }) => needsValue && relation)) ?? all[0];
  return simplest && { operations: [{ op: "create", resource: simplest.path, data: createBody(simplest, 2) }] };
};

export const operations: Operations<typeof CORE_ENDPOINTS> = {
  meta: operation("meta", "List what the caller may see and do", [anyone], {
    responses: { 200: response("The resources.", META_SCHEMA) },
  }),
  find: operation("find_records", "Find the records that have an id, in all that the caller may read", [anyone], {
    responses: { 200: response("Each with its id and title.", FOUND) },
    parameters: [
      { ...inQuery("id", "A record's id."), required: true },
      inQuery("resource", "Looks only in these: path names, with commas between."),
    ],
  }),
  health: operation("health", "Check that the server is up", [anyone], {
    responses: { 200: response("It is.", shape({ status: TEXT })) },
    parameters: [inQuery("deep", "Asks the database too.", FLAG)],
  }),
  batch: operation("batch", "Run writes across resources, all or none", [anyone], {
    description: "Each operation is under its own resource's rules.",
    parameters: use("Idempotency-Key"),
    requestBody: body(BATCH, batchExample),
    responses: { 200: response("Each operation's record.", BATCH_RESULT) },
  }),
  ...RESOURCE_OPERATIONS,
};
