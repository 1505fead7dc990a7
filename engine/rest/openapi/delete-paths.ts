// A delete's dry run, and the deleted records.
import type { DeleteDryRun, Referring, RefusedDelete, SideEffect } from "../../model/delete-dry-run.js";
import { LIMITS } from "../../model/limits.js";
import type { ResourceModel } from "../../model/model.js";
import { restoreGrants } from "../../records/plan/log-access.js";
import { CHANGES, ID, PAGING } from "./log-shapes.js";
import { schemaOf } from "./meta-schema.js";
import {
  accessOf,
  answer,
  FLAG,
  inQuery,
  type Json,
  listOf,
  oneOf,
  orNull,
  PROBLEM_ANSWERS,
  ref,
  TEXT,
  whole,
} from "./shapes.js";

const COUNT = { type: "integer" };

const REFERRING = schemaOf<Referring>({
  resource: TEXT,
  count: COUNT,
  records: listOf(whole({ id: ID, title: TEXT })),
});

const REFUSED = schemaOf<RefusedDelete>({
  id: ID,
  code: oneOf("NOT_FOUND", "FORBIDDEN", "CONFLICT"),
  message: TEXT,
  referring: listOf(REFERRING),
  certain: { ...FLAG, description: "False where a hook may clear the way." },
});

// The dot keeps its name apart from those of an application's classes.
const DRY_RUN = "Haricot.DeleteDryRun";

export const DELETE_SCHEMAS: Json = {
  [DRY_RUN]: schemaOf<DeleteDryRun>({
    deletable: { ...listOf(ID), description: "In an order in which a batch can delete them." },
    refused: listOf(REFUSED),
    sideEffects: listOf(
      schemaOf<SideEffect>({ resource: TEXT, relation: orNull(TEXT), count: COUNT, restorable: FLAG }),
    ),
    unseen: oneOf("none", "restorable", "lost"),
    undeclared: {
      ...whole({ columns: FLAG, foreignKeys: FLAG }),
      description: "What the database may lose beyond the classes, for good.",
    },
    restorableBy: whole({ you: COUNT, others: COUNT, nobody: COUNT }),
    restorableDays: orNull({ type: "number" }),
    complete: FLAG,
  }),
};

export function deletePaths(resource: ResourceModel): Json {
  const { path, singular, pluralLabel, access, id } = resource;
  const [tags, many] = [[pluralLabel], pluralLabel.toLowerCase()];
  const ids = { ...listOf(id.type.jsonSchema), minItems: 1, maxItems: LIMITS.batchOperations };
  const dryRun = {
    tags,
    ...accessOf(access.delete),
    operationId: `${singular}_deleteDryRun`,
    summary: `Say what deleting some ${many} would do`,
    parameters: [{ ...inQuery("id", "Once for each record.", ids), required: true }],
    responses: { 200: answer("Nothing has been deleted.", ref(DRY_RUN)), ...PROBLEM_ANSWERS },
  };
  const deleted = {
    tags,
    ...accessOf(restoreGrants(resource)),
    operationId: `${singular}_deleted`,
    summary: `List the deleted ${many} that you can restore`,
    parameters: [inQuery("id", "Only this record."), ...PAGING],
    responses: CHANGES,
  };
  return {
    ...(!resource.view && { [`/-/dry-run/delete/${path}`]: { get: dryRun } }),
    ...(resource.history && { [`/-/deleted/${path}`]: { get: deleted } }),
  };
}
