// Any writes, group by group in one transaction.
import { failedWith } from "../../../db/database-error.js";
import type { Value } from "../../../model/field-type.js";
import type { Context } from "../../context.js";
import type { NewRecord } from "../../requests.js";
import { inTransaction } from "../../transaction.js";
import type { Change } from "../changes/changes.js";
import { releaseAll } from "../changes/held.js";
import { atErrorPath } from "../error-path.js";
import { type PlannedWrite, type ReadyWrite, withIds } from "../plan/plan.js";
import { schedule } from "../plan/schedule.js";
import { explainRefusal } from "../refusals.js";
import { runAfterHooks } from "../steps/hooks.js";
import type { Group } from "../steps/step.js";
import { namingFailedWrite, splitSuspects } from "./failed-write.js";
import { requireRollback } from "./require-rollback.js";
import { runGroup } from "./run-group.js";
import { splitGroup } from "./split-group.js";

const nameOf = ({ resource }: PlannedWrite | Change, id?: Value): string => `${resource.name} ${JSON.stringify(id)}`;

/** Gives each write's id, and the changes that hooks are still to be told of. */
async function runGroups(
  context: Context,
  writes: readonly PlannedWrite[],
): Promise<{ ids: Map<PlannedWrite, Value>; changes: Change[] }> {
  const created = new Map<NewRecord, Value>();
  const ids = new Map<PlannedWrite, Value>();
  const awaited: Change[][] = [];
  for (const planned of schedule(context, writes)) {
    const whole = planned.map((write) => withIds(write, created)) as unknown as Group;
    let written: Value[] = [];
    for (const piece of await splitGroup(context, whole)) {
      for (const group of splitSuspects(context, piece)) {
        const outcome = await runGroup(context, group);
        written = written.concat(outcome.ids);
        awaited.push(outcome.changes);
      }
    }
    for (const [position, write] of planned.entries()) {
      const id = written[position] as Value;
      ids.set(write, id);
      if (write.creates) created.set(write.creates, id);
    }
  }
  await context.transaction?.afterWrites?.(context, ids);
  return { ids, changes: awaited.flat() };
}

/** Runs side effects of the writes, under no access rule. */
export type RunMore = (writes: readonly PlannedWrite[]) => Promise<void>;

/**
 * `respond` reads the results inside the transaction, after the hooks. `follow` runs between the writes and their
 * `afterWrite` hooks, for side effects that are too many to plan at once.
 */
export function runInTransaction<T>(
  outer: Context,
  writes: readonly PlannedWrite[],
  respond: (context: Context, ids: ReadonlyMap<PlannedWrite, Value>) => Promise<T>,
  follow?: (run: RunMore) => Promise<void>,
): Promise<T> {
  const run = async (context: Context): Promise<T> => {
    await requireRollback(context, writes);
    const { ids, changes } = await namingFailedWrite(context, (attempt) => runGroups(attempt, writes));
    await follow?.(async (more) => {
      const sideEffects = more.map((write) => ({ ...write, isSideEffect: true, causedBy: context.caller }));
      for (const change of (await runGroups(context, sideEffects)).changes) changes.push(change);
    });
    const paths = new Map(writes.length > 1 ? writes.map((write) => [nameOf(write, ids.get(write)), write]) : []);
    for (const change of changes) {
      const path = writes.length === 1 ? writes[0] : paths.get(nameOf(change, change.id));
      await atErrorPath(path ?? {}, () => runAfterHooks(context, change));
    }
    for (const { resource, held } of changes) if (!resource.hooks.afterCommit) held?.release();
    return respond(context, ids);
  };
  return inTransaction(outer, (context) =>
    run(context).catch((error: unknown) => {
      releaseAll(context);
      throw error;
    }),
  ).catch(async (error: unknown) => {
    // A deferred constraint or trigger refuses the commit.
    const [write, ...others] = writes as readonly ReadyWrite[];
    const isOwn = write && !outer.transaction && others.every(({ resource }) => resource === write.resource);
    throw isOwn && failedWith(error, "check", "unique", "foreignKey")
      ? await explainRefusal(outer, write, error)
      : error;
  });
}
