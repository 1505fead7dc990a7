import { afterAll, beforeAll, expect, test } from "@jest/globals";
import {
  anyone,
  BelongsTo,
  Count,
  Decimal,
  defineApp,
  Email,
  Float,
  Formula,
  HasMany,
  Id,
  Integer,
  Max,
  Min,
  Money,
  Resource,
  Sum,
  Text,
  Timestamp,
} from "haricot";
import { type Api, startApi } from "../support/api.js";
import { describeOnInRelease, TARGETS, type TestDatabase } from "../support/databases.js";

const access = { read: anyone };

function appFor(isPostgres: boolean) {
  @Resource({ existing: true, access, key: ["region", "number"] })
  class Depot {
    id!: string;
    @Text() region!: string;
    @Integer() number!: number;
    @HasMany(() => Move, "depot") moves?: Move[];
    @Count("moves") moved!: number;
    @Sum("moves", "fee") fees!: string;
    @Sum("moves", "weight") weight!: number;
    @Sum("moves", "change") change!: number;
    @Min("moves", "fee") lowest!: string | null;
    @Min("moves", "contact") contact!: string | null;
    @Max("moves", "movedAt") lastMovedAt!: Date | null;
    @Formula(Timestamp(), "lastMovedAt + interval '1' hour") idleFrom!: Date | null;
  }
  @Resource({ keyless: true, access })
  class Move {
    id!: string;
    @BelongsTo(() => Depot, { columns: ["region", "number"] }) depot?: Depot;
    @(isPostgres ? Money() : Decimal()) fee!: string;
    @Float() weight!: number;
    @Integer() taken!: number;
    @Integer() given!: number;
    @Email() contact!: string;
    @Timestamp() movedAt!: Date;
    @Formula(Integer(), "given - taken") change!: number;
    @Float() rebate!: number;
    @Formula(Decimal(), "0.10 * (1 - rebate)") rebated!: string;
    @Formula(Decimal(), "fee / 3") third!: string;
  }
  @Resource({ view: true, access })
  class Absent {
    @Id() id!: number;
    @Formula(Integer(), "id * 2") twice!: number;
  }
  return defineApp({ resources: [Depot, Move, Absent] });
}

describeOnInRelease(TARGETS, "totals on another application's tables", (target) => {
  const isPostgres = target.dialect === "postgres";
  let database: TestDatabase;
  let api: Api;

  beforeAll(async () => {
    database = await target.create();
    const first = await startApi(database, defineApp({ resources: [] }));
    const [money, count, time] = isPostgres
      ? ["money", "smallint", "timestamp"]
      : ["decimal(12,2)", "int unsigned", "datetime"];
    await first.run("create table depot (region varchar(9), number int, primary key (region, number))");
    await first.run(`create table move (region varchar(9), number int, fee ${money}, weight real, taken ${count},
      given ${count}, contact varchar(99), moved_at ${time}, rebate float4)`);
    await first.run("insert into depot values ('N', 1), ('N', 2), ('S', 1)");
    await first.run(`insert into move values ('N', 1, 1.25, 0.5, 5, 1, 'b@x.test', '2026-07-01 12:00', 0.05),
      ('N', 1, 1.25, 0.5, 5, 1, 'b@x.test', '2026-07-01 12:00', 0.05), ('S', 1, 2, 2, 0, 3, 'a@x.test', '2026-01-01 12:00', 0.05)`);
    await first.stop();
    api = await startApi(database, appFor(isPostgres), { DB_TIME_ZONE: "Europe/Berlin" });
  });
  afterAll(async () => {
    await api?.stop();
    await database?.drop();
  });

  test("follow a composite key into a table with none, with its types and its clock", async () => {
    const { body } = await api.guest.get("/api/depots?include=moves&sort=-lastMovedAt");
    expect(body.data).toMatchObject([
      { moved: 0, fees: "0.00", weight: 0, change: 0, lowest: null, lastMovedAt: null, idleFrom: null, moves: [] },
      {
        moved: 2,
        fees: "2.50",
        weight: 1,
        change: -8,
        lowest: "1.25",
        lastMovedAt: "2026-07-01T10:00:00.000Z",
        idleFrom: "2026-07-01T11:00:00.000Z",
        moves: [{ third: "0.42", rebated: "0.10" }, { change: -4 }],
      },
      { moved: 1, fees: "2.00", weight: 2, change: 3, lastMovedAt: "2026-01-01T11:00:00.000Z" },
    ]);
  });

  test.each([
    "filter[lastMovedAt]=2026-01-01T11:00:00Z",
    "filter[idleFrom][lte]=2026-01-01T12:00:00Z",
    "filter[lowest][gt]=1.25",
    "filter[weight][in]=2",
    "filter[contact]=a@x.test",
  ])("%s", async (filter) => {
    expect((await api.guest.get(`/api/depots?${filter}`)).body.data).toMatchObject([{ region: "S" }]);
  });

  test("the deep health check fails once the database refuses a formula", async () => {
    expect((await api.guest.get("/api/health?deep=true")).status).toBe(200);
    await api.run(isPostgres ? "alter table move alter moved_at type text" : "alter table move drop given");
    expect((await api.guest.get("/api/health?deep=true")).status).toBe(503);
    expect(api.logged.join()).toMatch(
      isPostgres ? /Depot.idleFrom is refused by the database: operator does not exist/ : /move.given/,
    );
  });
});
