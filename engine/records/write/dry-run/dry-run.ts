// Says what a delete would do. It locks nothing and calls no hook, so the delete itself can still be refused.
import type { DeleteDryRun, RefusedDelete } from "../../../model/delete-dry-run.js";
import { hashOf } from "../../../model/fields/password.js";
import { LIMITS } from "../../../model/limits.js";
import { badRequest, labelOf, type Message, messageOf, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Id } from "../../../model/record-types.js";
import type { Context, RecordData } from "../../context.js";
import { notFound } from "../../get.js";
import { needsSecret, restorableBy, restorableByAnyone } from "../../history/restorable.js";
import { onceDeleted } from "../../history/once-deleted.js";
import { accessDenied, permissionFor, requirePermission, scopeForWriter } from "../../plan/access.js";
import { allOf, ALWAYS, type Condition, NEVER } from "../../plan/condition.js";
import { restorePermission } from "../../plan/log-access.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import { reachedByDelete } from "../cascade/referrers.js";
import { obstacleText } from "../cascade/obstacle-text.js";
import { countRows, DatabaseReach } from "./database-reach.js";
import { judge, mayBeCleared, nameReferring, wordRefusing } from "./obstacles.js";
import { Reach, type Reached, withDescendants } from "./reach.js";
import { countSideEffects, unseenEffects } from "./side-effects.js";
import { findUndeclared } from "./undeclared.js";
import { stepsOf } from "../plan/list-steps.js";

function testsOf({ caller }: Context, resource: ResourceModel): Record<string, Condition> {
  const scope = scopeForWriter(caller, resource);
  // A password has to be given anew, which takes the update rule.
  const update = needsSecret(resource) ? (permissionFor(caller, resource, "update") ?? { rows: NEVER }) : {};
  const created = restorePermission(caller, resource)?.restored.rows;
  return {
    $visible: scope.rows ?? ALWAYS,
    $allowed: scope.rowsFor("delete"),
    $you: allOf(restorableBy(caller, resource), onceDeleted(update), created) ?? NEVER,
    $anyone: restorableByAnyone(caller, resource),
  };
}

/** The records that the rules and guards let the caller delete, and the errors for the others. */
async function admit(
  context: Context,
  resource: ResourceModel,
  asked: readonly string[],
): Promise<{ records: RecordData[]; refused: RefusedDelete<Message>[] }> {
  const ids = asked.map((input) => resource.key.parse(input) as Id | undefined);
  const valid = ids.filter((id) => id !== undefined);
  const selection = { ...idOnly(resource), tests: testsOf(context, resource) };
  const found = new RecordsById(await readByIds(context, selection, valid), valid);
  const foreseen = new Map<unknown, Error | undefined>();
  for (const guard of stepsOf(context.engine, { resource, action: "delete" }).guards) {
    for (const [place, error] of ((await guard.foresee?.(context, resource, valid)) ?? []).entries())
      if (error) foreseen.set(valid[place], error);
  }
  const [records, refused] = [new Set<RecordData>(), [] as RefusedDelete<Message>[]];
  const deleteThis = msg`action.deleteThis: delete this ${{ label: labelOf(resource) }}`;
  for (const [place, input] of asked.entries()) {
    const id = ids[place] ?? input;
    const record = found.get(ids[place] ?? {});
    const refuse = (code: RefusedDelete["code"], error: Error): unknown =>
      refused.push({ id, code, message: messageOf(error), referring: [], undeclared: [], certain: true });
    const guarded = foreseen.get(id);
    if (!record?.$visible) refuse("NOT_FOUND", notFound(resource, input));
    else if (!record.$allowed) refuse("FORBIDDEN", accessDenied(context.caller, deleteThis));
    else if (guarded) refuse("CONFLICT", guarded);
    else records.add(record);
  }
  return { records: [...records], refused };
}

export async function dryRunDelete(
  context: Context,
  resource: ResourceModel,
  ids: readonly string[],
): Promise<DeleteDryRun<Message>> {
  requirePermission(context.caller, resource, "delete");
  if (ids.length === 0 || ids.length > LIMITS.batchOperations)
    throw badRequest("id", msg`dryRun.idCount: Must name from 1 to ${{ limit: LIMITS.batchOperations }} records.`);
  const { records, refused } = await admit(context, resource, ids);
  const byId = new Map(records.map((record) => [resource.key.toText(record.id as Id), record]));
  const reach = new Reach();
  const roots = await reach.walk(context, resource, [...byId.keys()]);
  const reached = reachedByDelete(resource);
  const undeclared = await findUndeclared(context, resource);
  const database = new DatabaseReach({ context, reached, keys: undeclared.keys }, reach);
  await database.walk();
  const { deletable, blocked } = judge(reach, database, roots);

  const referring = await nameReferring(
    context,
    [...blocked.values()].map(({ declared }) => declared),
  );
  const hasHooks = reached.some(({ hooks }) => hooks.beforeWrite !== undefined);
  const hasTriggers = await mayBeCleared(context, reached, undeclared.keys, blocked);
  for (const [place, [root, { declared, refusing }]] of [...blocked].entries()) {
    const id = byId.get(root.id)?.id as Id;
    const message = obstacleText(resource, declared, wordRefusing(root, refusing));
    // A declared relation refuses before any trigger has run.
    const certain = !hasHooks && (declared.length > 0 || !hasTriggers);
    const inTheWay = { referring: referring[place] ?? [], undeclared: countRows(refusing) };
    refused.push({ id, code: "CONFLICT", message, ...inTheWay, certain });
  }
  const recordsOf = (some: readonly Reached[]): RecordData[] =>
    some.map(({ id }) => byId.get(id)).filter((record) => record !== undefined);
  const [going, all] = [recordsOf(deletable), withDescendants(deletable)];
  const stranded = database.stranded(all);
  const restorable = undeclared.uninsertable.has(resource)
    ? []
    : recordsOf(deletable.filter((root) => !stranded.has(root)));
  const unseen = unseenEffects(context.caller, resource, undeclared);
  const { columns, foreignKeys } = undeclared;
  // A restore asks for a required password, and any new one will do. Not so for a key that others hold.
  const losesSecrets = reached.some(({ fields }) =>
    fields.some(({ type, needsValue }) => type.secret && !(needsValue && hashOf(type))),
  );
  const counted = !foreignKeys || (database.counted && unseen === "none");
  const you = restorable.filter(({ $you }) => $you).length;
  const others = restorable.filter(({ $you, $anyone }) => !$you && $anyone).length;
  return {
    deletable: going.map(({ id }) => id as Id),
    refused,
    sideEffects: countSideEffects(reach, deletable, undeclared, stranded),
    unseen,
    undeclared: {
      columns,
      ...(losesSecrets && { secrets: true }),
      foreignKeys,
      rows: database.effectsOf(all),
      counted,
    },
    restorableBy: { you, others, nobody: going.length - you - others },
    restorableDays: context.engine.retention.days || null,
    complete: reach.complete,
  };
}
