// Any writes, step by step in one transaction.
import { DatabaseError } from "../../../db/database-error.js";
import { ApiError } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import { asSystem, type Context } from "../../context.js";
import { inTransaction } from "../../transaction.js";
import { withErrorPath, atErrorPath } from "../error-path.js";
import { reachedByDelete } from "../cascade/referrers.js";
import { StillReferredTo } from "../cascade/check-obstacles.js";
import { settle } from "../changes/change-list.js";
import type { Change } from "../changes/changes.js";
import { explainFailure } from "../conflicts.js";
import { createGroup, type Outcome } from "../rows/create.js";
import type { Group } from "../steps/current.js";
import { deleteGroup } from "../rows/delete.js";
import { releaseAll } from "../changes/held.js";
import { runAfterHooks } from "../steps/hooks.js";
import type { NewRecord } from "../plan/new-record.js";
import { type PlannedWrite, type ReadyWrite, withIds } from "../plan/plan.js";
import { schedule } from "../plan/schedule.js";
import { splitGroup } from "./split-group.js";
import { updateGroup } from "../rows/update.js";

const RUN = { create: createGroup, update: updateGroup, delete: deleteGroup };

/** The database refused a statement that several writes share. */
class SharedRefusal extends ApiError {}
class Rehearsed extends Error {}

async function runExplained(context: Context, group: Group): Promise<Outcome> {
  const [first] = group;
  try {
    return await RUN[first.action](first.isSideEffect ? asSystem(context) : context, group);
  } catch (error) {
    if (!(error instanceof DatabaseError || error instanceof StillReferredTo)) throw error;
    const explained = explainFailure(first, error);
    if (group.length === 1 || !(explained instanceof ApiError)) throw withErrorPath(first, explained);
    throw new SharedRefusal(explained.code, explained.message);
  }
}

/** A guarded write is alone in its group. Its guard's refusals name it, like those of its own steps. */
function runGuarded(context: Context, group: Group): Promise<Outcome> {
  const [write] = group;
  const touched = write.action === "delete" ? reachedByDelete(write.resource) : [write.resource];
  const guards = context.engine.guards.filter((guard) =>
    touched.some((resource) => guard.covers(resource, write.action)),
  );
  if (guards.length === 0) return runExplained(context, group);
  const unplaced: ReadyWrite = { ...write, path: undefined };
  const guarded = ([guard, ...others] = guards): Promise<Outcome> =>
    guard ? guard.around(context, write, () => guarded(others)) : runExplained(context, [unplaced]);
  return atErrorPath(write, () => guarded());
}

/** Gives each write's id, and the changes that hooks are still to be told of. */
async function runGroups(
  context: Context,
  writes: readonly PlannedWrite[],
): Promise<{ ids: Map<PlannedWrite, Value>; changes: Change[] }> {
  const created = new Map<NewRecord, Value>();
  const ids = new Map<PlannedWrite, Value>();
  const awaited: Change[][] = [];
  for (const planned of schedule(context, writes)) {
    const group = planned.map((write) => withIds(write, created)) as unknown as Group;
    let written: Value[] = [];
    for (const piece of await splitGroup(context, group)) {
      const outcome = await runGuarded(context, piece);
      written = written.concat(outcome.ids);
      awaited.push(await settle(context, outcome.changes));
    }
    for (const [position, write] of planned.entries()) {
      const id = written[position] as Value;
      ids.set(write, id);
      if (write.creates) created.set(write.creates, id);
    }
  }
  return { ids, changes: awaited.flat() };
}

/** Runs the writes and undoes them. Gives what refused them, if anything did. */
async function rehearse(context: Context, writes: readonly PlannedWrite[]): Promise<unknown> {
  const undone = inTransaction(context, async (transaction) => {
    await runGroups(transaction, writes);
    throw new Rehearsed();
  });
  return undone.catch((error: unknown) => (error instanceof Rehearsed ? undefined : error));
}

/** Halves its way to the first write that the database refuses, and gives that write's own error. */
async function findRefused(context: Context, writes: readonly PlannedWrite[]): Promise<unknown> {
  let [passing, failing] = [0, writes.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (await rehearse(context, writes.slice(0, middle))) failing = middle;
    else passing = middle;
  }
  const marked = writes
    .slice(0, failing)
    .map((write, position) => (position === passing ? { ...write, alone: true } : write));
  const error = await rehearse(context, marked);
  return error instanceof ApiError ? error : undefined;
}

/** Runs side effects of the writes, under no access rule. */
export type RunMore = (writes: readonly PlannedWrite[]) => Promise<void>;

/**
 * `answer` reads the results inside the transaction, after the hooks. `follow` runs between the writes and their
 * `afterWrite` hooks, for side effects that are too many to plan at once.
 */
export function runInSteps<T>(
  outer: Context,
  writes: readonly PlannedWrite[],
  answer: (context: Context, ids: ReadonlyMap<PlannedWrite, Value>) => Promise<T>,
  follow?: (run: RunMore) => Promise<void>,
): Promise<T> {
  // A rehearsal starts from the committed state, which these writes saw only if nothing was written before them.
  const canRehearse = !outer.transaction?.hasWritten;
  const run = async (context: Context): Promise<T> => {
    const { transaction } = context;
    if (transaction) transaction.hasWritten = true;
    const { ids, changes } = await runGroups(context, writes).catch((error: unknown) => {
      if (error instanceof SharedRefusal && transaction && canRehearse) {
        const apart = { ...outer, db: outer.engine.db, transaction: undefined };
        transaction.diagnose = async (last) => (last === error ? findRefused(apart, writes) : undefined);
      }
      throw error;
    });
    await follow?.(async (more) => {
      const sideEffects = more.map((write) => ({ ...write, isSideEffect: true }));
      for (const change of (await runGroups(context, sideEffects)).changes) changes.push(change);
    });
    const places = new Map(
      writes.length > 1
        ? writes.map((write) => [`${write.resource.name} ${JSON.stringify(ids.get(write))}`, write])
        : [],
    );
    for (const change of changes) {
      const place =
        places.get(`${change.resource.name} ${JSON.stringify(change.id)}`) ??
        (writes.length === 1 ? writes[0] : undefined);
      await atErrorPath(place ?? {}, () => runAfterHooks(context, change));
    }
    for (const { resource, held } of changes) if (!resource.hooks.afterCommit) held?.release();
    return answer(context, ids);
  };
  return inTransaction(outer, (context) =>
    run(context).catch((error: unknown) => {
      releaseAll(context);
      throw error;
    }),
  );
}
