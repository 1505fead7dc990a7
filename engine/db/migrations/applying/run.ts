// What the two ways of applying a plan share.
import { isSameTable, tableName } from "../../../model/table-ref.js";
import type { Executor } from "../../database.js";
import type { Lease } from "../../lease.js";
import type { Ddl } from "../ddl/ddl.js";
import type { Step, Touch } from "../planning/plan.js";
import { HISTORY_TABLE } from "../standing.js";
import { defineBriefly, lockTimeoutOf, type Waiting } from "./lock-wait.js";
import { isStepFailure, NOTHING_CHANGED, Overtaken, StepFailed } from "./step-failed.js";

export interface Run extends Waiting {
  readonly steps: readonly Step[];
  /** Of the schema that is in force once this has run. */
  readonly fingerprint: string;
  /** For the history. They come first, so that a schema which is only half applied supersedes the one before it too. */
  readonly notes: readonly string[];
  readonly ddl: Ddl;
  readonly lease: Lease;
  /** If given, a last step that the code can do without is handed to it when it fails, and the run goes on. */
  readonly onSkipped?: (failure: StepFailed) => void;
}

export const createsHistory = ({ description }: Step): boolean =>
  description === `Create table ${tableName(HISTORY_TABLE)}`;

export async function applyStep(db: Executor, step: Step, waiting: Waiting): Promise<void> {
  if (step.stillHolds && !(await step.stillHolds(db))) throw new Overtaken();
  for (const statement of step.statements)
    await defineBriefly(db, statement, step.touches ?? [], lockTimeoutOf(waiting));
  await step.run?.(db);
}

/** The strongest lock that each table needs, with the first step that needs it. */
export function locksOf(steps: readonly Step[]): { readonly touch: Touch; readonly step: Step }[] {
  const all = steps.flatMap((step) => (step.touches ?? []).map((touch) => ({ touch, step })));
  return all
    .toSorted((a, b) => Number(a.touch.how === "share") - Number(b.touch.how === "share"))
    .filter(({ touch }) => touch.table.supportsForeignKeys && !touch.farEnd)
    .filter(
      ({ touch }, position, sorted) =>
        sorted.findIndex((one) => isSameTable(one.touch.table, touch.table)) === position,
    );
}

/** Tells `naming` which step is under way. */
export type Begin = (step: Step) => void;

/** Turns a failure of `work` into one that names the step. `state` says what had been changed by then. */
export async function naming(
  first: Step | undefined,
  work: (begin: Begin) => Promise<void>,
  state = (): string => NOTHING_CHANGED,
): Promise<void> {
  let current = first;
  try {
    await work((step) => (current = step));
  } catch (error) {
    throw current && isStepFailure(error) ? new StepFailed(current, error, state()) : error;
  }
}
