import type { Executor } from "../database.js";
import type { Lease } from "../lease.js";
import type { Ddl } from "./ddl/ddl.js";
import { HISTORY_TABLE, record, settleUnfinished } from "./history.js";
import { defineBriefly, defineWatched, lockTimeoutOf, retryWhileBlocked, type Waiting } from "./lock-wait.js";
import type { Step, Touch } from "./planning/plan.js";
import { EARLIER_STAY, isRefusal, NOTHING_CHANGED, StepRefused } from "./step-refused.js";

interface Run extends Waiting {
  readonly steps: readonly Step[];
  /** Of the schema that is in force once this has run. */
  readonly fingerprint: string;
  /** For the history. They come first, so that a schema which is only half applied supersedes the one before it too. */
  readonly notes: readonly string[];
  readonly ddl: Ddl;
  readonly lease: Lease;
  /** If given, a last step that the code can do without is handed to it when it fails, and the run goes on. */
  readonly onSkipped?: (refusal: StepRefused) => void;
}

/** Longer than PostgreSQL's deadlock_timeout, after which autovacuum gives way. */
const UPKEEP_TIMEOUT_MS = 2_000;
const SHORTEST_TIMEOUT_MS = 50;
const CLEAN_UP_WAIT_MS = 2_000;

const isFounding = ({ description }: Step): boolean => description === `Create table ${HISTORY_TABLE.name}`;

async function applyStep(db: Executor, step: Step, waiting: Waiting): Promise<void> {
  for (const statement of step.statements)
    await defineBriefly(db, statement, step.touches ?? [], lockTimeoutOf(waiting));
  await step.run?.(db);
}

/** One for each table, the strongest, with the first step that needs it. */
function locksOf(steps: readonly Step[]): { readonly touch: Touch; readonly step: Step }[] {
  const all = steps.flatMap((step) => (step.touches ?? []).map((touch) => ({ touch, step })));
  return all
    .toSorted((a, b) => Number(a.touch.how === "share") - Number(b.touch.how === "share"))
    .filter(({ touch }) => touch.table.supportsForeignKeys)
    .filter(
      ({ touch }, position, sorted) =>
        sorted.findIndex((one) => one.touch.table.name === touch.table.name) === position,
    );
}

/** Keeps track of the step that is under way, so that a failure can name it. */
async function naming(
  first: Step | undefined,
  state: () => string,
  work: (begin: (step: Step) => void) => Promise<void>,
): Promise<void> {
  let current = first;
  try {
    await work((step) => (current = step));
  } catch (error) {
    throw current && isRefusal(error) ? new StepRefused(current, error, state()) : error;
  }
}

/** All at the outset and within one timeout, since traffic waits on the tables that are taken for as long as the rest take. */
async function lockTables(db: Executor, run: Run, steps: readonly Step[], begin: (step: Step) => void): Promise<void> {
  const locks = locksOf(steps);
  for (const { touch, step } of locks) {
    begin(step);
    const timeoutMs = Math.max(Math.min(UPKEEP_TIMEOUT_MS, run.lockWaitMs), 1);
    await defineBriefly(db, run.ddl.lockTable(touch.table.name, "upkeep"), [{ ...touch, how: "share" }], timeoutMs);
  }
  const deadline = performance.now() + lockTimeoutOf(run);
  for (const { touch, step } of locks) {
    begin(step);
    const statement = run.ddl.lockTable(touch.table.name, touch.how === "share" ? "writes" : "all");
    await defineBriefly(db, statement, [touch], Math.max(deadline - performance.now(), SHORTEST_TIMEOUT_MS));
  }
}

/** Says whether the build has left an invalid index, which costs every write, and if unique refuses some. */
async function leavesIndex(run: Run, { online, touches = [] }: Step): Promise<boolean> {
  const undo = online?.undo;
  if (!undo) return false;
  const waiting = { ...run, lockWaitMs: Math.min(run.lockWaitMs, CLEAN_UP_WAIT_MS) };
  const whole = touches.map((touch): Touch => ({ ...touch, how: "alter" }));
  return retryWhileBlocked(waiting, () => defineBriefly(run.db, undo, whole, lockTimeoutOf(waiting))).then(
    () => false,
    () => true,
  );
}

