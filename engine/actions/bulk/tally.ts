// Counts what has become of a run's records.
import type { ActionProblem, ActionRun } from "../../model/actions.js";
import type { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { LIMITS } from "../../model/limits.js";
import type { Id } from "../../model/record-types.js";

/** A filter can match any number of records for which `when` does not hold, and they must not hide the failures. */
const LISTED = { skipped: 20, failed: LIMITS.actionProblems };
const LONGEST_MESSAGE = 300;

export interface Tally {
  readonly done: number;
  readonly skipped: number;
  readonly failed: number;
  readonly problems: readonly ActionProblem[];
}

/** What became of one record. */
export type Outcome =
  | { readonly id: Value; readonly outcome: "done" }
  | { readonly id: Value; readonly outcome: ActionProblem["outcome"]; readonly error: ApiError };

export const NOTHING_YET: Tally = { done: 0, skipped: 0, failed: 0, problems: [] };

/** The place of the next record. */
export const positionOf = ({ done, skipped, failed }: Tally): number => done + skipped + failed;

/** `problems` is the same list as before if none was added. */
export function tallied({ done, skipped, failed, problems }: Tally, outcomes: readonly Outcome[]): Tally {
  const counts = { done, skipped, failed };
  const added: ActionProblem[] = [];
  for (const one of outcomes) {
    counts[one.outcome]++;
    if (one.outcome === "done" || counts[one.outcome] > LISTED[one.outcome]) continue;
    const { code, message } = one.error;
    added.push({ id: one.id as Id, outcome: one.outcome, code, message: message.slice(0, LONGEST_MESSAGE) });
  }
  return { ...counts, problems: added.length > 0 ? [...problems, ...added] : problems };
}

export const finished = (outcomes: readonly Outcome[]): ActionRun => ({
  state: "done",
  total: outcomes.length,
  ...tallied(NOTHING_YET, outcomes),
});
