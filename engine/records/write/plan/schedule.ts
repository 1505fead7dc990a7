// Gathers a request's writes into groups that share their statements. A write moves ahead of others only where the
// order can make no difference.
import type { ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { linkableScope } from "../../plan/access.js";
import { NewRecord } from "../../requests.js";
import { reachedByDelete } from "../cascade/referrers.js";
import { stepsOf } from "./list-steps.js";
import type { PlannedWrite } from "./plan.js";

interface Group {
  readonly first: PlannedWrite;
  readonly writes: PlannedWrite[];
  /** The ids that it writes, and the records that it creates. */
  readonly records: Set<unknown>;
  hasLinks: boolean;
}

const runsAlone = ({ engine }: Context, write: PlannedWrite): boolean => stepsOf(engine, write).runsAlone;

/** A row rule can look at any table, and so can the check of a record that changes its tenant. */
function hasRowRule({ caller }: Context, { resource, action, permission, scope }: PlannedWrite): boolean {
  if ((permission.rows ?? scope.rows) || (resource.tenancy && action === "update")) return true;
  return resource.relations.some((relation) => linkableScope(caller, relation)?.rows);
}

const pointsTo = (source: ResourceModel, target: ResourceModel): boolean =>
  source.relations.some((relation) => relation.target === target);

const newRecordsOf = ({ id, values, links, childOf }: PlannedWrite): NewRecord[] =>
  [id, childOf?.parent, ...values.values(), ...[...links.values()].flat()].filter(
    (value) => value instanceof NewRecord,
  );

function deleteMeets(deleted: PlannedWrite, { resource }: PlannedWrite): boolean {
  if (deleted.action !== "delete") return false;
  return reachedByDelete(deleted.resource).some(
    (one) => one === resource || pointsTo(one, resource) || pointsTo(resource, one),
  );
}

/** A client that chooses a key can use it at once, with no reference. */
function keyMeets({ action, resource }: PlannedWrite, other: PlannedWrite): boolean {
  if (action !== "create" || resource.idSource.kind !== "client") return false;
  return other.resource === resource || pointsTo(other.resource, resource);
}

function mustKeepOrder(a: PlannedWrite, b: PlannedWrite): boolean {
  if (a.resource === b.resource && a.resource.indexes.some(({ unique }) => unique)) return true;
  return deleteMeets(a, b) || deleteMeets(b, a) || keyMeets(a, b) || keyMeets(b, a);
}

function groupToJoin(context: Context, groups: readonly Group[], write: PlannedWrite): Group | undefined {
  if (runsAlone(context, write)) return undefined;
  const needs = newRecordsOf(write);
  const refersToItself = pointsTo(write.resource, write.resource);
  for (const group of groups.toReversed()) {
    const { first, records } = group;
    const sameResource = first.resource === write.resource;
    if (needs.some((record) => records.has(record)) || (sameResource && records.has(write.id))) return undefined;
    if (sameResource && first.action === write.action) {
      // Within one table, a write can change what the next one's checks would find.
      const interferes =
        refersToItself &&
        (write.action === "delete" || write.links.size > 0 || keyMeets(first, write) || hasRowRule(context, write));
      // A group has one permission, and an action gives its own records another.
      return interferes || first.byAction !== write.byAction ? undefined : group;
    }
    // Links are part of the records on both of their sides.
    const linksMeet =
      (group.hasLinks && write.action !== "create") || (write.links.size > 0 && first.action !== "create");
    if (linksMeet || mustKeepOrder(first, write)) return undefined;
    if (runsAlone(context, first) || hasRowRule(context, first) || hasRowRule(context, write)) return undefined;
  }
  return undefined;
}

export function schedule(context: Context, writes: readonly PlannedWrite[]): PlannedWrite[][] {
  const groups: Group[] = [];
  for (const write of writes) {
    let group = groupToJoin(context, groups, write);
    if (!group) groups.push((group = { first: write, writes: [], records: new Set(), hasLinks: false }));
    group.writes.push(write);
    group.records.add(write.creates ?? write.id);
    group.hasLinks ||= write.links.size > 0;
  }
  return groups.map((group) => group.writes);
}
