// The place of data migrations in a run: after what adds and loosens, and before what tightens and drops.
import { SetupError } from "../../model/errors.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Lease } from "../lease.js";
import { StepFailed } from "./applying/step-failed.js";
import type { Course } from "./course.js";
import type { Change } from "./planning/plan.js";
import { listReasons, MigrationRefused } from "./report.js";

export interface DataStage {
  /** What is pending. With none, the run is an ordinary one. */
  readonly changes: readonly Change[];
  /** For the history, where they come before the first change. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** Warnings too, but a run that would lose data is refused for them. */
  readonly cautions: readonly string[];
  /** `loosened` says whether the run has changed any table so far. */
  run(lease: Lease, loosened: boolean): Promise<void>;
  /** Says what stays, once `run` has ended. */
  applied(loosened: boolean): string;
}

/** It only reads. */
export type ReviewData = (catalog: Catalog, course: Course) => Promise<DataStage>;

const MEND =
  "To mend rows, add another data migration, or correct one and run `haricot migrate --redo NAME`. The next run goes on from there.";

/** The rest of the run is planned as one of its own, whose errors would say that nothing was changed. */
export function afterDataError(error: unknown, applied: string): unknown {
  if (error instanceof StepFailed) return error.following(applied);
  if (!(error instanceof MigrationRefused)) return error;
  const advice = error.reasons.problems.length > 0 ? ` ${MEND}` : "";
  return new SetupError(
    `The migration cannot be finished:${listReasons(error.reasons)}\n${applied} Nothing has been tightened or dropped.${advice}`,
  );
}
