// Works through a stored run, in a request or in a job. Each step is one transaction, which also moves the run on.
import { setImmediate as yieldTurn } from "node:timers/promises";
import type { ActionModel } from "../../../model/actions.js";
import type { ApiError } from "../../../model/errors.js";
import { msg } from "../../../model/message.js";
import type { Context, RecordData } from "../../../records/context.js";
import { inTransaction } from "../../../records/transaction.js";
import type { StoredTarget } from "../choose.js";
import { isTransient } from "../failures.js";
import { judge, outcomesOf, readyIn, type Verdict } from "../judge.js";
import type { TargetsFrom } from "../runs/parts.js";
import type { Pace } from "../runs/queue.js";
import { moveRun, type Run } from "../runs/run-table.js";
import { Halt } from "../runs/starter.js";
import { type Outcome, positionOf, tallied } from "../tally.js";
import { apply, mostAtOnce, outcomeAfter } from "./apply.js";

/** How many records a step tests after one was skipped, so that a series of skipped ones takes one step. */
const LOOKED_AHEAD = 50;
const QUICK_MS = 1_000;
/** A mistake in `run`, or a service that is down, must not fail every record and report each. */
const MOST_FAULTS = 10;

const FILE_FOR_EACH = msg`run.fileForEach: This action gives a file for each record. Use it on one at a time.`;

/** The verdicts up to the `size`th record that is ready. Writing those may change the verdicts on the rest. */
function firstOf(verdicts: readonly Verdict[], size: number): Verdict[] {
  const last = readyIn(verdicts)[size - 1];
  return verdicts.slice(0, last && verdicts.indexOf(last) + 1);
}

export class Stepper {
  #hasSkipped = false;

  constructor(
    public run: Run,
    readonly pace: Pace,
    private readonly action: ActionModel,
    private readonly input: RecordData,
    private readonly targetsFrom: TargetsFrom,
  ) {}

  /**
   * False if the run was stopped, or another worker has moved it on. With `givenUp`, the next record that is ready fails
   * with that error, untried.
   */
  async step(context: Context, givenUp?: ApiError): Promise<boolean> {
    const { action, pace } = this;
    if (pace.faults >= MOST_FAULTS) {
      const message = msg`run.tooManyFaults: It met an error of the server's on ${{ count: MOST_FAULTS }} records in a row, and left the rest alone.`;
      throw new Halt("failed", message);
    }
    // The embedded database answers without a turn of the event loop, and requests would wait for the whole run.
    await yieldTurn();
    const size = Math.min(pace.size, mostAtOnce(action));
    const targets = (await this.targetsFrom(positionOf(this.run))).slice(
      0,
      Math.max(size, this.#hasSkipped ? LOOKED_AHEAD : 0),
    );
    const verdicts = firstOf(await judge(context, action, targets), size);
    const ready = readyIn(verdicts);
    this.#hasSkipped = ready.length < verdicts.length;
    if (givenUp || ready.length === 0) return this.#note(context, outcomesOf(verdicts, givenUp));
    const startedAt = Date.now();
    try {
      const moved = await inTransaction(context, (transaction) => this.#write(transaction, verdicts));
      if (!moved) return false;
      this.run = moved;
      pace.faults = 0;
      pace.size = Date.now() - startedAt < QUICK_MS ? size * 2 : Math.ceil(size / 2);
      return true;
    } catch (error) {
      if (error instanceof Halt || isTransient(context, error)) throw error;
      pace.size = Math.ceil(ready.length / 2);
      if (ready.length > 1) return true;
      const place = verdicts.indexOf(ready[0] as Verdict);
      const own = await outcomeAfter(context, action, targets[place] as StoredTarget, error);
      return this.#note(context, [...outcomesOf(verdicts.slice(0, place)), own]);
    }
  }

  /** The run's row comes first. A second worker waits there, and so never calls `run` for the same record. */
  async #write(context: Context, verdicts: readonly Verdict[]): Promise<Run | undefined> {
    const moved = await this.#move(context, outcomesOf(verdicts));
    const results = moved ? await apply(context, this.action, verdicts, this.input) : [];
    if (results.some(({ file }) => file !== undefined)) throw new Halt("failed", FILE_FOR_EACH);
    return moved;
  }

  /** For records of which nothing is written. */
  async #note(context: Context, outcomes: readonly Outcome[]): Promise<boolean> {
    const moved = await this.#move(context, outcomes);
    if (!moved) return false;
    this.run = moved;
    for (const one of outcomes) {
      if (one.outcome === "failed")
        this.pace.faults = ["INTERNAL", "UNAVAILABLE"].includes(one.error.code) ? this.pace.faults + 1 : 0;
    }
    return true;
  }

  #move({ db }: Context, outcomes: readonly Outcome[]): Promise<Run | undefined> {
    const tally = tallied(this.run, outcomes);
    return moveRun(db, this.run, { ...tally, state: positionOf(tally) === this.run.total ? "done" : "running" });
  }
}
