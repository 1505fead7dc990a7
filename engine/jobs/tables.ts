import { bigint, longText, optional, text } from "../db/own-columns.js";
import type { ColumnSpec, OwnTableSpec } from "../db/tables.js";

export const JOB_STATES = ["waiting", "running", "done", "failed"] as const;
export type JobState = (typeof JOB_STATES)[number];

const counter = (name: string): ColumnSpec => ({ ...bigint(name), default: "0" });

export const JOB_TABLE: OwnTableSpec = {
  name: "haricot_job",
  columns: [
    { ...bigint("id"), identity: true },
    text("name", 100),
    longText("payload"),
    text("state", 10),
    // When it was first due.
    bigint("run_at"),
    // When a worker next takes it: its due time, or the end of its lease. Null once it is done or has failed.
    optional(bigint("next_at")),
    // The token of the claim that holds the lease. Every later write of that worker must match it.
    optional(text("owner", 36)),
    optional(text("job_key", 255)),
    // A hash of the name and the key, until the job starts.
    optional(text("merge_key", 64)),
    counter("attempts"),
    // Attempts that ended in an error, and those whose lease ran out. A retry by hand sets both to 0.
    counter("failures"),
    counter("losses"),
    longText("error"),
    // The span in which it was queued, where there is an OpenTelemetry SDK.
    optional(text("traceparent", 55)),
    bigint("created_at"),
    optional(bigint("started_at")),
    optional(bigint("finished_at")),
  ],
  primaryKey: ["id"],
  indexes: [
    { columns: ["name", "next_at"], unique: false, ordered: true },
    { columns: ["state", "finished_at"], unique: false },
    { columns: ["merge_key"], unique: true },
  ],
};

/** It holds no next time, so each version of an application goes by its own expression while both are running. */
export const SCHEDULE_TABLE: OwnTableSpec = {
  name: "haricot_schedule",
  columns: [
    text("name", 100),
    // As they were at the last start-up or deploy.
    text("expression", 255),
    text("time_zone", 100),
    // Every due time up to this one has had its job.
    bigint("covered_until"),
  ],
  primaryKey: ["name"],
  indexes: [],
};
