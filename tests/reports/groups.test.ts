import { beforeAll, expect, test } from "@jest/globals";
import * as haricot from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const { anyone, BelongsTo, Bool, DateOnly, Decimal, Enum, HasMany, Id, Integer, Resource, rows, Text, Timestamp } =
  haricot;

/** A guest sees its name alone. */
@Resource({ preview: { fields: ["name"], to: anyone } })
class Agent {
  @Id() id!: number;
  @Text() name!: string;
  @Integer() salary!: number;
}

@Resource({})
class Vault {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access: { read: rows(anyone, { hidden: { eq: false } }) } })
class Customer {
  @Id() id!: number;
  @Text({ optional: true }) country?: string;
  @Enum(["small", "large"], { default: "small" }) size!: string;
  @Bool({ default: false }) hidden!: boolean;
  @Integer({ default: 0, access: { read: "ADMIN" } }) rating!: number;
  @BelongsTo(() => Agent, { optional: true }) agent?: Agent;
  @HasMany(() => Invoice, "customer") invoices?: Invoice[];
  @haricot.Max("invoices", "paidAt") lastPaidAt?: Date;
}

@Resource({ access: { read: anyone } })
class Invoice {
  @Id() id!: number;
  @DateOnly() issuedOn!: string;
  @Timestamp({ optional: true }) paidAt?: Date;
  @Decimal() total!: string;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
  @BelongsTo(() => Vault, { optional: true }) vault?: Vault;
  @HasMany(() => Line, "invoice") lines?: Line[];
  @haricot.Sum("lines", "qty") units!: number;
}

@Resource({ access: { read: anyone } })
class Line {
  @Id() id!: number;
  @Integer() qty!: number;
  @BelongsTo(() => Invoice) invoice?: Invoice;
}

const app = haricot.defineApp({ resources: [Agent, Vault, Customer, Invoice, Line] });

