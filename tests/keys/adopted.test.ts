import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { type Adoption, planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import type { DialectName } from "../../engine/config/settings.js";
import { createProject, type Project } from "../migrations/project.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, type Client, startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { ok } from "./app.js";

function oldTables(dialect: DialectName): string[] {
  const either = (postgres: string, mysql: string) => (dialect === "mysql" ? mysql : postgres);
  const time = either("timestamp(6)", "datetime(6)");
  const counter = either("int generated always as identity", "int auto_increment");
  return [
    ...(dialect === "mysql" ? [] : ["create type grade as enum ('top', 'low', 'so so')"]),
    `create table party (id int primary key, name varchar(20))`,
    `create table supplier (id int primary key, terms int, foreign key (id) references party (id))`,
    `create table carrier (supplier_id int primary key, foreign key (supplier_id) references supplier (id))`,
    `create table bin (depot char(6), code varchar(20), size int, primary key (depot, code))`,
    `create table move (
      carrier_id int, number ${counter}, depot char(6) not null, from_code varchar(20) not null, to_code varchar(20),
      primary key (carrier_id, number) ${either("", ", key (number)")},
      foreign key (carrier_id) references carrier (supplier_id) on delete cascade,
      foreign key (${either("from_code, depot", "depot, from_code")}) references bin (${either("code, depot", "depot, code")}),
      foreign key (depot, to_code) references bin (depot, code))`,
    `create table bin_party (
      depot char(6), code varchar(20), party_id int, primary key (depot, code, party_id),
      foreign key (depot, code) references bin (depot, code), foreign key (party_id) references party (id))`,
    `create table visit (
      party_id int, carrier_id int, made ${time} not null default current_timestamp(6), primary key (party_id, carrier_id),
      foreign key (party_id) references party (id), foreign key (carrier_id) references carrier (supplier_id))`,
    `create table reading (
      probe int, taken ${either("timestamptz", time)} default current_timestamp(6), level int, primary key (probe, taken))`,
    `create table tick (taken ${either("timestamp(0)", "datetime")} primary key, level int)`,
    `create table rate (
      grade ${either("grade", "enum('top', 'low', 'so so')")} not null, until date not null, share decimal(6,3) not null,
      level int, unique (grade, until, share))`,
    `create table hen (id int primary key)`,
    `create table egg (id int primary key, foreign key (id) references hen (id))`,
    `alter table hen add foreign key (id) references egg (id)`,

    `insert into party values (1, 'Acme'), (2, 'Bolt')`,
    `insert into supplier values (1, 30)`,
    `insert into carrier values (1)`,
    `insert into bin values ('north', 'A/1', 5), ('north', 'b', 6)`,
    `insert into move (carrier_id, depot, from_code) values (1, 'north', 'A/1')`,
    `insert into bin_party values ('north', 'b', 2)`,
    `insert into visit (party_id, carrier_id) values (2, 1)`,
    `insert into reading values (1, '2026-03-01 10:00:00.123456${either("+00", "")}', 1), (1, '2026-03-01 10:00:00.123457${either("+00", "")}', 2)`,
    `insert into tick values ('2026-03-01 10:00:00', 1)`,
    `insert into rate values ('top', ${either("'infinity'", "'0000-00-00'")}, 1.5, 1), ('so so', '2026-01-01', 100, 2), ('low', '2026-01-01', 0, 3)`,
  ];
}

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "adopted tables with keys of every kind",
  (target) => {
    let old: Connection;
    let project: Project;
    let adoption: Adoption;
    let app: App;
    let api: Api;
    let admin: Client;
    const get = async (path: string) => ok(await admin.get(`/api/${path}`));

    beforeAll(async () => {
      project = createProject();
      old = await connect(await target.create());
      await old.sql(...oldTables(target.dialect));
      adoption = await planAdoption({ db: old.db, app: await project.load(), folder: project.folder });
      await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
      api = await startApi(old.database, app);
      admin = await api.signIn("admin");
    });
    afterAll(async () => {
      project?.remove();
      await api?.stop();
      await old?.close();
      await old?.database.drop();
    });

    test("every table and column is mapped, and none has to change", async () => {
      expect(adoption.findings.filter(({ kind }) => kind === "unmapped")).toEqual([]);
      expect(adoption.joinTables).toEqual(["bin_party"]);
      expect(await old.migrate(app, { plan: true })).toMatchObject({ changes: [], problems: [] });
      expect(project.read("supplier.ts")).toMatch(/key: \["party"\][^]*id!: number;\n.*\{ column: "id" \}\) party!/);
      expect(project.read("move.ts")).toContain(
        '@BelongsTo(() => Bin, { columns: ["depot", "from_code"] }) from!: Bin;',
      );
      expect(project.read("rate.ts")).toContain('key: ["grade", "until", "share"]');
    });

    test.each(["carriers", "bins", "moves", "visits", "readings", "ticks", "rates"])(
      "each of the %s is paged once, found by its id, and unchanged when it is sent back",
      async (path) => {
        const { data } = await get(`${path}?fields=*,version`);
        const paged: unknown[] = [];
        for (let after = ""; after !== "&after=null";) {
          const page = await get(`${path}?fields=*,version&limit=1${after}`);
          paged.push(...page.data);
          after = `&after=${page.next}`;
        }
        expect([paged, data.length > 0]).toEqual([data, true]);
        for (const record of data) {
          expect(ok(await admin.send("PUT", `/api/${path}/${record.id}?fields=*,version`, record))).toEqual(record);
          expect((await get(`${path}/${record.id}/history`)).data).toEqual([]);
        }
      },
    );

    test("times that differ by a microsecond are two records, through an update, a delete and a restore", async () => {
      const before = await old.rows("reading", "taken", "level");
      const [first, second] = ["1~20260301T100000123456", "1~20260301T100000123457"];
      ok(await admin.patch(`/api/readings/${first}`, { level: 7 }));
      expect((await get(`readings/${second}`)).level).toBe(2);
      const [change] = (await get(`readings/${first}/history`)).data;
      ok(await admin.post(`/api/readings/${first}/revert`, { change: change.id, before: true }));
      ok(await admin.delete(`/api/readings/${first}`));
      expect(await old.rows("reading", "taken", "level")).toEqual([before[1]]);
      ok(await admin.post(`/api/readings/${first}/restore`));
      expect(await old.rows("reading", "taken", "level")).toEqual(before);
    });

    test("a key that holds no value of its type still names its record", async () => {
      const [{ id }] = (await get("rates?filter[level]=1")).data;
      expect(ok(await admin.patch(`/api/rates/${id}`, { level: 9 }))).toMatchObject({ id, level: 9 });
      for (const wrong of ["none~2026-01-01~0", "low~2026-02-30~0", "low~2026-01-01~x"])
        expect((await admin.get(`/api/rates/${wrong}`)).status).toBe(404);
    });

    test("the database gives a part its default or its number, and says how it spells the rest", async () => {
      const create = async (path: string, data: object) => {
        const made = await admin.post(`/api/${path}`, data);
        expect(ok(await admin.get(made.headers.location ?? ok(made)))).toEqual(made.body);
        return made.body;
      };
      expect((await create("readings", { probe: 2 })).id).toMatch(/^2~\d{8}T\d{12}$/);
      const { id } = await create("bins", { depot: "south ", code: "x" });
      expect(id).toBe("south~x");
      const move = await create("moves", { carrierId: 1, fromId: id });
      expect(move).toMatchObject({ id: "1~2", depot: "south", fromCode: "x", toId: null });
      expect((await admin.patch("/api/moves/1~2", { toId: "north~b" })).body.errors).toHaveProperty("fromId");
      ok(await admin.delete("/api/moves/1~2"));
      expect(ok(await admin.post("/api/moves/1~2/restore"))).toEqual(move);

      // A column of whole seconds cannot keep this key.
      const rounded = await admin.post("/api/ticks", { taken: "2026-03-02T10:00:00.250Z" });
      if (target.dialect === "postgres") expect(rounded.body.id).toBe("20260302T100000000000~");
      else expect([rounded.status, (await get("ticks")).data.length]).toEqual([422, 1]);
    });

    test("relations lead along a chain of keys, and through a join table with a composite side", async () => {
      expect(await get("moves/1~1?include=carrier.supplier.party,from")).toMatchObject({
        carrier: { id: 1, supplier: { terms: 30, party: { name: "Acme" } } },
        from: { code: "A/1", size: 5 },
      });
      expect(await get("parties/2?include=bins,visits")).toMatchObject({
        bins: [{ id: "north~b" }],
        visits: [{ id: "2~1" }],
      });
      expect(ok(await admin.post("/api/suppliers", { partyId: 2 })).id).toBe(2);
    });

    if (target.dialect === "mysql")
      test("another spelling of a key that ignores case finds the one record", async () => {
        expect(ok(await admin.patch("/api/bins/NORTH~_YS8x", { size: 8 }))).toMatchObject({
          id: "north~_QS8x",
          size: 8,
        });
        expect((await get("bins/north~_QS8x/history")).data).toHaveLength(1);
      });
  },
);
