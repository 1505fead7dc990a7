// Batches, history and preferences.
import { LIMITS } from "../../model/limits.js";
import type { ResourceModel } from "../../model/model.js";
import { ADMIN_ROLE, anyone, signedIn } from "../../model/rules.js";
import { historyGrants, restoreGrants } from "../../records/plan/log-access.js";
import { DELETE_SCHEMAS, deletePaths } from "./delete-paths.js";
import { CHANGES, ID, PAGING } from "./log-shapes.js";
import { use } from "./resource-paths.js";
import {
  accessOf,
  answer,
  FLAG,
  inQuery,
  type Json,
  listOf,
  OBJECT,
  objectOf,
  oneOf,
  orNull,
  PROBLEM_ANSWERS,
  ref,
  requestBody,
  TEXT,
} from "./shapes.js";

const CHANGE = objectOf(
  {
    id: TEXT,
    position: { ...TEXT, description: "Given where the log is followed with `since`." },
    resource: TEXT,
    recordId: ID,
    title: TEXT,
    action: oneOf("create", "update", "delete", "restore"),
    at: { ...TEXT, format: "date-time" },
    user: orNull(objectOf({ id: ID, username: TEXT })),
    changes: { type: "object", additionalProperties: objectOf({ from: {}, to: {} }, ["from", "to"]) },
    secretChanged: { type: "boolean" },
  },
  ["id", "resource", "recordId", "title", "action", "at", "user", "changes", "secretChanged"],
);

export const WRITE_SCHEMAS: Json = {
  ...DELETE_SCHEMAS,
  LoggedChanges: objectOf({ data: listOf(CHANGE), next: orNull(TEXT) }, ["data", "next"]),
  BatchOperation: objectOf(
    {
      op: oneOf("create", "update", "delete"),
      resource: { ...TEXT, description: "As in its path: `items`." },
      id: { anyOf: [ID, objectOf({ ref: ID }, ["ref"])] },
      data: OBJECT,
      version: TEXT,
      ref: { ...TEXT, description: 'Names the new record. A later operation writes `{"ref": name}` for its id.' },
    },
    ["op", "resource"],
  ),
};

const preferences = (operationId: string, summary: string, body?: Json): Json => ({
  operationId,
  summary,
  tags: ["Account"],
  ...accessOf([signedIn]),
  requestBody: body && requestBody(body),
  responses: { 200: answer("All the preferences.", OBJECT), ...PROBLEM_ANSWERS },
});

export const WRITE_PATHS: Json = {
  "/batch": {
    post: {
      operationId: "batch",
      summary: "Run writes across resources, all or none",
      tags: ["Service"],
      ...accessOf([anyone]),
      description: "Each operation is under its own resource's rules.",
      parameters: use("Idempotency-Key"),
      requestBody: requestBody(
        objectOf({ operations: { ...listOf(ref("BatchOperation")), maxItems: LIMITS.batchOperations } }, [
          "operations",
        ]),
      ),
      responses: {
        200: answer("Each operation's record.", objectOf({ results: listOf(OBJECT) }, ["results"])),
        ...PROBLEM_ANSWERS,
      },
    },
  },
  "/history": {
    get: {
      operationId: "history",
      summary: "Search the whole change log",
      tags: ["Service"],
      ...accessOf([{ who: [ADMIN_ROLE] }]),
      parameters: [
        inQuery("resource", "As in its path."),
        inQuery("recordId", "One record's id."),
        inQuery("user", "A username."),
        inQuery("action", "create, update, delete or restore."),
        inQuery("field", "Entries that changed this field."),
        inQuery("q", "Text that a value holds."),
        inQuery("from", "An instant or a day."),
        inQuery("to", "Up to, and without, this instant or day."),
        inQuery("since", "Follows the log, oldest first: 0, and then each `next`."),
        ...PAGING,
      ],
      responses: CHANGES,
    },
  },
  "/auth/me/preferences": {
    get: preferences("preferences", "Read your preferences"),
    patch: preferences("setPreferences", "Set some preferences; null removes one", OBJECT),
    put: preferences("replacePreferences", "Replace all your preferences", OBJECT),
  },
};

const REVERT = objectOf(
  {
    change: TEXT,
    version: TEXT,
    before: { ...FLAG, description: "Goes to the values from just before the change." },
    skipMissing: { ...FLAG, description: "Goes on without the related records that are gone." },
  },
  ["change"],
);
const ALONE = inQuery("alone", "Leaves out what its delete took along. It needs the update rule.", FLAG);

export function historyPaths(resource: ResourceModel): Json {
  if (!resource.history) return deletePaths(resource);
  const { name, access, singular } = resource;
  const [path, one] = [`/${resource.path}/{id}`, resource.label.toLowerCase()];
  const parameters = [{ name: "id", in: "path", required: true, schema: resource.id.type.jsonSchema }];
  const common = {
    tags: [resource.pluralLabel],
    responses: { 200: answer(`The ${one}.`, ref(name)), ...PROBLEM_ANSWERS },
  };
  return {
    ...deletePaths(resource),
    [`${path}/history`]: {
      parameters,
      get: {
        ...common,
        ...accessOf(historyGrants(resource)),
        operationId: `${singular}History`,
        summary: `List the changes to one ${one}`,
        parameters: PAGING,
        responses: CHANGES,
      },
    },
    [`${path}/revert`]: {
      parameters,
      post: {
        ...common,
        ...accessOf(access.update),
        operationId: `revert${name}`,
        summary: `Give one ${one} the values that it had just after a change`,
        parameters: use("If-Match", "Idempotency-Key", "include", "fields"),
        requestBody: requestBody(REVERT),
      },
    },
    [`${path}/restore`]: {
      parameters,
      post: {
        ...common,
        ...accessOf(restoreGrants(resource)),
        operationId: `restore${name}`,
        summary: `Bring a deleted ${one} back`,
        parameters: [...use("Idempotency-Key", "include", "fields"), ALONE],
        requestBody: { ...requestBody(ref(`${name}Update`)), required: false },
      },
    },
  };
}
