// Writes down how each attempt ended.
import { setTimeout as sleep } from "node:timers/promises";
import { failedWith } from "../db/database-error.js";
import { stackOf } from "../log.js";
import { JobError } from "../records/services/job.js";
import { describeFailure, retryDelayMs } from "./failure.js";
import type { Claim, Queue } from "./queue.js";
import { Interrupted, type RunningJob } from "./running-job.js";

const TRIES = 5;
const FIRST_PAUSE_MS = 100;

export interface Outcome {
  readonly id: string;
  readonly name: string;
  readonly attempt: number;
  /** `waiting` is to be tried again. `lost` has passed to another worker, or has been deleted. */
  readonly state: "done" | "waiting" | "failed" | "lost";
  readonly error?: unknown;
}

interface Batch {
  readonly claims: Claim[];
  readonly written: Promise<unknown>;
}

/** The owner token makes each of these writes safe to repeat. */
async function persistently<T>(write: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await write();
    } catch (error) {
      if (tries === TRIES || !failedWith(error, "unavailable", "deadlock", "timeout")) throw error;
      await sleep(FIRST_PAUSE_MS * 2 ** tries);
    }
  }
}

export class Outcomes {
  /** By the job's name: those that are done, and wait for the statement before theirs to end. */
  readonly #gathering = new Map<string, Batch>();
  #last: Promise<unknown> = Promise.resolve();

  constructor(private readonly queue: Queue) {}

  /** Never fails. A job whose outcome cannot be written runs again when its lease ends. */
  async record(running: RunningJob, failure?: { readonly error: unknown }): Promise<Outcome> {
    const { id, name, attempts: attempt } = running.claim;
    const outcome = { id, name, attempt, ...failure };
    try {
      if (failure) return { ...outcome, state: await this.#fail(running, failure.error) };
      if (!running.kind.transactional) await this.#complete(running);
      return { ...outcome, state: "done" };
    } catch (error) {
      const reason = describeFailure(error);
      running.log.warn("A job's outcome could not be saved, so it may run again.", { reason });
      return { ...outcome, state: "lost" };
    }
  }

  /** Jobs that end together share a statement. */
  #complete({ kind, claim }: RunningJob): Promise<unknown> {
    let batch = this.#gathering.get(kind.name);
    if (!batch) {
      const claims: Claim[] = [];
      const written = this.#last.then(() => {
        this.#gathering.delete(kind.name);
        return persistently(() => this.queue.complete(claims, kind.hidesPayload ?? false));
      });
      this.#last = written.catch(() => undefined);
      this.#gathering.set(kind.name, (batch = { claims, written }));
    }
    batch.claims.push(claim);
    return batch.written;
  }

  async #fail({ kind, claim, log }: RunningJob, error: unknown): Promise<Outcome["state"]> {
    const { queue } = this;
    if (error instanceof Interrupted) {
      const isReleased = error.why === "stopped" && (await queue.release(claim)) > 0;
      log.warn("A job was interrupted.", { reason: error.message });
      return isReleased ? "waiting" : "lost";
    }
    const [reason, retryInMs] = [describeFailure(error), retryDelayMs(kind, claim, error)];
    const isForeseen = error instanceof JobError || failedWith(error, "unique", "check", "foreignKey", "notNull");
    const logged = { error: isForeseen ? reason : stackOf(error) };
    if (retryInMs === undefined) log.error("A job has failed, and is kept to retry.", logged);
    else log.warn("An attempt at a job failed.", { ...logged, retryInSeconds: Math.round(retryInMs / 1000) });
    if ((await persistently(() => queue.fail(claim, reason, retryInMs))) === 0) return "lost";
    return retryInMs === undefined ? "failed" : "waiting";
  }
}
