// An action on "many" or on "resource", in the background. It has no transaction of its own: one that long would hold
// its locks throughout, and on the embedded database nobody could ask how far it has come. So it is never run twice.
import type { Attempt } from "../../../http/job-kind.js";
import type { Runtime } from "../../../http/runtime.js";
import { type ActionModel, qualifiedName } from "../../../model/actions.js";
import { LIMITS } from "../../../model/limits.js";
import { msg } from "../../../model/message.js";
import { wholeFor } from "../../../records/actions/lock-records.js";
import { checkFile } from "../../../records/actions/result-file.js";
import { readResult, type RunResult } from "../../../records/actions/set-data.js";
import type { Context, RecordData } from "../../../records/context.js";
import { RequestLimits } from "../../../records/limits/request-limits.js";
import { readByIds, RecordsById } from "../../../records/read-by-ids.js";
import { forCustomCode } from "../../../records/write/steps/hooks.js";
import type { StoredTarget } from "../choose.js";
import { reportFailure } from "../failures.js";
import { judge, outcomesOf, readyIn, type Verdict } from "../judge.js";
import { BACKGROUND_MS, ONCE_JOB } from "../kinds.js";
import { readInput, storedTargets } from "../runs/parts.js";
import { cutRun, type KeptFile, moveRun, type Run, saveProgress } from "../runs/run-table.js";
import { fileKeyOf } from "../runs/show.js";
import { asStarter, Halt } from "../runs/starter.js";
import { takeTurn } from "../runs/take-turn.js";
import { NOTHING_YET, tallied } from "../tally.js";
import { Watch } from "./watch.js";
import { withoutSet } from "./without-set.js";

const CUT_OFF = msg`run.cutOff: It was cut off, as by a restart of the server. What it had written by then stays.`;
const TIMED_OUT = msg`run.timedOut: It was stopped at its time limit of ${{ minutes: BACKGROUND_MS / 60_000 }} minutes. What it had written by then stays.`;

async function judgeAll(context: Context, action: ActionModel, { id, total = 0 }: Run): Promise<Verdict[]> {
  const [targetsFrom, targets] = [storedTargets(context.db, id), [] as StoredTarget[]];
  while (targets.length < total) targets.push(...(await targetsFrom(targets.length)));
  return judge(context, action, targets);
}

async function recordsOf(context: Context, action: ActionModel, ready: readonly Verdict[]): Promise<RecordData[]> {
  const ids = ready.map(({ id }) => id);
  const found = new RecordsById(await readByIds(context, wholeFor(action), ids), ids);
  return ids.map((id) => forCustomCode(action.resource, found.get(id))).filter((record) => record !== null);
}

/** Under limits of its own, which shut its code out of the database as soon as the watch is aborted. */
async function call(
  runtime: Runtime,
  acting: Context,
  action: ActionModel,
  watch: Watch,
  given: object,
): Promise<RunResult> {
  const limits = new RequestLimits(runtime.db, runtime.memory, BACKGROUND_MS);
  const { signal, progress } = watch;
  const run = action.run as (call: object, context: object) => unknown;
  signal.throwIfAborted();
  signal.addEventListener("abort", () => limits.deadline.start(0));
  try {
    const returned = await limits.run(() => {
      limits.allowLongWork(BACKGROUND_MS);
      const context = runtime.engine.container.outsideRequest({ ...acting, db: limits.db, limits });
      return limits.deadline.race((async () => run({ ...given, progress, signal }, context))());
    });
    return withoutSet(action, readResult(action, returned));
  } catch (error) {
    if (limits.deadline.hasPassed) watch.abort(new Halt("failed", TIMED_OUT));
    throw signal.aborted ? signal.reason : error;
  } finally {
    limits.end();
  }
}

async function keepFile({ storage }: Runtime, run: Run, action: ActionModel, file: unknown): Promise<KeptFile> {
  const { name, type, bytes } = checkFile(qualifiedName(action), file, LIMITS.backgroundFileBytes);
  await (await storage()).write(fileKeyOf(run), [bytes]);
  return { name, type, size: bytes.length };
}

async function perform(runtime: Runtime, { context, signal }: Attempt, found: Run, action: ActionModel): Promise<void> {
  if (found.state === "running") throw new Halt("failed", CUT_OFF);
  const { db } = context;
  const acting = await asStarter(context, found.starter, action);
  const input = await readInput(db, found.id, action);
  const verdicts = action.on === "many" ? await judgeAll(acting, action, found) : undefined;
  const records = verdicts && (await recordsOf(acting, action, readyIn(verdicts)));
  const tally = tallied(NOTHING_YET, outcomesOf(verdicts ?? []));
  const state = records?.length === 0 ? "done" : "running";
  const run = await moveRun(db, found, { ...tally, done: 0, state });
  if (run?.state !== "running") return;

  const [watch, ended] = [new Watch(run), new AbortController()];
  const cutOff = (): void => watch.abort(new Halt("failed", CUT_OFF));
  if (signal.aborted) cutOff();
  signal.addEventListener("abort", cutOff);
  // Its records are its own to write, as they would be in a request.
  const inBackground = { action, ids: new Set(records?.map(({ id }) => String(id))), changed: new Set<string>() };
  const watching = watch.keep(context, action, ended.signal);
  try {
    const result = await call(runtime, { ...acting, inBackground }, action, watch, {
      ...(records && { records }),
      input,
    }).finally(() => {
      ended.abort();
      return watching;
    });
    const file = result.file === undefined ? undefined : await keepFile(runtime, run, action, result.file);
    const counts = verdicts ? { total: run.total, done: tally.done } : { done: watch.run.total ?? watch.run.done };
    await saveProgress(db, { ...watch.run, ...counts, state: "done", message: result.message, file });
  } catch (error) {
    // It is not tried again, so an error that would pass ends it too. A run that was stopped keeps that state.
    if (error instanceof Halt) throw error;
    if (await saveProgress(db, watch.run)) await cutRun(db, run.id, "failed", reportFailure(context, error).message);
  }
}

export function runOnce(runtime: Runtime, payload: unknown, attempt: Attempt): Promise<void> {
  return takeTurn(runtime, ONCE_JOB, payload, attempt, (run, action) =>
    perform(runtime, attempt, run, action).then(() => undefined),
  );
}
