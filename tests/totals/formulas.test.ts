import { beforeAll, expect, test } from "@jest/globals";
import {
  anyone,
  BelongsTo,
  Bool,
  DateOnly,
  Decimal,
  defineApp,
  Email,
  Enum,
  Float,
  Formula,
  HasMany,
  Id,
  Integer,
  LongText,
  Resource,
  Text,
  Timestamp,
} from "haricot";
import { startApi, useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS, targetsNamed } from "../support/databases.js";
import { idsOf, TRANSPORTS } from "../support/transports.js";

const OPEN = { read: anyone, write: anyone };
const ODD = "? $1 :name :: % -- /* ; select ' #";

/** Each formula, with its value for the first record and for the second, which has zeros and nulls. */
const CASES: [
  name: string,
  type: PropertyDecorator,
  sql: Parameters<typeof Formula>[1],
  first: unknown,
  second: unknown,
][] = [
  ["gross", Decimal(), "net * 1.19", "12.50", "0.00"],
  ["half", Decimal(), "qty / 2", "3.50", "0.00"],
  ["rounded", Integer(), "qty / 2", 4, 0],
  ["floored", Integer(), "floor(qty / 2)", 3, 0],
  ["third", Decimal({ precision: 20, scale: 12 }), "2 / -(qty - 4)", "-0.666666666667", "0.500000000000"],
  ["each", Decimal(), "net / qty / 3 + 1", "1.50", null],
  ["guarded", Decimal(), "net / case when qty > 0 then 2 else qty end * 2", "10.50", null],
  ["rest", Integer(), "10 % qty + mod(9, qty)", 5, null],
  ["share", Float(), "qty / 8", 0.875, 0],
  ["large", Decimal({ precision: 30, scale: 0 }), "year * year * year * qty", "58212515032", null],
  ["isBig", Bool(), "qty > 5 and not paid", true, false],
  ["isSome", Bool(), "qty", true, false],
  ["size", Enum(["small", "big"]), "case when qty between 5 and 10 then 'big' else 'small' end", "big", "small"],
  ["byNames", Decimal({ scale: 1 }), `unitPrice + "Unit Price" + UNITPRICE /* net */ -- qty`, "4.5", "0.0"],
  ["keywords", Integer(), `year + extract(year from "end") - extract(month from end)`, 4049, null],
  ["dueOn", DateOnly(), "end + interval '30' day", "2026-03-31", null],
  ["days", Integer(), { postgres: "end - date '2026-02-01'", mysql: "datediff(end, '2026-02-01')" }, 28, null],
  ["later", Timestamp(), "seenAt + interval '1' hour", "2026-03-01T11:00:00.000Z", null],
  ["odd", Text(), `concat(name, '${ODD.replace("'", "''")}')`, `Ab${ODD}`, `c${ODD}`],
  [
    "digits",
    Text(),
    { postgres: "qty::text || $$:a's?$$", mysql: "concat(convert(qty, char), ':a''s?')" },
    "7:a's?",
    "0:a's?",
  ],
  ["address", Email(), "lower(concat(trim(both 'b' from name), '@example.com'))", "a@example.com", "c@example.com"],
  ["initial", Text(), "left(name, qty - 6)", "A", ""],
  ["noted", Integer(), "char_length(coalesce(notes, '')) + gross", 18, 0],
];

@Resource({ access: OPEN })
class Row {
  @Id() id!: number;
  @Text() name!: string;
  @Decimal() net!: string;
  @Integer() qty!: number;
  @Integer({ optional: true }) year?: number;
  @Decimal({ column: "Unit Price" }) unitPrice!: string;
  @Bool() paid!: boolean;
  @DateOnly({ optional: true }) end?: string;
  @Timestamp({ optional: true }) seenAt?: Date;
  @LongText({ optional: true }) notes?: string;
  @BelongsTo(() => Row, { optional: true }) parent?: Row;
  @HasMany(() => Row, "parent") children?: Row[];
}
for (const [name, type, sql] of CASES) Formula(type, sql)(Row.prototype, name);

