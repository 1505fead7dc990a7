// Actions on many with other keys, other input, the largest run, and applications that have none or use the same names.
import { expect, test } from "@jest/globals";
import { systemTablesOf } from "../../engine/features.js";
import * as haricot from "../../engine/index.js";
import { anyone, defineApp, Id, Integer, Resource, Text } from "../../engine/index.js";
import { expectsJobs } from "../../engine/jobs/kinds.js";
import { startApi, useApi } from "../support/api.js";
import { describeOnInRelease, ONE_TARGET, TARGETS, targetsNamed } from "../support/databases.js";
import { runJobs } from "../support/jobs.js";

const access = { read: anyone, write: anyone };
const raise = { access: anyone, set: ({ record }: any) => ({ n: record.n + 1 }) };
const inputs: unknown[] = [];

@Resource({ access, key: ["row", "place"], actions: { raise } })
class Seat {
  id!: string;
  @Text({ max: 10 }) row!: string;
  @Integer() place!: number;
  @Integer({ default: 0 }) n!: number;
}

const INPUT = {
  flag: haricot.Bool(),
  big: haricot.BigInteger(),
  ratio: haricot.Float(),
  day: haricot.DateOnly(),
  time: haricot.TimeOfDay(),
  json: haricot.Json(),
  bytes: haricot.Binary(),
  tags: haricot.ListOf(Text()),
  long: haricot.LongText(),
  seat: haricot.BelongsTo(() => Seat),
  none: Text({ optional: true }),
  made: haricot.Timestamp({ default: () => new Date(7) }),
};
const keep = {
  on: "resource",
  access: anyone,
  input: INPUT,
  run: ({ input }: any) => void inputs.push(input),
} as const;

@Resource({ access, history: false, actions: { raise, now: keep, later: { ...keep, background: true } } })
class Ticket {
  @Id({ type: "uuid" }) id!: string;
  @Integer({ default: 0 }) n!: number;
}

@Resource({
  access,
  actions: {
    attach: { access: anyone, background: true, input: { scan: haricot.File() }, set: ({ input }) => input },
    // Only what another table holds keeps it from working twice.
    pay: {
      access: anyone,
      when: { not: { payments: {} } },
      run: ({ record }, { records }): Promise<void> => records.create(Payment, { billId: record.id }).then(),
    },
  },
})
class Bill {
  @Id() id!: number;
  @haricot.File({ optional: true }) scan?: string;
  @haricot.HasMany(() => Payment, "bill") payments?: Payment[];
}

@Resource({ access })
class Payment {
  @Id() id!: number;
  @haricot.BelongsTo(() => Bill) bill!: Bill;
}

/** It has the names of the operations on runs. */
@Resource({ access })
class ActionRun {
  @Id() id!: number;
}

