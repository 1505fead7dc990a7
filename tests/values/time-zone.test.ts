import { afterAll, beforeAll, expect, jest, test } from "@jest/globals";
import { anyone, CreatedAt, defineApp, Id, ListOf, Resource, Text, Timestamp } from "haricot";
import { httpFunction } from "../../engine/host/lambda/http-function.js";
import { send } from "../exchange/support.js";
import { type Api, startApi } from "../support/api.js";
import { describeOnMostDrivers, TARGETS, type TestDatabase } from "../support/databases.js";

const access = { read: anyone, write: anyone, delete: anyone };

abstract class Dated {
  @Id({ assigned: true }) id!: number;
  @Timestamp({ optional: true }) starts?: Date;
}

@Resource({ access })
class Meeting extends Dated {
  @Text({ optional: true }) name?: string;
  @Timestamp({ optional: true }) instant?: Date;
  @Timestamp({ readOnly: true, databaseDefault: true }) made!: Date;
  @Timestamp({ readOnly: true, optional: true }) touched?: Date;
  @CreatedAt() stamped!: Date;
}

@Resource({ access })
class Own extends Dated {}

@Resource({ access, key: ["sensor", "at"] })
class Sample {
  id!: string;
  @Text() sensor!: string;
  @Timestamp() at!: Date;
  @ListOf(Timestamp(), { optional: true }) checks?: Date[];
}

const app = defineApp({ resources: [Meeting, Own, Sample] });
const ZONE = { DB_TIME_ZONE: "Europe/Berlin" };
const TABLES = {
  postgres: [
    `create table meeting (id bigint primary key, name varchar(255), starts timestamp, instant timestamptz,
      made timestamp default now(), touched timestamp, stamped timestamp)`,
    "create table sample (sensor varchar(255), at timestamp, checks timestamp[], primary key (sensor, at))",
    "create function touch() returns trigger language plpgsql as $$ begin new.touched = now(); return new; end $$",
    "create trigger touch before update on meeting for each row execute function touch()",
  ],
  mysql: [
    `create table meeting (id bigint primary key, name varchar(255), starts datetime(6), instant timestamp(3) null,
      made datetime default current_timestamp, touched datetime on update current_timestamp, stamped datetime(3))`,
    "create table sample (sensor varchar(255), at datetime(6), checks json, primary key (sensor, at))",
  ],
};
// Around both changes of the clocks: 02:30 is skipped in March, and comes twice in October.
const ROWS = [
  ["2026-01-01 09:00:00", "2026-01-01T08:00:00.000Z"],
  ["2026-03-29 01:45:00", "2026-03-29T00:45:00.000Z"],
  ["2026-03-29 02:30:00", "2026-03-29T01:30:00.000Z"],
  ["2026-03-29 03:15:00", "2026-03-29T01:15:00.000Z"],
  ["2026-03-29 03:45:00", "2026-03-29T01:45:00.000Z"],
  ["2026-07-01 09:00:00", "2026-07-01T07:00:00.000Z"],
  ["2026-10-25 02:45:00", "2026-10-25T00:45:00.000Z"],
  ["2026-10-25 03:00:00", "2026-10-25T02:00:00.000Z"],
] as const;

