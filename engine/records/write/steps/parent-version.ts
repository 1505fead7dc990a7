// With joined inheritance one entity has a row in several tables, under one key, and its version is in the topmost.
import type { Value } from "../../../model/field-type.js";
import { lockVersionOf } from "../../../model/lookups.js";
import type { ResourceModel } from "../../../model/model.js";
import { columnsOf } from "../../../model/parts.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds } from "../../read-by-ids.js";
import { raiseVersions } from "../rows/lock-version.js";
import type { AfterStep, BeforeStep } from "./step.js";

function parentOf({ key, relations }: ResourceModel): ResourceModel | undefined {
  return relations.find((relation) => {
    const columns = relation.kind === "belongsTo" ? columnsOf(relation.field) : [];
    return columns.length === key.fields.length && columns.every((column, place) => column === key.fields[place]);
  })?.target;
}

/** The nearest resource above this one that has a lock version, if this one has none. */
export function versionedParentOf(resource: ResourceModel): ResourceModel | undefined {
  const line = new Set([resource]);
  for (const one of line) {
    if (lockVersionOf(one)) return one === resource || one.view ? undefined : one;
    line.add(parentOf(one) ?? one);
  }
  return undefined;
}

const covers: BeforeStep["covers"] = (resource, action) =>
  action === "update" && versionedParentOf(resource) !== undefined;

/** Hibernate writes the parent's row first. Locking in the other order would end in deadlocks. */
export const LOCK_PARENT: BeforeStep = {
  stage: "before",
  covers,
  async run(context, group) {
    const parent = versionedParentOf(group[0].resource) as ResourceModel;
    const ids = group.map(({ id }) => id as Value);
    await readByIds(context, idOnly(parent), ids, { lock: context.db.dialect.lockForChange });
  },
};

export const RAISE_PARENT_VERSION: AfterStep = {
  stage: "after",
  covers,
  async run({ db }, group) {
    const parent = versionedParentOf(group[0].resource) as ResourceModel;
    const ids = group.map(({ id }) => parent.key.toText(id as Value));
    await raiseVersions(db, parent, ids);
  },
};
