// The same times in each kind of column of another application's table, and what Intl says of their periods.
import { afterAll, beforeAll, expect } from "@jest/globals";
import fc from "fast-check";
import { anyone, DateOnly, defineApp, Id, Resource, Timestamp } from "haricot";
import { PERIODS, WEEKDAYS } from "../../engine/model/periods.js";
import { type Api, startApi } from "../support/api.js";
import type { Target, TestDatabase } from "../support/databases.js";

@Resource({ access: { read: anyone } })
class Tick {
  @Id({ assigned: true }) id!: number;
  @DateOnly({ optional: true }) day?: string;
  @Timestamp({ optional: true }) clock?: Date;
  @Timestamp({ optional: true }) instant?: Date;
}

const app = defineApp({ resources: [Tick] });
const TABLE = {
  postgres: "create table tick (id bigint primary key, day date, clock timestamp, instant timestamptz)",
  mysql: "create table tick (id bigint primary key, day date, clock datetime(6), instant timestamp(6) null)",
};
const [HOUR, DAY] = [3_600_000, 86_400_000];

export function useTicks(target: Target, storedZone = "UTC"): Api {
  const api = {} as Api;
  let database: TestDatabase | undefined;
  beforeAll(async () => {
    database = await target.create();
    const first = await startApi(database.url ? { ...database, env: { DATABASE_URL: database.url } } : database, app);
    for (const statement of ["drop table tick", TABLE[target.dialect]]) await first.runtime.db.define(statement);
    await first.stop();
    Object.assign(api, await startApi(database, app, { DB_TIME_ZONE: storedZone }));
  });
  afterAll(async () => {
    await api.stop?.();
    await database?.drop();
  });
  return api;
}

export async function setTicks(api: Api, rows: readonly string[]): Promise<void> {
  const lax = api.runtime.db.dialect.name === "mysql" ? "ignore" : "";
  await api.run("delete from tick");
  await api.run(`insert ${lax} into tick values ${rows.map((row, place) => `(${place + 1}, ${row})`).join()}`);
}

const clocks = new Map<string, Intl.DateTimeFormat>();

/** What the zone's clocks show, as if that were UTC. */
function wallClock(timeZone: string, instant: number): number {
  const numeric = Object.fromEntries(
    ["year", "month", "day", "hour", "minute", "second"].map((part) => [part, "numeric"]),
  );
  if (!clocks.has(timeZone))
    clocks.set(timeZone, new Intl.DateTimeFormat("en", { ...numeric, hourCycle: "h23", timeZone }));
  const [month, day, year, ...time] = clocks.get(timeZone)!.format(instant).match(/\d+/g)!.map(Number);
  return new Date(Date.UTC(2000, 0, 1, ...time)).setUTCFullYear(year!, month! - 1, day);
}

function firstDay(wall: number, period: string, weekStart: string): string {
  const date = new Date(wall);
  if (period === "week") while (WEEKDAYS[date.getUTCDay()] !== weekStart) date.setUTCDate(date.getUTCDate() - 1);
  const months = { month: 1, quarter: 3, year: 12 }[period];
  if (months) date.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % months), 1);
  return date.toISOString().slice(0, 10);
}

/** Around the midnights of the year's first day, and of each day on which the zone's clocks change. */
function telling(zone: string, year: number): number[] {
  const start = new Date(0).setUTCFullYear(year);
  const offsetOn = (day: number) => wallClock(zone, start + day * DAY) - day * DAY - start;
  const offsets = Array.from({ length: 367 }, (_, day) => offsetOn(day));
  const changes = offsets.flatMap((offset, day) => (day > 0 && offset !== offsets[day - 1] ? [day] : []));
  return [1, ...changes].flatMap((day) =>
    [day - 1, day, day + 1].flatMap((near) =>
      [...new Set([offsets[day - 1]!, offsets[day]!])].flatMap((offset) =>
        [-HOUR / 2, -1, 0, 30_000, HOUR / 2].map((apart) => start + near * DAY - offset + apart),
      ),
    ),
  );
}

