import { type ActionModel, subjectOf } from "../../../model/actions.js";
import type { RunResult } from "../../../records/actions/set-data.js";

/** A `set` that is returned would be lost without a word. */
export function withoutSet(action: ActionModel, result: RunResult): RunResult {
  if (result.set === undefined) return result;
  throw new TypeError(
    `The run of ${subjectOf(action)} returned set, which is for one record. Write with records instead.`,
  );
}
