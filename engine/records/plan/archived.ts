// Which records are archived, and which reads leave them out.
import { type Archive, type ArchivedChoice, filterNames } from "../../model/archive.js";
import { badRequest, msg } from "../../model/message.js";
import type { Relation, ResourceModel } from "../../model/model.js";
import type { Condition } from "./condition.js";

function isActive({ field, archived }: Archive): Condition {
  const isNull: Condition = { kind: "isNull", field };
  if (archived === undefined) return isNull;
  // MySQL's flags are numbers, and any but 0 is read as true.
  if (archived === true) return { kind: "or", parts: [{ kind: "eq", field, value: false }, isNull] };
  return { kind: "not", part: { kind: "eq", field, value: archived } };
}

/** The records that are not archived. Undefined, which stands for all, where the resource has no archive. */
export const activeRows = ({ archive }: Pick<ResourceModel, "archive">): Condition | undefined =>
  archive && isActive(archive);

/** The records that are. Undefined where the resource has no archive. */
export const archivedRows = ({ archive }: ResourceModel): Condition | undefined =>
  archive && { kind: "not", part: isActive(archive) };

export const NO_ARCHIVED_CHOICE = msg`archive.choice: Must be true, false or all.`;

interface Asked {
  readonly archived?: unknown;
  /** It has been planned, so its depth is within the limit. */
  readonly filter?: unknown;
}

/**
 * The records that a list keeps. Unless `archived` says otherwise they are the active ones, but a filter on the
 * archive's field chooses for itself: `archivedAt > …` would find nothing among those.
 */
export function listedRows(
  resource: ResourceModel,
  { archived, filter }: Asked = {},
  usual: ArchivedChoice = false,
): Condition | undefined {
  const { archive } = resource;
  if (!archive) {
    if (archived === undefined) return undefined;
    const message = msg`archive.none: ${{ resource: resource.name }} has no archive, so "archived" is not a parameter here.`;
    throw badRequest("archived", message);
  }
  const choice = archived ?? (filterNames(filter, archive.field.name) ? "all" : usual);
  if (choice === "all") return undefined;
  if (typeof choice !== "boolean") throw badRequest("archived", NO_ARCHIVED_CHOICE);
  return choice ? archivedRows(resource) : activeRows(resource);
}

/** The same for a relation's targets. A has-many relation is a list. The others show what the record points to. */
export function listedTargets({ kind, target }: Relation, asked?: Asked): Condition | undefined {
  return listedRows(target, asked, kind === "hasMany" ? false : "all");
}

/** The value of `archived` for the engine's own lists that must miss no record. */
export const everyRecord = ({ archive }: ResourceModel): "all" | undefined => archive && "all";
