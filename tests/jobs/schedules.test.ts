import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, defineJob, Id, Resource } from "../../engine/index.js";
import { parseSchedule } from "../../engine/jobs/cron.js";
import { Worker } from "../../engine/jobs/worker.js";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { createRuntime } from "../../engine/runtime.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { jobRows, runJobs } from "../support/jobs.js";

const [HOUR, DAY] = [3_600_000, 86_400_000];

function dueTimes(expression: string, zone: string, from: string, count: number): string[] {
  const schedule = parseSchedule("job", expression, zone);
  let time = Date.parse(from);
  return Array.from({ length: count }, () => new Date((time = schedule.nextAfter(time))).toISOString().slice(5, 16));
}

describe("a cron expression", () => {
  test.each([
    [
      "a skipped time runs when the gap ends",
      "30 2 * * *",
      "2027-03-27",
      ["03-27T01:30", "03-28T01:00", "03-29T00:30"],
    ],
    ["a repeated time runs once", "30 2 * * *", "2027-10-30", ["10-30T00:30", "10-31T00:30", "11-01T01:30"]],
    ["so does one of a list", "30 2,14 * * *", "2027-10-31", ["10-31T00:30", "10-31T13:30", "11-01T01:30"]],
    [
      "hourly goes on through the repeated hour",
      "0 * * * *",
      "2027-10-30T23:30Z",
      ["10-31T00:00", "10-31T01:00", "10-31T02:00"],
    ],
    ["and through the gap", "0 * * * *", "2027-03-27T23:30Z", ["03-28T00:00", "03-28T01:00", "03-28T02:00"]],
    [
      "five fields take either day, as Unix does",
      "0 12 13 * 5",
      "2027-07-08",
      ["07-09T10:00", "07-13T10:00", "07-16T10:00"],
    ],
    ["six take both, as Spring does", "0 0 12 13 * FRI", "2027-07-08", ["08-13T10:00", "10-13T10:00", "04-13T10:00"]],
    [
      "Spring's steps and question mark",
      "0 0/20 9 ? * MON-FRI",
      "2027-07-10",
      ["07-12T07:00", "07-12T07:20", "07-12T07:40"],
    ],
    ["the last day of the month", "0 0 L * *", "2028-01-15", ["01-30T23:00", "02-28T23:00", "03-30T22:00"]],
    ["a nickname", "@daily", "2027-01-01", ["01-01T23:00", "01-02T23:00", "01-03T23:00"]],
  ])("in Berlin: %s", (_, expression, from, expected) => {
    expect(dueTimes(expression, "Europe/Berlin", from, 3)).toEqual(expected);
  });

  test("takes a zone as Java spells it", () => {
    expect(dueTimes("0 2 * * *", "GMT+05:30", "2027-01-01", 1)).toEqual(["01-01T20:30"]);
    expect(dueTimes("0 2 * * *", "-03:00", "2027-01-01", 1)).toEqual(["01-01T05:00"]);
  });

  test("a daily one runs once a day around each change of the clocks, however late each run is", () => {
    const changes = [
      ["Europe/Berlin", "2027-03-28", "2027-10-31"],
      ["America/New_York", "2027-03-14", "2027-11-07"],
      ["America/Santiago", "2027-04-04", "2027-09-05"],
      ["Australia/Lord_Howe", "2027-04-04", "2027-10-03"],
    ].flatMap(([zone, ...days]) => days.map((day) => [zone, day]));
    const hours = fc.constantFrom(0, 1, 2, 3, 23);
    const [minutes, lateness] = [fc.constantFrom(0, 15, 30, 59), fc.nat(2 * HOUR)];
    const property = fc.property(
      fc.constantFrom(...changes),
      hours,
      minutes,
      lateness,
      ([zone, day], hour, minute, lateMs) => {
        const schedule = parseSchedule("job", `${minute} ${hour} * * *`, zone);
        let dueAt = schedule.nextAfter(Date.parse(day) - 3 * DAY);
        for (let run = 0; run < 5; run++) {
          const next = schedule.nextAfter(dueAt + lateMs);
          expect(Math.abs(next - dueAt - DAY)).toBeLessThanOrEqual(HOUR);
          dueAt = next;
        }
      },
    );
    fc.assert(property, { seed: 19, numRuns: 120 });
  });
});

@Resource({ access: { read: anyone } })
class Thing {
  @Id() id!: number;
}

const ran: Date[] = [];
const appWith = (schedule: string) =>
  defineApp({
    resources: [Thing],
    jobs: [defineJob({ name: "report", schedule, run: (_, { job }) => ran.push(job.runAt) })],
  });

/** Daily, that many hours from the last full hour. */
const started = Math.floor(Date.now() / HOUR) * HOUR;
const dailyIn = (hours: number) => `0 ${new Date(started + hours * HOUR).getUTCHours()} * * *`;

describeOn(TARGETS, "a schedule", (target) => {
  const api = useApi(target, appWith(dailyIn(6)));
  const lastCovered = (time: number) => api.run(`update haricot_schedule set covered_until = ${time}`);
  async function start(expression: string) {
    const { db, settings, log } = api.runtime;
    const parts = { app: appWith(expression), db, settings, log };
    await prepareDatabase(parts, { mode: "start" });
    return createRuntime(parts);
  }

  test("waits for its first time, and tells the worker when that is", async () => {
    expect(Math.abs((await new Worker(api.runtime).work())! - started - 6 * HOUR)).toBeLessThan(5000);
    expect(await jobRows(api)).toEqual([]);
  });

  test("runs once for each due time, however many instances look", async () => {
    for (const aheadMs of [7 * HOUR, 7 * HOUR, 7 * HOUR + DAY])
      await Promise.all([1, 2, 3].map(() => runJobs(api, { aheadMs, patienceMs: 300 })));
    expect(ran.splice(0)).toEqual([new Date(started + 6 * HOUR), new Date(started + 6 * HOUR + DAY)]);
  });

  test("runs once after a week of downtime", async () => {
    await lastCovered(started - 7 * DAY);
    for (const _ of [1, 2]) await runJobs(api);
    expect(ran.splice(0)).toEqual([new Date(started + 6 * HOUR - 7 * DAY)]);
  });

  test.each([
    ["0 2 * *", "it has 4 fields"],
    ["61 2 * * *", "61"],
    ["0 0 30 2 *", "no day ever matches it"],
    ["2030-01-01T00:00:00", "it is no cron expression"],
    ["@sometimes", "@sometimes"],
  ])("%s stops the start", async (expression, reason) => {
    const starting = start(expression);
    await expect(starting).rejects.toThrow(`The job report cannot use its schedule "${expression}"`);
    await expect(starting).rejects.toThrow(reason);
  });

  test("that is changed counts from the deploy, unless a run is still owed", async () => {
    const deploy = async (hours: number) => {
      await runJobs({ runtime: await start(dailyIn(hours)) });
      return ran.splice(0).length;
    };
    await lastCovered(started - 10 * HOUR);
    expect(await deploy(-3)).toBe(0);
    await lastCovered(started - 10 * HOUR);
    expect(await deploy(8)).toBe(1);
  });
});
