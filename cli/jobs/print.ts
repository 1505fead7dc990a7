import type { JobDetails, JobSummary, ListedJob, ListedSchedule } from "../../engine/jobs/manage/types.js";
import { JOB_STATES } from "../../engine/jobs/tables.js";
import { escaped } from "../terminal-log.js";

const LONGEST_CELL = 100;

/** Errors, keys and payloads hold users' text. */
export const print = (line = ""): void => console.log(escaped(line));

/** To the second, in UTC. */
export const timeOf = (instant: string | null): string => instant?.replace(/\.\d+Z$/, "Z") ?? "";

export const nameOf = ({ id, name }: Pick<ListedJob, "id" | "name">): string => `Job ${id} (${name})`;

export const countOf = (count: number): string => `${count} ${count === 1 ? "job" : "jobs"}`;

function printTable(rows: readonly (readonly string[])[]): void {
  const cells = rows.map((row) => row.map(escaped));
  const widths = cells[0]?.map((_, at) => Math.max(...cells.map((row) => row[at]?.length ?? 0))) ?? [];
  for (const row of cells)
    print(
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    );
}

const shortened = (text: string): string => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);

/** The time that goes with its state. */
const whenOf = (job: ListedJob): string => timeOf(job.nextAt ?? job.finishedAt ?? job.startedAt);

const UNDECLARED = "This version has no job of that name.";

export function printSchedules(schedules: readonly ListedSchedule[]): void {
  const rows = schedules.map(({ name, expression, timeZone, nextAt, lastRun }) => {
    const last = lastRun ? `${lastRun.state} ${whenOf(lastRun)} (job ${lastRun.id})` : "none";
    return [name, expression, timeZone, timeOf(nextAt), last];
  });
  printTable([["SCHEDULE", "EXPRESSION", "ZONE", "NEXT", "LAST RUN"], ...rows]);
}

export function printCounts({ counts, countLimit }: JobSummary): void {
  print(JOB_STATES.map((state) => `${counts[state]}${counts[state] < countLimit ? "" : "+"} ${state}`).join(", "));
}

export function printJobs(jobs: readonly ListedJob[]): void {
  const rows = jobs.map((job) => {
    const note = [...(job.declared ? [] : [UNDECLARED]), job.error ?? ""].join(" ");
    return [job.id, job.name, job.state, String(job.attempts), whenOf(job), shortened(note)];
  });
  printTable([["ID", "NAME", "STATE", "ATTEMPTS", "TIME", "ERROR"], ...rows]);
}

export function printDetails(job: JobDetails): void {
  print(`${nameOf(job)}${job.declared ? "" : `. ${UNDECLARED}`}`);
  const rows = Object.entries({
    State: job.state,
    Attempts: String(job.attempts),
    Key: job.key ?? "",
    Queued: timeOf(job.createdAt),
    Due: timeOf(job.nextAt ?? job.runAt),
    Started: timeOf(job.startedAt),
    Finished: timeOf(job.finishedAt),
    Payload: job.payloadHidden ? "(hidden)" : job.payload === null ? "" : JSON.stringify(job.payload),
    Error: job.error ?? "",
  });
  for (const [label, value] of rows) if (value !== "") print(`${label.padEnd(10)}${value}`);
}
