import type { SeedContext } from "../app.js";
import type { SignedInUser } from "../model/rules.js";
import type { Records } from "../records/client.js";
import type { Enqueue, Job } from "../records/services/job.js";
import type { SentMail } from "../records/services/mail.js";

/** A username, an account's record, or a user who needs no account. */
export type TestUser = string | SignedInUser | { readonly id: SignedInUser["id"] };

/** How one attempt at a job ended. */
export interface JobOutcome {
  readonly id: string;
  readonly name: string;
  /** 1 for the first. */
  readonly attempt: number;
  /** `waiting` has thrown, and is to be tried again. `lost` was deleted while it ran. */
  readonly state: "done" | "waiting" | "failed" | "lost";
  /** What it threw. */
  readonly error?: unknown;
}

export interface RunJobsOptions {
  /** Runs what would be due by this time. */
  readonly at?: Date;
  /** Runs what would be due this long from now. */
  readonly aheadMs?: number;
  /** The most attempts, after which it throws; 1,000 by default. Jobs that queue each other would never end. */
  readonly limit?: number;
}

export interface RunJobs {
  /** Runs what is due, one at a time, with the jobs that those queue. */
  (options?: RunJobsOptions): Promise<JobOutcome[]>;
  /** Runs this job now, and no other. */
  <Payload>(
    job: Job<Payload>,
    ...payload: undefined extends Payload ? [payload?: NoInfer<Payload>] : [payload: NoInfer<Payload>]
  ): Promise<JobOutcome[]>;
  (name: string, payload?: unknown): Promise<JobOutcome[]>;
}

export interface OpenAppOptions {
  /** Haricot's settings, as variables. Neither `process.env` nor `.env` is read. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** True runs the application's own seed, and a function runs in its place. By default there is no sample data. */
  readonly seed?: boolean | ((context: SeedContext) => Promise<void>);
  /** A database for tests, in place of the embedded one. It is migrated, and never emptied. */
  readonly databaseUrl?: string;
}

export interface TestClient {
  readonly records: Records;
  /** Takes a path too. No request leaves the process. */
  readonly fetch: typeof fetch;
}

/** Its `records` acts as the system, and its `fetch` as a guest. */
export interface TestApp extends TestClient {
  readonly as: (user: TestUser) => TestClient;
  readonly enqueue: Enqueue;
  readonly runJobs: RunJobs;
  /** The messages that `runJobs` has delivered, the oldest first. */
  readonly mailbox: SentMail[];
  readonly close: () => Promise<void>;
}
