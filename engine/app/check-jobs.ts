import { readZoneName, SERVER_ZONE } from "../config/zone-names.js";
import { FLAG, FUNCTION, type Shape, type Shapes, soundOptions, storedNameLike, TEXT } from "../model/build/shapes.js";
import type { Job } from "../records/services/job.js";

const DAY_SECONDS = 86_400;

const numberFrom = (least: number, most: number): Shape => ({
  fits: (value) => typeof value === "number" && value >= least && value <= most,
  wanted: `a number from ${least} to ${most}`,
});
const wholeFrom = (least: number, most: number): Shape => ({
  fits: (value) => Number.isInteger(value) && numberFrom(least, most).fits(value),
  wanted: `a whole number from ${least} to ${most}`,
});

const OPTIONS: Shapes<Job> = {
  name: storedNameLike("send-reminder"),
  retries: wholeFrom(0, 1000),
  retryDelaySeconds: numberFrom(0, DAY_SECONDS),
  timeoutSeconds: numberFrom(0.01, DAY_SECONDS),
  transactional: FLAG,
  concurrency: wholeFrom(1, 1000),
  schedule: { ...TEXT, wanted: 'a cron expression, like "0 2 * * *"' },
  timeZone: {
    fits: (zone) => typeof zone === "string" && ![undefined, SERVER_ZONE].includes(readZoneName(zone)),
    wanted: 'a time zone, like "Europe/Berlin"',
  },
  run: FUNCTION,
};

/** All but the cron expressions, whose parser is loaded only where there are any. */
export function jobProblems(jobs: readonly Job<never>[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  const names = new Set<string>();
  for (const [position, job] of jobs.entries()) {
    const subject = typeof job.name === "string" && job.name ? `The job ${job.name}` : `jobs[${position}]`;
    // MySQL compares names without regard to case.
    const name = soundOptions(report, subject, job, OPTIONS).name?.toLowerCase();
    if (job.name === undefined) report(subject, 'has no name. Give it one, like "send-reminder".');
    if (job.run === undefined) report(subject, "has nothing to do. Give it a run function.");
    if (job.timeZone !== undefined && job.schedule === undefined)
      report(subject, "has a timeZone and no schedule. Add the schedule, or remove the zone.");
    if (name?.startsWith("haricot.")) report(subject, 'has a name that starts with "haricot.". Choose another.');
    if (name && names.has(name)) report(subject, "is declared twice. Give each job a name of its own.");
    if (name) names.add(name);
  }
  return problems;
}
