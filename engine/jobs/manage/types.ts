// What both APIs say of jobs and schedules. Times are ISO 8601.
import type { JobState } from "../tables.js";

export interface ListedJob {
  readonly id: string;
  readonly name: string;
  readonly state: JobState;
  /** False where this version of the application has no job of that name, and so cannot run it. */
  readonly declared: boolean;
  readonly attempts: number;
  /** Of the latest attempt that failed, until the job is done. */
  readonly error: string | null;
  readonly createdAt: string;
  /** When it was first due. */
  readonly runAt: string;
  /** When a waiting job is due. */
  readonly nextAt: string | null;
  /** Of the latest attempt. */
  readonly startedAt: string | null;
  readonly finishedAt: string | null;
}

export interface JobDetails extends ListedJob {
  readonly key: string | null;
  /** As it is stored, so a Date is `{"$date": "…"}`. */
  readonly payload: unknown;
  /** The payload and the key are withheld. */
  readonly payloadHidden: boolean;
}

export interface JobSummary {
  readonly counts: Readonly<Record<JobState, number>>;
  /** Counting stops here, so a count of this size stands for any higher one too. */
  readonly countLimit: number;
  /** Of the jobs that this version can run. */
  readonly names: readonly string[];
}

export interface ListedSchedule {
  /** Its job's. */
  readonly name: string;
  readonly expression: string;
  readonly timeZone: string;
  /** It has passed where a run is owed that no worker has queued yet. */
  readonly nextAt: string | null;
  readonly lastRun: ListedJob | null;
}
