// Saves the progress of a `run` in the background, and aborts it once it is stopped or its starter loses the right.
import { setTimeout as sleep } from "node:timers/promises";
import type { LongRun } from "../../../model/action-runs.js";
import type { ActionModel } from "../../../model/actions.js";
import type { Context } from "../../../records/context.js";
import { isTransient } from "../failures.js";
import { saveProgress, type Run } from "../runs/run-table.js";
import { asStarter } from "../runs/starter.js";

const EVERY_MS = 1_000;

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;

export class Watch {
  readonly #aborter = new AbortController();

  constructor(public run: Run) {}

  get signal(): AbortSignal {
    return this.#aborter.signal;
  }

  abort(reason: unknown): void {
    this.#aborter.abort(reason);
  }

  /** Records that were skipped count towards the total, as in any run. */
  readonly progress: LongRun["progress"] = (done, total) => {
    if (!isCount(done) || !(total === undefined || isCount(total)))
      throw new TypeError("progress takes whole numbers, from 0: how many are done, and then how many there are.");
    this.run = { ...this.run, done, ...(total !== undefined && { total: total + this.run.skipped }) };
  };

  /** Until `ended`. The context is the job's own. */
  async keep(context: Context, action: ActionModel, ended: AbortSignal): Promise<void> {
    const signal = AbortSignal.any([ended, this.signal]);
    while (await sleep(EVERY_MS, true, { signal }).catch(() => false)) {
      try {
        if (!(await saveProgress(context.db, this.run))) throw new Error("The run has been stopped.");
        await asStarter(context, this.run.starter, action);
      } catch (error) {
        if (!isTransient(context, error)) this.abort(error);
      }
    }
  }
}