describeOn(TARGETS, "reports", (target) => {
  const api = useApi(target, app);
  const groups = async (path: string) => (await api.guest.get(`/api/${path.replace("?", "/groups?")}`)).body.data;
  const brief = async (path: string) =>
    (await groups(path)).map(({ key, count, sum = {} }: any) => [...Object.values(key), count, ...Object.values(sum)]);

  beforeAll(async () => {
    await api.records.create(Agent, { name: "Ada", salary: 9 });
    await api.records.createMany(Customer, [
      { country: "DE", agentId: 1 },
      { country: "DE", size: "large" },
      { country: "CH", hidden: true, agentId: 1 },
      {},
    ]);
    const invoices = [
      ["2026-02-28", "2026-02-28T23:30Z", "10.10", 1, [1, 2]],
      ["2026-03-01", "2026-03-31T21:59Z", "20.20", 2, [4]],
      ["2026-03-31", "2026-03-31T22:00Z", "40.40", 3, [8]],
      ["2026-04-01", null, "80.80", 4, []],
      ["2025-12-31", null, "1.00", null, []],
    ] as const;
    for (const [issuedOn, paid, total, customerId, amounts] of invoices) {
      const lines = amounts.map((qty) => ({ qty }));
      await api.records.create(Invoice, { issuedOn, paidAt: paid && new Date(paid), total, customerId, lines });
    }
  });

  test("a date's periods are the same in every zone, and a timestamp's are in UTC unless it is named", async () => {
    expect(await brief("invoices?by=issuedOn:quarter&sum=total&timeZone=Pacific/Honolulu")).toEqual([
      ["2025-10-01", 1, "1.00"],
      ["2026-01-01", 3, "70.70"],
      ["2026-04-01", 1, "80.80"],
    ]);
    const paid = async (zone: string) => (await brief(`invoices?by=paidAt:month${zone}`)).join(" ");
    expect(await paid("")).toBe("2026-02-01,1 2026-03-01,2 ,2");
    expect(await paid("&timeZone=Europe/Berlin")).toBe("2026-03-01,2 2026-04-01,1 ,2");
    expect(await paid("&timeZone=+05:30")).toBe("2026-03-01,1 2026-04-01,2 ,2");
  });

  test("weeks start on Monday unless another day is named", async () => {
    const weeks = async (start: string) =>
      (await brief(`invoices?by=issuedOn:week&filter[id][lte]=2${start}`)).join(" ");
    expect(await weeks("")).toBe("2026-02-23,2");
    expect(await weeks("&weekStart=sunday")).toBe("2026-02-22,1 2026-03-01,1");
  });

  test("sorts by a period, a related field or an aggregate, and pages", async () => {
    const keys = async (query: string) => (await brief(`invoices?sum=total&${query}`)).map(([key]: any) => key);
    expect(await keys("by=issuedOn:month&sort=-issuedOn&limit=2&offset=1")).toEqual(["2026-03-01", "2026-02-01"]);
    expect(await keys("by=issuedOn:year&sort=-issuedOn:year")).toEqual(["2026-01-01", "2025-01-01"]);
    expect(await keys("by=issuedOn:month&sort=-count,-sum.total&limit=2")).toEqual(["2026-03-01", "2026-04-01"]);
    expect(await keys("by=customer.size&sort=-customer.size")).toEqual([null, "small", "large"]);
  });

  test("a hidden related record counts as none, and a preview shows its fields", async () => {
    expect(await groups("invoices?by=customer.country&sum=total")).toEqual([
      { key: { "customer.country": "DE" }, count: 2, sum: { total: "30.30" } },
      { key: { "customer.country": null }, count: 3, sum: { total: "122.20" } },
    ]);
    // The hidden customer has this agent too.
    expect((await brief("invoices?by=customer.agent.name")).join(" ")).toBe("Ada,1 ,4");
  });

  test("goes through two relations, with a period, in one statement", async () => {
    const path = "lines?by=invoice.customer.country,invoice.paidAt:month&sum=qty,invoice.total&timeZone=Europe/Berlin";
    expect(await brief(path)).toEqual([
      ["DE", "2026-03-01", 3, 7, "40.40"],
      [null, "2026-04-01", 1, 8, "40.40"],
    ]);
    expect(await api.statementsOf(() => groups(path))).toHaveLength(1);
  });

  test("a total has periods and a sum, through a relation too", async () => {
    expect(await brief("invoices?by=customer.lastPaidAt:day&sum=units&timeZone=Europe/Berlin")).toEqual([
      ["2026-03-01", 1, 3],
      ["2026-03-31", 1, 4],
      [null, 3, 8],
    ]);
  });

  test.each([
    "customer.lastPaidAt:month,units",
    "customer.country,issuedOn:year",
    "customer.agent.name,paidAt:day",
    "customerId",
    "total,paidAt",
    "",
  ])("the filter of each group by %p finds its records", async (by) => {
    for (const { filter, count, sum } of await groups(
      `invoices?by=${by}&sum=total&timeZone=Asia/Kolkata&withFilter=true`,
    ))
      expect(await groups(`invoices?sum=total&filter=${JSON.stringify(filter)}`)).toEqual([{ key: {}, count, sum }]);
  });

  test("GraphQL nests a related record's fields, and takes a group's filter back", async () => {
    const { data } = await api.guest.graphql(`{
      lineGroups(by: [invoiceId], keys: ["invoice.customer.size", "invoice.paidAt:week"], timeZone: "Europe/Berlin",
        weekStart: "sunday", sort: [{ key: { invoice: { customer: { size: DESC } } } }], limit: 1, offset: 1) {
        key { invoiceId invoice { paidAt customer { size } } } count sum { qty } max { invoice { total } } filter } }`);
    const [{ filter, ...group }] = data.lineGroups;
    expect(group).toEqual({
      key: { invoiceId: "1", invoice: { paidAt: "2026-03-01", customer: { size: "small" } } },
      count: 2,
      sum: { qty: 3 },
      max: { invoice: { total: "10.10" } },
    });
    const found = await api.guest.graphql("query($filter: LineFilter) { lines(filter: $filter) { nodes { qty } } }", {
      filter,
    });
    expect(found.data.lines.nodes).toEqual([{ qty: 1 }, { qty: 2 }]);
  });

  test("custom code gets values as the class declares them", async () => {
    const [group, ...others] = await api.records.groups(Invoice, {
      by: ["paidAt:month", "customer.country"],
      max: ["paidAt"],
      filter: { customerId: { eq: 3 } },
      timeZone: "Europe/Berlin",
    });
    expect([group, others]).toEqual([
      {
        key: { paidAt: "2026-04-01", "customer.country": "CH" },
        count: 1,
        max: { paidAt: new Date("2026-03-31T22:00Z") },
        filter: expect.anything(),
      },
      [],
    ]);
    expect(await api.records.count(Invoice, group!.filter!)).toBe(1);
    await expect(api.records.groups(Invoice, { where: {} } as any)).rejects.toThrow(/records.groups .*"filter"/);
    await expect(api.records.groups(Invoice, { by: "total" } as any)).rejects.toThrow("a list of names");
  });

  test.each([
    ["invoices?by=issuedOn:mnth", 400, 'Did you mean "month"?'],
    ["invoices?by=issuedOn:", 400, "is not a period"],
    ["invoices?by=total:month", 400, "total is no date or timestamp"],
    ["invoices?by=issuedOn:year,issuedOn:month", 400, "issuedOn is given twice"],
    ["invoices?by=issuedOn,issuedOn:month", 400, "issuedOn is given twice"],
    ["invoices?by=paidAt:day&timeZone=Europe/Berlim", 400, "is not a time zone"],
    ["invoices?by=paidAt:day&timeZone=BST", 400, "is not a time zone"],
    ["invoices?by=paidAt:day&timeZone=SERVER", 400, "is not a time zone"],
    ["invoices?by=paidAt:day&timeZone=local", 400, "is not a time zone"],
    ["invoices?by=paidAt:day&timeZone=", 400, "is not a time zone"],
    ["invoices?by=paidAt:day&tz=UTC", 400, 'Did you mean "timeZone"?'],
    ["invoices?by=paidAt:week&weekStart=sun", 400, "is not a day of the week"],
    ["invoices?by=lines.qty", 400, "Ask for the groups of Line instead."],
    ["invoices?sum=lines.qty", 400, "Ask for the groups of Line instead."],
    ["invoices?by=customer.agent", 400, "Use customer.agentId."],
    ["invoices?by=total.x", 400, "total is not a relation"],
    ["lines?by=invoice.customer.agent.name", 400, "limit of 2 relations"],
    ["invoices?by=customer.rating", 401, "Customer.rating"],
    ["invoices?max=customer.agent.salary", 401, "Agent.salary"],
    ["invoices?by=vault.name", 401, "Invoice.vault"],
  ])("%s is refused before any statement", async (path, status, words) => {
    const statements = await api.statementsOf(async () => {
      const { body } = await api.guest.get(`/api/${path.replace("?", "/groups?")}`);
      expect(body).toMatchObject({ status, detail: expect.stringContaining(words) });
    });
    expect(statements).toEqual([]);
  });
});
