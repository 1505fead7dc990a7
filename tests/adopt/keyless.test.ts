import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { describeOn, TARGETS } from "../support/databases.js";
import { idsOf, TRANSPORTS } from "../support/transports.js";
import { useAdopted } from "./support.js";

const ROWS = fc.sample(
  fc.tuple(
    fc.constantFrom("1", "2", "null"),
    fc.constantFrom("'in'", "'IN'", "''", "null"),
    fc.constantFrom("'a'", "'b'"),
  ),
  { seed: 18, numRuns: 40 },
);

const TABLES = [
  "create table club (id int primary key, name varchar(20))",
  "create table gate_log (club_id int, event varchar(9), api_key varchar(9), foreign key (club_id) references club (id))",
  "create table club_sports (club_id int not null, sports varchar(20), foreign key (club_id) references club (id))",
  "create table club_mottos (club_id int not null, motto varchar(20), foreign key (club_id) references club (id))",
  `create table club_photos (club_id int, photos_order int, url varchar(20), primary key (club_id, photos_order),
    foreign key (club_id) references club (id))`,
  "create table ledger (id int, amount int)",
  "create table flyway_schema_history (installed_rank int primary key, script varchar(20))",
  "create table spring_session (primary_id char(36) primary key, session_id char(36))",
  "create view events as select event from gate_log",
  "insert into club values (1, 'Otters'), (2, 'Herons'), (3, 'Voles')",
  `insert into gate_log values ${ROWS.map((row) => `(${row.join()})`).join()}`,
  "insert into club_sports values (1, 'polo'), (3, 'polo'), (3, 'golf')",
  "insert into club_mottos values (1, 'Onward'), (1, 'Onward')",
  "insert into club_photos values (3, 0, 'a.png')",
  "insert into ledger values (7, 10), (8, 10)",
];

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "adopted tables with no key",
  (target) => {
    const at = useAdopted(target, TABLES);
    const get = async (path: string) => (await at.admin.get(`/api/${path}`)).body;

    test("all are mapped and counted, but for the old application's sessions", () => {
      expect(at.adoption.tally).toEqual({ tables: { mapped: 8, all: 9 }, columns: { mapped: 17, all: 19 } });
      expect(at.adoption.findings.filter(({ kind }) => kind === "unmapped")).toMatchObject([
        { subject: "spring_session" },
      ]);
    });

    test.each(TRANSPORTS)(
      "$api pages through every row once, equal ones too, and finds each by its id",
      async ({ via }) => {
        const logs = via(at.admin, { type: "GateLog", plural: "gateLogs" });
        for (const sort of [undefined, ["-event"], ["clubId", "event"]]) {
          const rows: any[] = [];
          for (let after: string | null | undefined; after !== null;) {
            const page = await logs.list({ limit: 7, sort, after }, ["clubId", "event"]);
            rows.push(...page.data);
            after = page.next ?? null;
          }
          expect(new Set(rows.map(({ id }) => id)).size).toBe(ROWS.length);
          const written = rows.map(({ clubId, event }) => `${clubId},${event === null ? null : `'${event}'`}`);
          expect(written.toSorted()).toEqual(ROWS.map(([club, event]) => `${club},${event}`).toSorted());
          expect((await logs.get(rows[9].id, ["clubId", "event"])).data).toEqual(rows[9]);
        }
        expect((await get("events?count=true")).total).toBe(ROWS.length);
      },
    );

    test("a row has the same id under a filter and under its parent, and after other rows change", async () => {
      const logs = TRANSPORTS[0].via(at.admin, { type: "GateLog", plural: "gateLogs" });
      const all = (await logs.list({ limit: 100 }, ["clubId"])).data;
      const own = all.flatMap(({ id, clubId }: any) => (clubId === "2" ? id : []));
      expect(own).toHaveLength(ROWS.filter(([club]) => club === "2").length);
      await at.old.sql("insert into gate_log values (1, 'new', 'c')");
      expect(idsOf(await logs.list({ limit: 100, filter: { clubId: { eq: 2 } } }))).toEqual(own);
      const club = await get("clubs/2?include=gateLogs&fields=gateLogs.id,gateLogsCount");
      expect([club.gateLogs.map(({ id }: any) => id), club.gateLogsCount]).toEqual([own, own.length]);
    });

    test("an id says nothing of a secret", async () => {
      const ids = async () => (await get("gate-logs?limit=100")).data.map(({ id }: any) => id);
      const before = await ids();
      await at.old.sql("update gate_log set api_key = 'other'");
      expect(await ids()).toEqual(before);
    });

    test("such a table and a tool's are read-only, and a delete of the parent is foreseen to fail", async () => {
      const { id } = (await get("gate-logs")).data[0];
      const answers = [
        await at.admin.post("/api/gate-logs", { event: "x" }),
        await at.admin.delete(`/api/gate-logs/${id}`),
        await at.admin.post("/api/club-mottos", { clubId: 2, motto: "x" }),
        await at.admin.post("/api/flyway-schema-histories", { id: 1 }),
        await at.admin.delete("/api/clubs/2"),
      ];
      expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 409]);
      expect((await get("-/dry-run/delete/clubs?id=2")).refused).toMatchObject([{ id: 2 }]);
    });

    test("a column named id stands in for the key, and is kept unique when creates race", async () => {
      expect((await at.admin.patch("/api/ledgers/7", { amount: 11 })).body).toMatchObject({ id: 7, amount: 11 });
      const create = () => at.admin.post("/api/ledgers", { ledgerId: 9, amount: 1 });
      const answers = await Promise.all([create(), create(), create()]);
      expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([201, 409, 409]);
      expect((await get("ledgers")).data.map(({ amount }: any) => amount)).toEqual([11, 10, 1]);
    });

    test("rows that have come to share an id are each read once, and not written where they may differ", async () => {
      await at.old.sql("insert into ledger values (8, 20)");
      const answers = [await at.admin.patch("/api/ledgers/8", { amount: 0 }), await at.admin.delete("/api/ledgers/8")];
      expect(answers.map(({ status }) => status)).toEqual([409, 409]);
      expect((await get("ledgers?sort=amount")).data.map(({ amount }: any) => amount)).toEqual([1, 10, 11, 20]);

      await at.old.sql("insert into club_sports values (2, 'tag'), (2, 'tag')");
      expect((await get("clubs/2?include=sports")).sports).toHaveLength(2);
      expect((await at.admin.delete("/api/club-sports/2~tag")).status).toBe(204);
    });

    test("a collection is shown and written under its owner, and goes and comes back with it", async () => {
      const sports = async () => (await get("clubs/3?include=sports")).sports.map((one: any) => one.sports);
      const { resources } = await get("meta");
      const inMenu = resources.filter(({ menu }: any) => menu !== false).map(({ path }: any) => path);
      expect(inMenu.toSorted()).toEqual(["clubs", "events", "gate-logs", "ledgers", "roles", "users"]);
      expect((await at.admin.post("/api/club-sports", { clubId: 3, sports: "judo" })).status).toBe(201);
      expect((await at.admin.post("/api/club-sports", { clubId: 3, sports: "golf" })).status).toBe(409);
      expect(await sports()).toEqual(["golf", "judo", "polo"]);

      expect((await at.admin.delete("/api/clubs/3")).status).toBe(204);
      expect((await get("club-sports")).data).toMatchObject([{ clubId: 1, sports: "polo" }]);
      expect((await at.admin.post("/api/clubs/3/restore", {})).status).toBeLessThan(300);
      expect(await sports()).toEqual(["golf", "judo", "polo"]);
      expect((await get("clubs/3?include=photos")).photos).toMatchObject([{ photosOrder: 0, url: "a.png" }]);
    });
  },
);
