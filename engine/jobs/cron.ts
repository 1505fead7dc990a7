import { Cron } from "croner";
import { readZoneName } from "../config/zone-names.js";
import { declarationError } from "../model/build/build-model.js";
import type { Job } from "../records/services/job.js";

const LONGEST_EXPRESSION = 255;

export interface Schedule {
  /** Its job's. */
  readonly name: string;
  readonly expression: string;
  readonly timeZone: string;
  /** The first due time after this one, in milliseconds since 1970. */
  nextAfter(time: number): number;
}

function zoneOptions(timeZone: string): { timezone: string } | { utcOffset: number } {
  const [, sign, hours, minutes] = /^([-+])(\d\d):(\d\d)$/.exec(timeZone) ?? [];
  return sign ? { utcOffset: Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) } : { timezone: timeZone };
}

/** Five fields are read as Unix reads them, and six as Spring does. Throws for anything else. */
export function parseSchedule(name: string, expression: string, zone = "UTC"): Schedule {
  const timeZone = readZoneName(zone) ?? zone;
  const fields = expression.trim().split(/\s+/).length;
  // The library would take a date for a schedule that fires once.
  if (expression.includes(":") || expression.length > LONGEST_EXPRESSION) throw new Error("it is no cron expression");
  if (!expression.trim().startsWith("@") && fields !== 5 && fields !== 6)
    throw new Error(`it has ${fields} ${fields === 1 ? "field" : "fields"}, and needs five, or six with seconds first`);
  const cron = new Cron(expression.trim(), {
    ...zoneOptions(timeZone),
    domAndDow: fields === 6,
    sloppyRanges: true,
    fixedTimeRule: "no-wildcard",
  });
  return { name, expression, timeZone, nextAfter: (time) => cron.nextRun(new Date(time))?.getTime() ?? Infinity };
}

/** Throws one error that lists every bad expression. */
export function schedulesOf({
  jobs,
}: {
  readonly jobs: readonly Pick<Job, "name" | "schedule" | "timeZone">[];
}): Schedule[] {
  const problems: string[] = [];
  const schedules = jobs.flatMap(({ name, schedule: expression, timeZone }) => {
    if (expression === undefined) return [];
    try {
      const schedule = parseSchedule(name, expression, timeZone);
      if (schedule.nextAfter(Date.now()) === Infinity) throw new Error("no day ever matches it");
      return schedule;
    } catch (error) {
      const reason = (error as Error).message.replace(/^CronPattern: |\.$/g, "");
      const fix = 'Write minute, hour, day of the month, month and weekday, like "0 2 * * *".';
      problems.push(`The job ${name} cannot use its schedule "${expression}": ${reason}. ${fix}`);
      return [];
    }
  });
  if (problems.length > 0) throw declarationError(problems);
  return schedules;
}
