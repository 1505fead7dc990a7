import type { JobKind } from "../http/job-kind.js";
import type { LogFields } from "../log.js";
import type { ErrorSource } from "../monitoring/on-error.js";
import { type Observers, ScopedLog } from "../monitoring/scoped-log.js";
import { isLastAttempt, retryDelayMs } from "./failure.js";
import type { Claim } from "./queue.js";

/** The log of one attempt. */
export class JobLog extends ScopedLog {
  #isLastAttempt: boolean;

  constructor(
    observers: Observers,
    private readonly kind: JobKind,
    private readonly claim: Claim,
  ) {
    super(observers);
    this.#isLastAttempt = isLastAttempt(kind, claim);
  }

  /** For the error that ends the attempt, which may itself ask for no other. */
  reportFailure(error: unknown): void {
    this.#isLastAttempt = retryDelayMs(this.kind, this.claim, error) === undefined;
    this.report(error);
  }

  protected get fields(): LogFields {
    return { job: this.claim.name, id: this.claim.id, attempt: this.claim.attempts };
  }

  protected get source(): ErrorSource {
    const { id, name, attempts: attempt } = this.claim;
    return { id, job: { id, name, attempt, isLastAttempt: this.#isLastAttempt } };
  }
}
