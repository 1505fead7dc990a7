import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { describeOn, describeOnInRelease, TARGETS } from "../support/databases.js";
import { cases, checkPeriods, ODD_YEARS, setTicks, useTicks } from "./ticks.js";

const seed = Number(process.env.TEST_SEED ?? 1);
const dayIn = (place: [string, number]) => ({ place, period: "day", weekStart: "monday", hours: [] });

describeOn(TARGETS, "periods on a database with a time zone", (target) => {
  const api = useTicks(target, "America/Nuuk");
  const groups = async (query: string) => (await api.guest.get(`/api/ticks/groups?${query}`)).body.data;

  test("agree with Intl", async () => {
    await checkPeriods(api, "America/Nuuk", dayIn(["America/St_Johns", 2006]));
    await checkPeriods(api, "America/Nuuk", dayIn(["America/Nuuk", 2200]));
    await fc.assert(
      fc.asyncProperty(cases, (one) => checkPeriods(api, "America/Nuuk", one)),
      { seed, numRuns: 4, endOnFailure: true },
    );
  });

  test("the first and last times that a column holds pass into the years 0 and 10000", async () => {
    await setTicks(api, ["'0001-01-01', '0001-01-01 00:00', null", "'9999-12-31', '9999-12-31 23:59:59.999999', null"]);
    const keys = async (query: string) => (await groups(query)).flatMap(({ key }: any) => Object.values(key));
    expect(await keys("by=clock:day&timeZone=-10:00")).toEqual(["+000000-12-31", "9999-12-31"]);
    expect(await keys("by=clock:year&timeZone=Asia/Tokyo")).toEqual(["0001-01-01", "+010000-01-01"]);
    expect(await keys("by=day:week&weekStart=sunday")).toEqual(["+000000-12-31", "9999-12-26"]);
    expect((await groups("by=day:year&withFilter=true")).map(({ filter }: any) => filter.day)).toEqual([
      { gte: "0001-01-01", lt: "0002-01-01" },
      { gte: "9999-01-01", lte: "9999-12-31" },
    ]);
  });

  test("a value that names no day is a group of its own", async () => {
    const odd = target.dialect === "postgres" ? ["-infinity", "infinity"] : ["0000-00-00"];
    const rows = [...odd, "2026-03-10"].map((text) => `'${text}', '${text}', '${text}'`);
    await setTicks(api, [...rows, "null, null, null"]);
    for (const field of ["day", "clock", "instant"]) {
      const found = await groups(`by=${field}:month&timeZone=Europe/Berlin&withFilter=true&sort=-${field}`);
      expect(found.map(({ key }: any) => key[field])).toEqual([null, ...odd.slice(1), "2026-03-01", odd[0]]);
      for (const { filter } of found)
        expect(await groups(`filter=${JSON.stringify(filter)}`)).toMatchObject([{ count: 1 }]);
    }
  });

  (target.dialect === "postgres" ? test : test.skip)("PostgreSQL's far years have periods, but no filter", async () => {
    await setTicks(api, [
      "'4713-02-01 BC', null, '4713-02-01 12:00+00 BC'",
      "'5874897-12-31', null, '294276-12-31 12:00+00'",
    ]);
    expect(await groups("by=day:quarter,instant:month&timeZone=Europe/Berlin&withFilter=true")).toEqual([
      { key: { day: "-004712-01-01", instant: "-004712-02-01" }, count: 1, filter: null },
      { key: { day: "+5874897-10-01", instant: "+294276-12-01" }, count: 1, filter: null },
    ]);
  });
});

for (const storedZone of ["UTC", "America/Sao_Paulo", "+05:30"]) {
  describeOnInRelease(TARGETS, `periods of times that are stored in ${storedZone}`, (target) => {
    const api = useTicks(target, storedZone);
    const clockZone = storedZone === "+05:30" ? "Asia/Kolkata" : storedZone;

    test("agree with Intl", async () => {
      for (const place of ODD_YEARS) await checkPeriods(api, clockZone, dayIn(place));
      await fc.assert(
        fc.asyncProperty(cases, (one) => checkPeriods(api, clockZone, one)),
        { seed, numRuns: Number(process.env.TEST_RUNS ?? 15), endOnFailure: true },
      );
    }, 600_000);
  });
}
