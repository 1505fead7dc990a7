import { SetupError } from "../../../model/errors.js";
import { DatabaseError, failedWith } from "../../database-error.js";
import { GaveUp } from "./lock-wait.js";
import type { Step } from "../planning/plan.js";

export const NOTHING_CHANGED = "Nothing was changed.";
export const NOTHING_ELSE = "Nothing else was changed.";
export const EARLIER_STAY = "The changes before it stay, and the next run goes on from there.";
export const HELD_ADVICE =
  "If another program is holding the table, run this again when it is done, or wait longer with " +
  "`haricot migrate --lock-wait SECONDS`.";

export class Overtaken extends Error {
  constructor() {
    super("Something has written to it since the plan was made. Stop that, and run this again.");
  }
}

type Cause = DatabaseError | GaveUp | Overtaken;

/** What the operator can mend. A lost connection says nothing about the step, nor does the host's time limit. */
export function isStepFailure(error: unknown): error is Cause {
  if (error instanceof DatabaseError) return error.kind !== "unavailable" && error.kind !== "outOfTime";
  return error instanceof GaveUp || error instanceof Overtaken;
}

function adviceOn(cause: Cause): string {
  if (cause instanceof GaveUp || failedWith(cause, "timeout")) return ` ${HELD_ADVICE}`;
  // Planning found no such rows, so they were probably written since.
  return failedWith(cause, "unique", "foreignKey", "notNull")
    ? " Some rows break the new rule, and may have been written just now. Mend them, and run this again."
    : "";
}

export class StepFailed extends SetupError {
  constructor(
    readonly step: Step,
    override readonly cause: Cause,
    private readonly state: string,
  ) {
    const failure =
      cause instanceof DatabaseError
        ? `The database refused "${step.description}":`
        : `"${step.description}" was not done.`;
    super(`${failure} ${cause.message}\n${state}${adviceOn(cause)}`, { cause });
  }

  /** The same failure in a run that had applied something before its plan was made. */
  following(applied: string): SetupError {
    const state = `${this.state.replace(NOTHING_CHANGED, "").replace(NOTHING_ELSE, "").trim()} ${applied}`.trim();
    return new StepFailed(this.step, this.cause, state);
  }

  get changedNothing(): boolean {
    return this.state === NOTHING_CHANGED;
  }
}