/** Each has a year in which it did something unusual. */
export const ODD_YEARS: [zone: string, year: number][] = [
  ["Europe/Berlin", 1945],
  ["Europe/Berlin", 1893],
  ["America/Sao_Paulo", 2017], // changes at midnight
  ["America/St_Johns", 2006], // set back from 00:01 to the day before
  ["Pacific/Apia", 2011], // skips a day
  ["America/Juneau", 1867], // repeats a day
  ["Asia/Manila", 1844],
  ["Asia/Kathmandu", 1985],
  ["Australia/Lord_Howe", 2040], // by half an hour
  ["Africa/Casablanca", 2061],
  ["America/Boa_Vista", 2000], // for one week
  ["America/Havana", 2400],
  ["America/Santiago", 9998],
  ["America/Nuuk", 2200],
];

export const cases = fc.record({
  place: fc.oneof(
    fc.constantFrom(...ODD_YEARS),
    fc.tuple(
      fc.oneof(
        fc.constantFrom(...ODD_YEARS.map(([zone]) => zone)),
        fc.constantFrom(...Intl.supportedValuesOf("timeZone")),
      ),
      fc.noBias(fc.oneof(fc.integer({ min: 1880, max: 2140 }), fc.integer({ min: 2, max: 9998 }))),
    ),
  ),
  period: fc.oneof(fc.constant("day"), fc.constantFrom(...PERIODS)),
  weekStart: fc.constantFrom(...WEEKDAYS),
  hours: fc.array(fc.noBias(fc.nat(365 * 24)), { minLength: 20, maxLength: 20 }),
});

interface Case {
  place: [zone: string, year: number];
  period: string;
  weekStart: string;
  hours: number[];
}

/** The groups are those that Intl makes of the records as they are read, and each one's filter finds its own. */
export async function checkPeriods(
  api: Api,
  storedZone: string,
  { place: [timeZone, year], period, weekStart, hours }: Case,
) {
  const start = new Date(0).setUTCFullYear(year);
  const times = [...telling(timeZone, year), ...telling(storedZone, year), ...hours.map((hour) => start + hour * HOUR)];
  const text = (ms: number) => new Date(ms).toISOString().replace("T", " ").replace("Z", "999");
  const isPostgres = api.runtime.db.dialect.name === "postgres";
  // Each is stored an hour earlier too, so that some are times which the stored zone skips.
  const rows = times.flatMap((ms) => {
    const instant = isPostgres ? `'${text(ms)}+00'` : ms > DAY && ms < 2 ** 31 * 1000 ? `'${text(ms)}'` : "null";
    const wall = wallClock(storedZone, ms) + (((ms % 1000) + 1000) % 1000);
    return [wall, wall - HOUR].map((clock) => `'${text(ms).slice(0, 10)}', '${text(clock)}', ${instant}`);
  });
  await setTicks(api, [...rows.slice(0, 999), "null, null, null"]);
  const records: any[] = (await api.guest.get("/api/ticks?limit=1000")).body.data;

  for (const field of ["day", "clock", "instant"]) {
    const expected = new Map<string | null, number[]>();
    for (const { id, [field]: value } of records) {
      const key =
        value && firstDay(wallClock(field === "day" ? "UTC" : timeZone, Date.parse(value)), period, weekStart);
      expected.set(key, [...(expected.get(key) ?? []), id]);
    }
    const query = new URLSearchParams({ by: `${field}:${period}`, timeZone, weekStart, withFilter: "true" });
    const groups: any[] = (await api.guest.get(`/api/ticks/groups?${query.toString()}`)).body.data;
    const inOrder = [...expected].toSorted(([a], [b]) => ((a ?? "~") < (b ?? "~") ? -1 : 1));
    expect([field, groups.map(({ key, count }) => [key[field], count])]).toEqual([
      field,
      inOrder.map(([key, ids]) => [key, ids.length]),
    ]);
    // The largest are those around a change of the clocks.
    for (const { key, filter } of groups.toSorted((a, b) => b.count - a.count).slice(0, 4)) {
      const found = await api.guest.get(
        `/api/ticks?limit=1000&fields=id&filter=${encodeURIComponent(JSON.stringify(filter))}`,
      );
      expect([key, found.body.data.map(({ id }: any) => id)]).toEqual([key, expected.get(key[field])]);
    }
  }
}
