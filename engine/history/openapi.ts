import type { Json } from "../http/feature.js";
import type { DeleteDryRun, Referring, RefusedDelete, SideEffect, UndeclaredRows } from "../model/delete-dry-run.js";
import { LIMITS } from "../model/limits.js";
import type { ResourceModel } from "../model/model.js";
import { ADMIN_ROLE } from "../model/rules.js";
import { historyGrants, restoreGrants } from "../records/plan/log-access.js";
import { createBody } from "../rest/openapi/examples.js";
import {
  FLAG,
  ID,
  INSTANT,
  INTEGER,
  listOf,
  mapOf,
  objectOf,
  oneOf,
  orNull,
  ref,
  shape,
  TEXT,
} from "../rest/openapi/json-schema.js";
import { accessOf, body, inQuery, type Operations, response, tagged, use } from "../rest/openapi/operation.js";
import type { HISTORY_ENDPOINTS } from "./feature.js";

const CHANGE = {
  id: TEXT,
  position: { ...TEXT, description: "Given where the log is followed with `since`." },
  resource: TEXT,
  recordId: ID,
  title: TEXT,
  action: oneOf("create", "update", "delete", "restore"),
  actionName: { ...TEXT, description: "The action on the record that made the change." },
  actionLabel: TEXT,
  at: INSTANT,
  user: orNull(objectOf({ id: ID, username: TEXT })),
  changes: mapOf(shape({ from: {}, to: {} })),
  secretChanged: FLAG,
};

const REFERRING = shape<Referring>({ resource: TEXT, count: INTEGER, records: listOf(shape({ id: ID, title: TEXT })) });
const UNDECLARED_ROWS = listOf(
  shape<UndeclaredRows>({ resource: orNull(TEXT), table: orNull(TEXT), cleared: orNull(listOf(TEXT)), count: INTEGER }),
);
const REFUSED = shape<RefusedDelete>({
  id: ID,
  code: oneOf("NOT_FOUND", "FORBIDDEN", "CONFLICT"),
  message: TEXT,
  referring: listOf(REFERRING),
  undeclared: UNDECLARED_ROWS,
  certain: { ...FLAG, description: "False where a hook or a trigger may clear the way." },
});

const SIDE_EFFECT = shape<SideEffect>({ resource: TEXT, relation: orNull(TEXT), count: INTEGER, restorable: FLAG });

// The dot keeps its name apart from those of an application's classes.
const DRY_RUN = "Haricot.DeleteDryRun";

export const schemas = {
  [DRY_RUN]: shape<DeleteDryRun>({
    deletable: { ...listOf(ID), description: "In an order in which a batch can delete them." },
    refused: listOf(REFUSED),
    sideEffects: listOf(SIDE_EFFECT),
    unseen: oneOf("none", "restorable", "lost"),
    undeclared: {
      ...shape<DeleteDryRun["undeclared"]>(
        { columns: FLAG, secrets: FLAG, foreignKeys: FLAG, rows: UNDECLARED_ROWS, counted: FLAG },
        ["secrets"],
      ),
      description: "What the database may lose beyond the classes, for good.",
    },
    restorableBy: shape({ you: INTEGER, others: INTEGER, nobody: INTEGER }),
    restorableDays: orNull({ type: "number" }),
    complete: FLAG,
  }),
  LoggedChanges: shape({ data: listOf(shape(CHANGE, ["position", "actionName", "actionLabel"])), next: orNull(TEXT) }),
};

const REVERT = {
  change: TEXT,
  version: TEXT,
  before: { ...FLAG, description: "Goes to the values from just before the change." },
  skipMissing: { ...FLAG, description: "Goes on without the related records that are gone." },
};
const LIMIT = { ...INTEGER, minimum: 1, maximum: LIMITS.historyPageSize };
const PAGING = [inQuery("limit", `${LIMITS.defaultPageSize} by default.`, LIMIT), ...use("after")];
const ALONE = inQuery("alone", "Leaves out what its delete took along. It needs the update rule.", FLAG);
const CHANGES = { 200: response("One page, newest first.", ref("LoggedChanges")) };

const recordOf = ({ name, label }: ResourceModel): Json => ({
  200: response(`The ${label.toLowerCase()}.`, ref(name)),
});

/** For the resources of which history is kept. */
const ifKept = (describe: (resource: ResourceModel) => Json) => (resource: ResourceModel) =>
  resource.history ? { tags: [resource.pluralLabel], ...describe(resource) } : undefined;

/** The log keeps no secrets, so a restore must give them anew. */
function restoreBody(resource: ResourceModel): Json {
  const secrets = resource.fields.filter(({ type }) => type.secret);
  return { ...body(ref(`${resource.name}Update`), createBody(resource, 0, secrets)), required: false };
}

export const operations: Operations<typeof HISTORY_ENDPOINTS> = {
  log: tagged("Service")("history", "Search the whole change log", [{ who: [ADMIN_ROLE] }], {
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
  }),
  deleteDryRun(resource) {
    if (resource.view) return undefined;
    const ids = { ...listOf(resource.key.type.jsonSchema), minItems: 1, maxItems: LIMITS.batchOperations };
    return {
      tags: [resource.pluralLabel],
      ...accessOf(resource.access.delete),
      operationId: `${resource.singular}_deleteDryRun`,
      summary: `Say what deleting some ${resource.pluralLabel.toLowerCase()} would do`,
      parameters: [{ ...inQuery("id", "Once for each record.", ids), required: true }],
      responses: { 200: response("Nothing has been deleted.", ref(DRY_RUN)) },
    };
  },
  deleted: ifKept((resource) => ({
    ...accessOf(restoreGrants(resource)),
    operationId: `${resource.singular}_deleted`,
    summary: `List the deleted ${resource.pluralLabel.toLowerCase()} that you can restore`,
    parameters: [inQuery("id", "Only this record."), ...PAGING],
    responses: CHANGES,
  })),
  history: ifKept((resource) => ({
    responses: CHANGES,
    ...accessOf(historyGrants(resource)),
    operationId: `${resource.singular}History`,
    summary: `List the changes to one ${resource.label.toLowerCase()}`,
    parameters: PAGING,
  })),
  revert: ifKept((resource) => ({
    responses: recordOf(resource),
    ...accessOf(resource.access.update),
    operationId: `revert${resource.name}`,
    summary: `Give one ${resource.label.toLowerCase()} the values that it had just after a change`,
    parameters: use("If-Match", "Idempotency-Key", "include", "fields"),
    requestBody: body(objectOf(REVERT, ["change"])),
  })),
  restore: ifKept((resource) => ({
    responses: recordOf(resource),
    ...accessOf(restoreGrants(resource)),
    operationId: `restore${resource.name}`,
    summary: `Bring a deleted ${resource.label.toLowerCase()} back`,
    parameters: [...use("Idempotency-Key", "include", "fields"), ALONE],
    requestBody: restoreBody(resource),
  })),
};
