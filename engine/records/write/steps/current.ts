// A group's records as they stand before and after it is written.
import type { Executor } from "../../../db/database.js";
import { ApiError } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import type { ManyToManyRelation } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { notFound, readById } from "../../get.js";
import { accessDenied } from "../../plan/access.js";
import type { Condition } from "../../plan/condition.js";
import { contentOf, idOnly, planSelection, type Selection } from "../../plan/selection.js";
import { readLocked, RecordsById } from "../../read-by-ids.js";
import { withErrorPath, atErrorPath } from "../error-path.js";
import { isWatched, readLatest, wholeRecord } from "../changes/changes.js";
import type { ReadyWrite } from "../plan/plan.js";

/** Writes of one action on one resource, each to another record. */
export type Group = readonly [ReadyWrite, ...ReadyWrite[]];

const testsOf = (tests: Record<string, Condition | undefined>): Record<string, Condition> =>
  Object.fromEntries(Object.entries(tests).flatMap(([name, test]) => (test ? [[name, test]] : [])));

function linksOf(group: Group): Set<ManyToManyRelation> {
  const { resource } = group[0];
  // Custom code may look at, or add, any of them.
  const all = resource.validate !== undefined || resource.hooks.beforeWrite !== undefined;
  return new Set(all ? resource.idLists.values() : group.flatMap(({ links }) => [...links.keys()]));
}

/** What is read of each of the group's records. */
export const currentOf = (group: Group): Selection => wholeRecord(group[0].resource, linksOf(group));

/** A delete also keeps others from coming to point to the record. */
export const lockFor = ({ dialect }: Executor, action: ReadyWrite["action"]): string =>
  action === "delete" ? "for update" : dialect.lockForChange;

async function checkCurrent(context: Context, write: ReadyWrite, current: RecordData | undefined): Promise<RecordData> {
  const { resource, action, versions, scope, childOf } = write;
  const isElsewhere = childOf && current?.[childOf.field.name] !== childOf.parent;
  if (!current || current.$visible === false) throw notFound(resource, write.id);
  const name = resource.label.toLowerCase();
  if (isElsewhere) {
    throw new ApiError(
      "VALIDATION_FAILED",
      `That ${name} is not among this record's. To move it, set its ${childOf.field.name}.`,
    );
  }
  if (current.$allowed === false) throw accessDenied(context.caller, `${action} this ${name}`);
  if (versions && !versions.some((version) => version === current.version)) {
    const now = await readById(context, planSelection(scope, { fields: ["*", "version"] }), current.id as Value);
    throw new ApiError("STALE", `This ${name} has changed since it was read. Read it again, then repeat the change.`, {
      current: now ?? undefined,
    });
  }
  return current;
}

/** Locks the records, checks that the caller may write each as it stands, and pairs it with its write. */
export async function lockCurrent(context: Context, group: Group): Promise<[ReadyWrite, RecordData][]> {
  const { action, scope, permission } = group[0];
  const selection = {
    ...currentOf(group),
    version: group.some(({ versions }) => versions) ? contentOf(scope) : undefined,
    tests: testsOf({ $visible: scope.rows, $allowed: permission.rows }),
  };
  const lock = lockFor(context.db, action);
  const ids = group.map(({ id }) => id as Value);
  const found = new RecordsById(await readLocked(context, selection, ids, lock), ids);
  const pairs: [ReadyWrite, RecordData][] = [];
  for (const write of group)
    pairs.push([write, await atErrorPath(write, () => checkCurrent(context, write, found.get(write.id)))]);
  return pairs;
}

/** A row rule holds for what a write leaves behind too, so that nobody hands a record to someone else. */
export async function readWritten(context: Context, group: Group, ids: readonly Value[]): Promise<RecordsById> {
  const { resource, action, permission } = group[0];
  if (!permission.rows && !isWatched(resource)) return new RecordsById([]);
  const fields = isWatched(resource) ? currentOf(group) : idOnly(resource);
  const selection = { ...fields, tests: testsOf({ $allowed: permission.rows }) };
  const found = new RecordsById(await readLatest(context, selection, ids), ids);
  const outside = permission.rows && group.find((_write, position) => !found.get(ids[position])?.$allowed);
  if (outside) {
    throw withErrorPath(
      outside,
      accessDenied(context.caller, `${action} a ${resource.label.toLowerCase()} with these values`),
    );
  }
  return found;
}