describeOnMostDrivers(TARGETS, "a database with a time zone", (target) => {
  let database: TestDatabase;
  let api: Api;
  const storedIn = async (table: string, column: string, id: number) =>
    ((await api.run(`select concat(${column}) as c0 from ${table} where id = ${id}`)) as any)[0][0].slice(0, 19);

  beforeAll(async () => {
    database = await target.create();
    const first = await startApi(database.url ? { ...database, env: { DATABASE_URL: database.url } } : database, app);
    for (const statement of ["drop table meeting, sample", ...TABLES[target.dialect]])
      await first.runtime.db.define(statement);
    const rows = ROWS.map(([stored], at) => `(${at + 1}, '${stored}', '2026-07-01 09:00:00')`);
    await first.run(`insert into meeting (id, starts, instant) values ${rows.join()}`);
    await first.stop();
    api = await startApi(database, app, ZONE);
  });
  afterAll(async () => {
    await api?.stop();
    await database?.drop();
  });

  test("reads a zoneless column in it, and one with a zone as it is", async () => {
    const { data } = (await api.guest.get("/api/meetings")).body;
    expect(data.map(({ starts }: any) => starts)).toEqual(ROWS.map(([, read]) => read));
    expect(data[0].instant).toBe("2026-07-01T09:00:00.000Z");
    const { data: groups } = await api.guest.graphql(
      "{ meetingGroups(by: [starts], limit: 1) { key { starts } max { starts instant } } }",
    );
    expect(groups.meetingGroups).toEqual([
      { key: { starts: ROWS[0][1] }, max: { starts: ROWS[0][1], instant: data[0].instant } },
    ]);
  });

  test("filters and pages agree with what is read, also where the clocks change", async () => {
    const tests = {
      eq: (a, b) => a === b,
      lt: (a, b) => a < b,
      gte: (a, b) => a >= b,
      gt: (a, b) => a > b,
      in: (a, b) => a === b,
    };
    for (const bound of [
      "2026-03-29T01:30",
      "2026-03-29T01:15",
      "2026-10-25T00:45",
      "2026-10-25T01:30",
      "9999-12-31T23:59",
    ]) {
      for (const [operator, holds] of Object.entries(tests)) {
        const { data } = (await api.guest.get(`/api/meetings?filter[starts][${operator}]=${bound}Z`)).body;
        const wanted = ROWS.map(([, read]) => read).filter((read) => holds(read, `${bound}:00.000Z`));
        expect([operator, bound, data.map(({ starts }: any) => starts)]).toEqual([operator, bound, wanted]);
      }
    }
    const { next } = (await api.guest.get("/api/meetings?sort=starts&limit=3")).body;
    const { data } = (await api.guest.get(`/api/meetings?sort=starts&after=${next}`)).body;
    expect(data.map(({ id }: any) => id)).toEqual([4, 5, 6, 7, 8]);
  });

  test("a skipped time stays through a write, an import and a restore", async () => {
    const { body } = await api.guest.get("/api/meetings/3");
    expect((await api.guest.patch("/api/meetings/3", body)).body).toEqual(body);
    await api.guest.patch("/api/meetings/3", { ...body, name: "renamed" });
    expect((await send(api.guest, "meetings", (await api.guest.get("/api/meetings/export")).bytes)).status).toBe(200);
    await api.guest.delete("/api/meetings/3");
    expect((await api.guest.post("/api/meetings/3/restore")).body).toMatchObject({
      starts: body.starts,
      instant: body.instant,
    });
    expect(await storedIn("meeting", "starts", 3)).toBe(ROWS[2][0]);
  });

  test("writes the wall clock, and so do stamps, defaults and triggers", async () => {
    const at = "2026-07-01T07:00:00.000Z";
    const created = await api.guest.post("/api/meetings", { id: 20, starts: at, instant: at });
    const { body, headers } = await api.guest.patch(
      "/api/meetings/20",
      { name: "new" },
      { "if-match": created.headers.etag! },
    );
    expect(body).toMatchObject({ starts: at, instant: at });
    expect((await api.guest.get("/api/meetings/20")).headers.etag).toBe(headers.etag);
    expect(await storedIn("meeting", "starts", 20)).toBe("2026-07-01 09:00:00");
    expect(await storedIn("meeting", "instant", 20)).toBe("2026-07-01 07:00:00");
    // Within the repeated hour of October, now itself reads an hour early.
    const isRepeated = /-10-(2[5-9]|3.)T01/.test(new Date().toISOString());
    for (const name of isRepeated ? [] : ["made", "touched", "stamped"])
      expect([name, Math.abs(Math.round((Date.parse(body[name]) - Date.now()) / 3_600_000))]).toEqual([name, 0]);
    expect((await api.guest.get("/api/meetings/20/history")).body.data.at(-1).changes.starts.to).toBe(at);
    expect((await api.guest.patch("/api/meetings/20", { starts: "9999-12-31T23:59:00Z" })).status).toBe(422);
  });

  test("holds in a key and in a list", async () => {
    const sample = { sensor: "a", at: "2026-07-01T07:00:00.000Z", checks: ["2026-01-01T08:00:00.000Z"] };
    const { headers } = await api.guest.post("/api/samples", sample);
    const { body } = await api.guest.get(headers.location!);
    expect(body).toMatchObject(sample);
    expect((await api.guest.patch(headers.location!, body)).body).toEqual(body);
    const [[at, checks]] = (await api.run("select concat(at) as c0, concat(checks) as c1 from sample")) as any;
    expect(at).toContain("09:00:00");
    // MySQL has no array, so there the list is Haricot's own JSON.
    expect(checks).toContain(target.dialect === "postgres" ? "09:00:00" : "08:00:00");
  });

  test("leaves Haricot's own tables in UTC", async () => {
    await api.guest.post("/api/owns", { id: 1, starts: "2026-07-01T07:00:00Z" });
    expect(await storedIn("own", "starts", 1)).toBe("2026-07-01 07:00:00");
  });

  if (target.driver === "embedded") return;
  // On MySQL that zone belongs to the whole server, which other suites share.
  (target.dialect === "postgres" ? test : test.skip)("SERVER is the zone that the server has", async () => {
    const name = new URL(database.url!).pathname.slice(1);
    await api.runtime.db.define(`alter database ${name} set timezone = 'Asia/Tokyo'`);
    const other = await startApi({ ...database, env: { DATABASE_URL: database.url! } }, app, {
      DB_TIME_ZONE: "SERVER",
    });
    const { body } = await other.guest.get("/api/meetings/6").finally(other.stop);
    expect(body.starts).toBe("2026-07-01T00:00:00.000Z");
  });

  test("a function asks the catalog once, and not for a health check", async () => {
    Object.assign(process.env, database.env, ZONE);
    const handler = httpFunction(app);
    const get = (rawPath: string) =>
      handler({
        version: "2.0",
        rawPath,
        rawQueryString: "",
        headers: {},
        requestContext: { http: { method: "GET", sourceIp: "::1" } },
      } as any);
    const counts: number[] = [];
    const write = jest
      .spyOn(process.stdout, "write")
      .mockImplementation((line) => counts.push(JSON.parse(String(line)).statements) > 0);
    try {
      await get("/api/health");
      expect(JSON.parse((await get("/api/meetings/6")).body).starts).toBe("2026-07-01T07:00:00.000Z");
      await get("/api/meetings/6");
    } finally {
      write.mockRestore();
      for (const name of Object.keys({ ...database.env, ...ZONE })) delete process.env[name];
      await handler.close();
    }
    expect(counts).toEqual([0, 2, 1]);
  });
});