/** By itself, while reads and writes go on. */
async function applyOnline(run: Run, step: Step, state: string): Promise<void> {
  const name = step.online?.builds;
  await run.lease.renew();
  try {
    if (name === undefined) return await retryWhileBlocked(run, () => applyStep(run.db, step, run));
    run.log.info(`${step.description}, while reads and writes go on.`);
    for (const statement of step.statements) await defineWatched(run, statement, name);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const leftover = (await leavesIndex(run, step)) ? ` The next run drops what there is of the index ${name}.` : "";
    throw new StepRefused(step, error, state + leftover);
  }
}

/** One transaction, but for what is built beside the traffic before and after it. */
async function applyTogether(run: Run): Promise<void> {
  const { db, steps, fingerprint, notes, lease } = run;
  const [before, after] = [
    steps.filter(({ online }) => online?.when === "before"),
    steps.filter(({ online }) => online?.when === "after"),
  ];
  const together = steps.filter(({ online }) => !online);
  const built: string[] = [];
  const state = (): string =>
    built.length === 0
      ? NOTHING_CHANGED
      : `Nothing was changed but this, which stays for the next run: ${built.join("; ")}.`;
  const inTransaction = (work?: (transaction: Executor, begin: (step: Step) => void) => Promise<void>): Promise<void> =>
    naming(together[0], state, (begin) =>
      retryWhileBlocked(run, () =>
        db.transaction(async (transaction) => {
          await lease.renew(transaction);
          await lockTables(transaction, run, together, begin);
          await work?.(transaction, begin);
        }),
      ),
    );

  // A trial, so that no index is left behind by a run that could never have had its tables.
  if (before.some(({ online }) => online?.builds) && locksOf(together).length > 0) await inTransaction();
  for (const step of before) {
    await applyOnline(run, step, state());
    if (step.online?.builds) built.push(step.description);
  }
  await inTransaction(async (transaction, begin) => {
    for (const step of together.filter(isFounding)) await applyStep(transaction, step, run);
    for (const entry of [...notes, ...before]) await record(transaction, fingerprint, entry);
    for (const step of together.filter((one) => !isFounding(one))) {
      begin(step);
      await record(transaction, fingerprint, step);
      await applyStep(transaction, step, run);
    }
    await lease.renew(transaction);
  });
  for (const step of after) {
    try {
      await applyOnline(run, step, step === steps[0] ? NOTHING_CHANGED : EARLIER_STAY);
      await record(db, fingerprint, step);
    } catch (error) {
      if (!(error instanceof StepRefused && step.online?.dispensable && run.onSkipped)) throw error;
      run.onSkipped(error);
    }
  }
}

/** Where each change commits by itself. */
async function applyOneByOne(run: Run): Promise<void> {
  const { db, fingerprint, notes, lease, ddl } = run;
  const steps = run.steps.filter((step) => !isFounding(step));
  const first = steps.find(({ statements }) => statements.length > 0);
  let made = 0;
  await naming(
    run.steps[0],
    () => (made === 0 ? NOTHING_CHANGED : EARLIER_STAY),
    async (begin) => {
      await lease.renew();
      for (const step of run.steps.filter(isFounding)) await applyStep(db, step, run);
      for (const note of notes) await record(db, fingerprint, note);
      for (const step of steps) {
        // Its entry comes first, so that the next run can tell what became of it.
        await record(db, fingerprint, step, false);
        // A trial of each table, so that one which is held stops the run before its first change, and not halfway.
        for (const { touch, step: needing } of step === first && steps.length > 1 ? locksOf(steps) : []) {
          begin(needing);
          await retryWhileBlocked(run, () =>
            defineBriefly(db, ddl.lockTable(touch.table.name, "all"), [touch], lockTimeoutOf(run)),
          );
        }
        begin(step);
        await retryWhileBlocked(run, () => applyStep(db, step, run));
        made++;
        await lease.renew();
        await settleUnfinished(db, true);
      }
    },
  );
}

export function apply(run: Run): Promise<void> {
  return run.ddl.transactional ? applyTogether(run) : applyOneByOne(run);
}
