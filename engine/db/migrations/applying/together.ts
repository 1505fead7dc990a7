// Where DDL is transactional: one transaction, with the indexes that are built concurrently before and after it.
import type { Executor } from "../../database.js";
import { record } from "../history.js";
import type { Step, Touch } from "../planning/plan.js";
import { defineBriefly, defineWatched, lockTimeoutOf, retryWhileBlocked } from "./lock-wait.js";
import { applyStep, type Begin, createsHistory, locksOf, naming, type Run } from "./run.js";
import { EARLIER_STAY, NOTHING_CHANGED, NOTHING_ELSE, StepFailed } from "./step-failed.js";

/** Longer than PostgreSQL's deadlock_timeout, after which autovacuum gives way. */
const UPKEEP_TIMEOUT_MS = 2_000;
const SHORTEST_TIMEOUT_MS = 50;
const CLEAN_UP_WAIT_MS = 2_000;
/** A start that can do without a step should not keep its instance out of service for long. */
const SKIPPABLE_WAIT_MS = 10_000;

/** All at the outset and within one timeout, since traffic waits on the first table while the last is being taken. */
async function lockTables(db: Executor, run: Run, steps: readonly Step[], begin: Begin): Promise<void> {
  const locks = locksOf(steps);
  for (const { touch, step } of locks) {
    begin(step);
    const timeoutMs = Math.max(Math.min(UPKEEP_TIMEOUT_MS, run.lockWaitMs), 1);
    await defineBriefly(db, run.ddl.lockTable(touch.table, "upkeep"), [{ ...touch, how: "share" }], timeoutMs);
  }
  const deadline = performance.now() + lockTimeoutOf(run);
  for (const { touch, step } of locks) {
    begin(step);
    const statement = run.ddl.lockTable(touch.table, touch.how === "share" ? "writes" : "all");
    await defineBriefly(db, statement, [touch], Math.max(deadline - performance.now(), SHORTEST_TIMEOUT_MS));
  }
}

/** Drops what a step has built, whole or not, and says whether it could. */
async function undo(run: Run, { online, touches = [] }: Step): Promise<boolean> {
  const statement = online?.undo;
  if (!statement) return true;
  const waiting = { ...run, lockWaitMs: Math.min(run.lockWaitMs, CLEAN_UP_WAIT_MS) };
  const whole = touches.map((touch): Touch => ({ ...touch, how: "alter" }));
  return retryWhileBlocked(waiting, () => defineBriefly(run.db, statement, whole, lockTimeoutOf(waiting))).then(
    () => true,
    () => false,
  );
}

/** Drops the indexes that these steps began, which would slow writes or refuse some, and gives the error to report. */
async function cleanedUp(run: Run, failure: StepFailed, begun: readonly Step[], state: string): Promise<StepFailed> {
  const left: string[] = [];
  for (const step of begun) if (!(await undo(run, step))) left.push(step.online?.builds ?? "");
  if (left.length === 0) return new StepFailed(failure.step, failure.cause, state);
  const indexes = `What there is of the index ${left.join(" and ")} could not be dropped, and is left to the next run.`;
  const rest = state === NOTHING_CHANGED ? NOTHING_ELSE : state;
  return new StepFailed(failure.step, failure.cause, `${indexes} ${rest}`);
}

/** Applies one step outside the transaction, while reads and writes go on. */
async function applyOnline(run: Run, step: Step): Promise<void> {
  const name = step.online?.builds;
  await run.lease.renew();
  await naming(step, async () => {
    if (name === undefined) return retryWhileBlocked(run, () => applyStep(run.db, step, run));
    run.log.info(`${step.description}, while reads and writes go on.`);
    for (const statement of step.statements) await defineWatched(run, statement, name);
  });
}

type Work = (transaction: Executor, begin: Begin) => Promise<void>;

/** With the tables of these steps locked. It is begun again while one of them is held. */
function inTransaction(run: Run, steps: readonly Step[], work?: Work): Promise<void> {
  return naming(steps[0], (begin) =>
    retryWhileBlocked(run, () =>
      run.db.transaction(async (transaction) => {
        await run.lease.renew(transaction);
        await lockTables(transaction, run, steps, begin);
        await work?.(transaction, begin);
      }),
    ),
  );
}

async function commit(run: Run, before: readonly Step[], together: readonly Step[]): Promise<void> {
  const { fingerprint, notes, lease } = run;
  // A trial, so that no index is built for a run that cannot have its tables.
  if (before.some(({ online }) => online?.builds) && locksOf(together).length > 0) await inTransaction(run, together);
  const begun: Step[] = [];
  try {
    for (const step of before) {
      begun.push(step);
      await applyOnline(run, step);
    }
    await inTransaction(run, together, async (transaction, begin) => {
      for (const step of together.filter(createsHistory)) await applyStep(transaction, step, run);
      for (const entry of [...notes, ...before]) await record(transaction, fingerprint, entry);
      for (const step of together.filter((one) => !createsHistory(one))) {
        begin(step);
        await record(transaction, fingerprint, step);
        await applyStep(transaction, step, run);
      }
      await lease.renew(transaction);
    });
  } catch (error) {
    throw error instanceof StepFailed ? await cleanedUp(run, error, begun, NOTHING_CHANGED) : error;
  }
}

export async function applyTogether(run: Run): Promise<void> {
  const stage = (when?: "before" | "after"): Step[] => run.steps.filter(({ online }) => online?.when === when);
  await commit(run, stage("before"), stage(undefined));
  for (const step of stage("after")) {
    try {
      const maySkip = step.online?.dispensable && run.onSkipped;
      await applyOnline(maySkip ? { ...run, lockWaitMs: Math.min(run.lockWaitMs, SKIPPABLE_WAIT_MS) } : run, step);
      await record(run.db, run.fingerprint, step);
    } catch (error) {
      if (!(error instanceof StepFailed)) throw error;
      const failure = await cleanedUp(run, error, [step], step === run.steps[0] ? NOTHING_CHANGED : EARLIER_STAY);
      if (!step.online?.dispensable || !run.onSkipped) throw failure;
      run.onSkipped(failure);
    }
  }
}