function appWith(sql: Parameters<typeof Formula>[1]) {
  @Resource({ access: OPEN })
  class Note {
    @Id() id!: number;
    @Integer() qty!: number;
    @Formula(Integer(), "qty + 1") sound!: number;
    @Formula(Integer(), sql) broken!: number;
  }
  return defineApp({ resources: [Note] });
}

describeOnInRelease(TARGETS, "formulas", (target) => {
  const api = useApi(target, defineApp({ resources: [Row] }));
  const ROWS = { type: "Row", plural: "rows" };

  beforeAll(async () => {
    const first = { name: "Ab", net: "10.50", qty: 7, year: 2026, unitPrice: "1.5", paid: false, end: "2026-03-01" };
    await api.records.create(Row, { ...first, seenAt: new Date("2026-03-01T10:00:00Z"), notes: "12345" });
    await api.records.create(Row, { name: "c", net: "0", qty: 0, unitPrice: "0", paid: true, parentId: 1 });
  });

  test.each(CASES)(
    "%s has the same value on every database, and is filtered, sorted and grouped by it",
    async (name, _type, _sql, first, second) => {
      const { body } = await api.guest.get(`/api/rows?fields=${name},parent.${name},children.${name}`);
      expect(body.data).toMatchObject([
        { [name]: first, parent: null, children: [{ [name]: second }] },
        { [name]: second, parent: { [name]: first } },
      ]);
      for (const { via } of TRANSPORTS) {
        const rows = via(api.guest, ROWS);
        expect((await rows.list({ filter: { [name]: { eq: first } } }, [name])).data).toEqual([
          { id: "1", [name]: first },
        ]);
        const page = await rows.list({ sort: [`-${name}`], limit: 1 });
        const rest = await rows.list({ sort: [`-${name}`], after: page.next! });
        expect([...idsOf(page), ...idsOf(rest)].toSorted()).toEqual(["1", "2"]);
      }
      const groups = await api.guest.get(`/api/rows/groups?by=parent.${name}`);
      expect(groups.body.data.map(({ key }: any) => key[`parent.${name}`])).toEqual([first, null]);
    },
  );
});

describeOnInRelease(TARGETS, "a formula that the database refuses", (target) => {
  async function start(sql: Parameters<typeof Formula>[1]) {
    const database = await target.create();
    try {
      await (await startApi(database, appWith(sql))).stop();
    } finally {
      await database.drop();
    }
  }

  test("stops the start, with the field and the database's reason", async () => {
    await expect(start("no_such_function(qty)")).rejects.toThrow(
      /1 problem:\n {2}- Note.broken is refused by the database: .*no_such_function/i,
    );
  });

  test("and so does one that is written for the other database", async () => {
    const other = target.dialect === "mysql" ? "postgres" : "mysql";
    await expect(start({ [other]: "qty" })).rejects.toThrow(
      `Note.broken has no SQL for this database. Add { ${target.dialect}: "…" }.`,
    );
  });
});

@Resource({ access: OPEN })
class Parcel {
  @Id() id!: number;
  @Text() label!: string;
  @Formula(Integer(), "cast(label as integer)") number!: number;
}

// MySQL gives 0 for such a cast.
describeOnInRelease(targetsNamed("postgres"), "a formula that fails on a stored value", (target) => {
  const api = useApi(target, defineApp({ resources: [Parcel] }));

  test("is named as a cause, and the log has the reason but not the value", async () => {
    await api.run("insert into parcel (label) values ('private')");
    const { status, body } = await api.guest.get("/api/parcels");
    expect([status, body.detail]).toEqual([400, expect.stringContaining("a stored one in a formula")]);
    expect(api.logged.join()).toContain("invalid input syntax for type integer");
    expect(api.logged.join()).not.toContain("private");
  });
});
