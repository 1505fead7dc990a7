import { sql } from "../../engine/index.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { Note, useSql } from "./support.js";

const [WINTER, SUMMER] = [new Date("2026-01-01T08:00:00Z"), new Date("2026-07-01T07:00:00Z")];

describeOn(TARGETS, "records.sql with DB_TIME_ZONE", (target) => {
  const { api, records, run, one } = useSql(target, { DB_TIME_ZONE: "Europe/Berlin" });
  const isPostgres = target.dialect === "postgres";

  beforeAll(async () => {
    const types = isPostgres ? sql`wall timestamp, instant timestamptz` : sql`wall datetime, instant timestamp null`;
    await run`create table visit (id int, ${types})`;
    await run`insert into visit (id, wall, instant) values (1, ${WINTER}, ${WINTER}), (2, ${SUMMER}, ${SUMMER})`;
  });

  test("another application's zoneless column is in the zone, and an instant is not shifted", async () => {
    const stored = await api.run("select concat(wall, '') as a, concat(instant, '') as b from visit order by id");
    expect(stored.map((row) => row.map((text) => text!.slice(11, 16)))).toEqual([
      ["09:00", "08:00"],
      ["09:00", "07:00"],
    ]);
    for (const [id, at] of [
      [1, WINTER],
      [2, SUMMER],
    ] as const)
      expect(await run`select * from visit where wall = ${at} and instant between ${at} and ${at}`).toEqual([
        { id, wall: at, instant: at },
      ]);
    if (isPostgres) expect(await one`select id from visit where wall = any(${[SUMMER]})`).toBe(2);
    expect(await one`select min(wall) from visit`).toEqual(WINTER);
  });

  test("Haricot's own tables agree with records, also beside another table", async () => {
    const { id } = await records().create(Note, { title: "a" });
    await run`update note set seen = ${SUMMER}`;
    expect((await records().get(Note, id))!.seen).toEqual(SUMMER);
    expect(await run`select seen, wall from note, visit where seen = ${SUMMER} and wall = ${SUMMER}`).toEqual([
      { seen: SUMMER, wall: SUMMER },
    ]);
    const mixed = one`select greatest(seen, wall) from note, visit where visit.id = 2`;
    await (isPostgres ? expect(mixed).resolves.toEqual(SUMMER) : expect(mixed).rejects.toThrow("different zones"));
  });

  test("now() fills a column by the zone, which ends with the statement", async () => {
    const zone = isPostgres ? "current_setting('TimeZone')" : "concat(@@time_zone)";
    const before = await api.run(`select ${zone} as a`);
    await records().transaction(async (inner) => {
      await Promise.all([3, 4].map((id) => inner.sql`insert into visit (id, wall) values (${id}, now())`));
      expect((await inner.update(Note, (await inner.create(Note, { title: "b" })).id, { seen: WINTER })).seen).toEqual(
        WINTER,
      );
    });
    expect(Math.abs((await one`select wall from visit where id = 4`) - Date.now())).toBeLessThan(600_000);
    expect(await api.run(`select ${zone} as a`)).toEqual(before);
  });
});