describeOnInRelease(TARGETS, "actions on many", (target) => {
  const api = useApi(target, defineApp({ resources: [Seat, Ticket, Bill, Payment, ActionRun] }));
  const post = async (path: string, body: unknown) => (await api.guest.post(`/api/${path}`, body)).body;

  test("take ids that are made of parts, and give way to an application's names", async () => {
    const [{ id }] = await api.records.createMany(
      Seat,
      ["A 1", "B"].map((row) => ({ row, place: 1 })),
    );
    expect(await post("seats/actions/raise", { ids: [id] })).toMatchObject({ done: 1 });
    const run = await api.records.transaction((records) => records.actOnMany(Seat, "raise", { filter: {} }));
    await runJobs(api);
    expect((await api.records.list(Seat, { sort: ["row"] })).data.map(({ n }) => n)).toEqual([2, 1]);
    expect(await api.guest.graphql("{ actionRuns { totalCount } haricot_actionRuns { id } }")).toEqual({
      data: { actionRuns: { totalCount: 0 }, haricot_actionRuns: [] },
    });
    expect((await api.guest.get(`/api/-/action-runs/${run.id}`)).status).toBe(404);
  });

  test("a job gets the input that a request would", async () => {
    const { id: seatId } = await api.records.create(Seat, { row: "C", place: 1 });
    const numbers = { big: "9007199254740993", ratio: 0.1, day: "2026-03-01", time: "09:30" };
    const given = {
      ...numbers,
      flag: false,
      bytes: "AP8=",
      json: { $date: [null] },
      tags: ['a,"b'],
      long: "é".repeat(600_000),
      seatId,
      none: null,
    };
    expect([
      (await post("tickets/actions/now", given)).state,
      (await post("tickets/actions/later", given)).state,
    ]).toEqual(["done", "waiting"]);
    await runJobs(api);
    expect(inputs.at(-1)).toEqual(inputs.at(-2));
    expect(inputs.splice(0)).toHaveLength(2);
  });

  test("a job gives one upload to every record", async () => {
    const ids = (await api.records.createMany(Bill, [{}, {}])).map(({ id }) => id);
    const upload = await post("files", { resource: "bills", action: "attach", field: "scan", name: "a.txt", size: 2 });
    await api.guest.send(upload.method, upload.url, Buffer.from("hi"), upload.headers);
    const { id } = await post("bills/actions/attach", { ids, input: { scan: upload.value } });
    await runJobs(api);
    expect(await api.records.actionRun(id)).toMatchObject({ done: 2, problems: [] });
    expect((await api.guest.get((await api.records.get(Bill, ids[1]))!.scan!)).text).toBe("hi");
  });

  test("a when that reads another table sees what the run before it has written", async () => {
    const { id } = await api.records.create(Bill, {});
    const filter = { id: { eq: id } };
    const runs = await Promise.all(Array.from({ length: 6 }, () => post("bills/actions/pay", { filter })));
    expect([runs.filter(({ done }) => done).length, runs.filter(({ skipped }) => skipped).length]).toEqual([1, 5]);
    expect(await api.records.count(Payment)).toBe(1);
  });

  test("a filter takes 100,000 records, and no more", async () => {
    const digits = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(" union all ")})`;
    const rows = ["a", "b", "c", "d", "e"].map((alias) => `${digits} ${alias}`).join(", ");
    const id = "concat('00000000-0000-4000-8000-0000000', a.d, b.d, c.d, d.d, e.d)";
    await api.run(
      `insert into ticket (id, n) select ${target.dialect === "postgres" ? `cast(${id} as uuid)` : id}, 0 from ${rows}`,
    );
    const run = await post("tickets/actions/raise", { filter: {} });
    expect(run).toMatchObject({ state: "waiting", total: 100_000 });
    await api.guest.post(`/api/-/action-runs/${run.id}/stop`);
    await api.records.create(Ticket, {});
    expect((await post("tickets/actions/raise", { filter: {} })).code).toBe("TOO_LARGE");
  }, 120_000);
});

describeOnInRelease(targetsNamed("mysql"), "a key that ignores letter case", (target) => {
  test("has its record acted on once, however its id is spelt", async () => {
    @Resource({ access, existing: true, actions: { raise: { ...raise, run() {} } } })
    class Country {
      @Id({ type: "text", max: 2 }) id!: string;
      @Integer() n!: number;
    }
    const database = await target.create();
    const before = await startApi(database, defineApp({ resources: [ActionRun] }));
    await before.run("create table country (id varchar(2) collate utf8mb4_general_ci primary key, n int not null)");
    await before.run("insert into country values ('DE', 0)");
    const api = await startApi(database, defineApp({ resources: [Country] }));
    const run = await api.records.actOnMany(Country, "raise", { ids: ["de", "De"] });
    const found = await api.records.get(Country, "DE");
    await Promise.all([before.stop(), api.stop()]).then(() => database.drop());
    expect([run.total, run.done, found?.n]).toEqual([1, 1, 1]);
  });
});

describeOnInRelease(ONE_TARGET, "an application whose actions never run as jobs", (target) => {
  @Resource({
    access,
    actions: { raise: { ...raise, bulk: false }, hello: { on: "resource", access: anyone, run: () => "Hello" } },
  })
  class Plain {
    @Id() id!: number;
    @Integer() n!: number;
  }
  const app = defineApp({ resources: [Plain] });
  const api = useApi(target, app);

  test("has no worker, and no tables or routes for runs", async () => {
    expect((await api.guest.graphql("mutation { helloPlains { message } }")).data.helloPlains.message).toBe("Hello");
    expect([expectsJobs(api.runtime), JSON.stringify(systemTablesOf(app)).includes("haricot_action")]).toEqual([
      false,
      false,
    ]);
    expect((await api.guest.get("/api/-/action-runs")).status).toBe(404);
    const { paths } = (await api.guest.get("/api/openapi.json")).body;
    expect(
      Object.keys(paths)
        .filter((path) => path.includes("action"))
        .toSorted(),
    ).toEqual(["/plains/actions/hello", "/plains/{id}/actions/raise"]);
  });
});
