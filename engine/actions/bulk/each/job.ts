// One job takes a turn at a run, and queues the next. So no job nears a time limit, and runs share a worker fairly.
import type { Attempt } from "../../../http/job-kind.js";
import type { Runtime } from "../../../http/runtime.js";
import { apiError, msg } from "../../../model/message.js";
import { EACH_JOB } from "../kinds.js";
import { readInput, storedTargets } from "../runs/parts.js";
import { isOpen, moveRun, readRun } from "../runs/run-table.js";
import { asStarter } from "../runs/starter.js";
import { takeTurn } from "../runs/take-turn.js";
import { positionOf } from "../tally.js";
import { firstAtOnce } from "./apply.js";
import { Stepper } from "./stepper.js";

const TURN_MS = 10_000;
/** When another worker has the run, this one looks again after so long, in case that one has died. */
const STAND_BY_MS = 10_000;
/** From its second attempt on, a job takes one record. One that is cut off this often would hold up the rest for ever. */
const MOST_ATTEMPTS = 4;

const GIVEN_UP = msg`run.givenUp: It was cut off again and again, by a time limit, a crash or a service that is down. Nothing of it was saved.`;

export function runEach(runtime: Runtime, payload: unknown, attempt: Attempt): Promise<void> {
  const { context, job } = attempt;
  const { db } = context;
  return takeTurn(runtime, EACH_JOB, payload, attempt, async (found, action, { id, size, faults = 0 }) => {
    const endsAt = Date.now() + TURN_MS;
    const run = found.state === "waiting" ? await moveRun(db, found, { state: "running" }) : found;
    const isRetry = job.attempt > 1;
    const pace = { size: isRetry ? 1 : (size ?? firstAtOnce(context, action)), faults };
    const stepper = run && new Stepper(run, pace, action, await readInput(db, id, action), storedTargets(db, id));
    const givenUp = job.attempt > MOST_ATTEMPTS ? apiError("UNAVAILABLE", GIVEN_UP) : undefined;
    while (stepper && (await stepper.step(await asStarter(context, found.starter, action), givenUp))) {
      if (!isOpen(stepper.run)) return undefined;
      // Once a retry has got past its record, a new job takes over, so that the attempts count from 1 again.
      const hasMoved = positionOf(stepper.run) > positionOf(found);
      if ((isRetry && hasMoved) || Date.now() >= endsAt) return [{ id, ...pace }];
    }
    const now = await readRun(db, id);
    return now && isOpen(now) ? [{ id, ...pace }, STAND_BY_MS] : undefined;
  });
}
