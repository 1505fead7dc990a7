// An archived record takes no new links. Those that it has stay, and can be sent back with the rest of a record.
import { meansArchived } from "../../../model/archive.js";
import type { Value } from "../../../model/field-type.js";
import { labelOf, type Message, msg, pluralOf } from "../../../model/message.js";
import type { Relation } from "../../../model/model.js";
import { archivedRows } from "../../plan/archived.js";
import type { Condition } from "../../plan/condition.js";
import { idOnly, type Selection } from "../../plan/selection.js";
import type { ReadyWrite } from "../plan/plan.js";

/** The targets that the relation cannot newly point to. A stamp is nobody's choice. */
export function closedTargets(relation: Relation): Condition | undefined {
  const isOpen = relation.allowArchived === true || (relation.kind === "belongsTo" && relation.field.stamp);
  return isOpen ? undefined : archivedRows(relation.target);
}

/** Reads the ids of a relation's targets, with `$archived` true on those that it cannot newly point to. */
export function targetsWithArchived(relation: Relation): Selection {
  const closed = closedTargets(relation);
  return { ...idOnly(relation.target), tests: closed && { $archived: closed } };
}

/** A restore brings a record back as it was, with its links to what has been archived since. */
export function isRestoredLink(write: ReadyWrite, name: string, id: Value): boolean {
  const { isSideEffect, restores, logged, trusted, resource } = write;
  if (isSideEffect) return true;
  const list = resource.idLists.get(name);
  return restores === true && ((list && trusted?.has(list)) || [logged?.[name]].flat().includes(id));
}

export function archivedTarget({ target }: Relation, id?: Value): Message {
  const label = labelOf(target);
  return id === undefined
    ? msg`archive.targetOfValues: These values name an archived ${{ label }}. Choose another, or unarchive it first.`
    : msg`archive.target: The ${{ label }} with the id ${{ id: JSON.stringify(id) }} is archived. Choose another, or unarchive it first.`;
}

/** A many-to-many link has two ends, so an archived record cannot add one from its own side either. */
export function archivedSource(
  { resource, current, values, isSideEffect }: ReadyWrite,
  relation: Relation,
): Message | undefined {
  const { archive } = resource;
  if (!archive || !current || isSideEffect || relation.kind !== "manyToMany") return undefined;
  const before = current[archive.field.name];
  const after = values.has(archive.field) ? values.get(archive.field) : before;
  if (!meansArchived(archive, before) || !meansArchived(archive, after)) return undefined;
  return msg`archive.source: This ${{ label: labelOf(resource) }} is archived, so it takes no more ${{ labels: pluralOf(relation.target) }}. Unarchive it first.`;
}
