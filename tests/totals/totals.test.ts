import { beforeAll, describe, expect, test } from "@jest/globals";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { type ListArguments, type Transport, TRANSPORTS } from "../support/transports.js";
import { BILLING, Customer, CUSTOMERS, Invoice, INVOICES, Line, Tag } from "./billing.js";

const namesOf = ({ data, message }: any): string[] => data?.map(({ name }: any) => name) ?? [message];

async function byCursor(transport: Transport, args: ListArguments): Promise<string[]> {
  const names: string[] = [];
  for (let after: string | undefined; ;) {
    const page = await transport.list({ ...args, limit: 1, after }, ["name"]);
    names.push(...namesOf(page));
    if (!page.next) return names;
    after = page.next;
  }
}

describeOn(TARGETS, "totals", (target) => {
  const api = useApi(target, BILLING);
  const ids: Record<string, number> = {};
  let ann: Client;
  let bob: Client;
  let boss: Client;
  const ORIGINAL = { name: { in: ["A", "B", "C", "D", "E"] } };
  const original = `filter=${encodeURIComponent(JSON.stringify(ORIGINAL))}`;

  beforeAll(async () => {
    const { records } = api;
    [ann, bob, boss] = [
      await api.addUser("ann", "USER"),
      await api.addUser("bob", "USER"),
      await api.addUser("boss", "MANAGER"),
    ];
    const [acme, zeta, hidden] = await records.createMany(
      Customer,
      ["Acme", "Zeta", "Hidden", "Idle"].map((name) => ({ name })),
    );
    const weight = "9223372036854775807";
    const [red, draft] = await records.createMany(Tag, [
      { name: "red", weight },
      { name: "draft", weight },
    ]);
    const invoices = await records.createMany(Invoice, [
      {
        name: "A",
        customerId: acme!.id,
        issuedOn: "2026-03-01",
        tagIds: [red!.id, draft!.id],
        lines: [
          { qty: 3, price: "0.1", cost: "6", shipped: true },
          { price: "0.005" },
          { price: "100", keeper: "ann" },
        ],
      },
      {
        name: "B",
        customerId: acme!.id,
        issuedOn: "2026-04-01",
        paid: "20",
        tagIds: [red!.id],
        lines: [{ qty: 2, price: "10" }],
      },
      {
        name: "C",
        customerId: zeta!.id,
        lines: [{ qty: 2 ** 31 - 1, price: "0" }, { qty: 2 ** 31 - 1, price: "0" }, { price: "20" }],
      },
      { name: "D" },
      { name: "E", customerId: hidden!.id, lines: [{ price: "-5" }] },
    ]);
    for (const { name, id } of invoices) ids[name] = id;
  });

  describe.each(TRANSPORTS)("over $api", ({ via }) => {
    const FIELDS = ["total", "linesCount", "unshipped", "tagsCount", "units", "weight", "cheapest", "due", "average"];

    test("are exact, do not overflow, and are zero or null for no records", async () => {
      const { data } = await via(boss, INVOICES).list({ filter: { name: { in: ["A", "C", "D"] } } }, FIELDS);
      expect(data.map((row: any) => FIELDS.map((name) => row[name]))).toEqual([
        ["100.31", 3, 2, 1, 5, "18446744073709551614", "0.005", "100.31", "33.44"],
        ["20.00", 3, 3, 0, 4294967295, "0", "0.000", "20.00", "6.67"],
        ["0.00", 0, 0, 0, 0, "0", null, "0.00", null],
      ]);
      const customers = await via(boss, CUSTOMERS).list({}, ["revenue", "unpaid", "lastIssuedOn"]);
      expect(customers.data).toMatchObject([
        { revenue: "120.31", unpaid: 1, lastIssuedOn: "2026-04-01" },
        { revenue: "20.00", unpaid: 1, lastIssuedOn: null },
        { revenue: "-5.00", unpaid: 0 },
        { revenue: "0.00", unpaid: 0, lastIssuedOn: null },
      ]);
    });

    test.each([
      ["total", "EDBCA"],
      ["-total", "ACBDE"],
      ["cheapest", "ECABD"],
      ["-average", "DABCE"],
      ["customer.revenue", "ECABD"],
      ["-customer.revenue", "DBACE"],
    ])("sort by %s, also by cursor", async (sort, order) => {
      expect((await byCursor(via(boss, INVOICES), { filter: ORIGINAL, sort: [sort] })).join("")).toBe(order);
    });

    test.each<[object, string]>([
      [{ total: { eq: "100.31" } }, "A"],
      [{ average: { in: ["6.67", "20"] } }, "BC"],
      [{ average: { ne: "6.67" } }, "ABDE"],
      [{ cheapest: { isNull: true } }, "D"],
      [{ units: { gt: 2 ** 32 - 2 } }, "C"],
      [{ linesCount: { eq: 1 } }, "BE"],
      [{ customer: { revenue: { gt: "100" } } }, "AB"],
      [{ lines: { amount: { eq: "0.01" } } }, "A"],
      [{ tags: { total: { eq: "120.31" } } }, "AB"],
    ])("filter by %j", async (filter, names) => {
      const page = await via(boss, INVOICES).list({ filter: { and: [ORIGINAL, filter] } }, ["name"]);
      expect([namesOf(page).join(""), page.total]).toEqual([names, names.length]);
    });

    test("count only the records that the caller may read, whoever has read before", async () => {
      const totals = [];
      for (const client of [boss, ann, bob, ann])
        totals.push((await via(client, INVOICES).get(ids.A, ["total"])).data.total);
      expect(totals).toEqual(["100.31", "100.31", "0.31", "100.31"]);
      const invoices = via(bob, INVOICES);
      expect((await byCursor(invoices, { filter: ORIGINAL, sort: ["total"] })).join("")).toBe("EDABC");
      // The hidden customer sorts as none does.
      expect((await byCursor(invoices, { filter: ORIGINAL, sort: ["customer.revenue"] })).join("")).toBe("CABDE");
      expect(namesOf(await via(bob, CUSTOMERS).list({ filter: { revenue: { gt: "100" } } }, ["name"]))).toEqual([]);
    });

    test.each(["cost", "costly", "margin", "dearest"])("%s is hidden with what it is made from", async (name) => {
      const invoices = via(ann, INVOICES);
      const outcomes = [
        await invoices.get(ids.A, [name]),
        await invoices.list({ sort: [name] }),
        await invoices.list({ filter: { [name]: { isNull: true } } }),
        await via(ann, CUSTOMERS).list({ filter: { invoices: { [name]: { isNull: true } } } }),
      ];
      expect(outcomes.map(({ code }) => code)).toEqual(Array(4).fill("FORBIDDEN"));
      expect((await via(boss, INVOICES).get(ids.A, [name])).data[name]).toEqual(expect.anything());
    });

    test("are right in a write's response", async () => {
      const invoices = via(boss, INVOICES);
      const { data } = await invoices.create({ name: "New", lines: [{ qty: 2, price: "1.5" }] }, ["total", "due"]);
      expect(data).toMatchObject({ total: "3.00", due: "3.00" });
      expect((await invoices.update(data.id, { paid: "1" }, ["due"])).data.due).toBe("2.00");
      expect((await invoices.update(data.id, { lines: [{ price: "4" }] }, ["due"])).data.due).toBe("6.00");
      await invoices.delete(data.id);
    });
  });

  test("come with every field, in includes too, and the hidden ones are absent", async () => {
    const { body } = await bob.get(`/api/invoices/${ids.A}?include=customer,lines`);
    expect(body).toMatchObject({
      total: "0.31",
      customer: { revenue: "20.31" },
      lines: [{ amount: "0.30" }, { amount: "0.01" }],
    });
    expect(Object.keys(body).filter((name) => ["cost", "costly", "margin", "dearest"].includes(name))).toEqual([]);
    const { data } = await bob.graphql(`{ customers(limit: 1) { nodes { invoices(sort: [{ total: DESC }]) {
      name total all: linesCount shipped: linesCount(filter: { shipped: { eq: true } }) } } } }`);
    expect(data.customers.nodes[0].invoices).toEqual([
      { name: "B", total: "20.00", all: 1, shipped: 0 },
      { name: "A", total: "0.31", all: 2, shipped: 1 },
    ]);
  });

  test("group, and are summed over groups", async () => {
    const { body } = await bob.get(
      `/api/invoices/groups?by=unshipped&sum=total,units&max=customer.revenue&${original}`,
    );
    expect(body.data).toMatchObject([
      { key: { unshipped: 0 }, count: 1, sum: { total: "0.00", units: 0 }, max: { "customer.revenue": null } },
      { key: { unshipped: 1 }, count: 3, sum: { total: "15.31", units: 7 }, max: { "customer.revenue": "20.31" } },
      { key: { unshipped: 3 }, count: 1, sum: { total: "20.00", units: 4294967295 } },
    ]);
    const { data } = await boss.graphql("{ customerGroups(by: [unpaid]) { key { unpaid } sum { revenue } } }");
    expect(data.customerGroups).toEqual([
      { key: { unpaid: 0 }, sum: { revenue: "-5.00" } },
      { key: { unpaid: 1 }, sum: { revenue: "140.31" } },
    ]);
    expect((await bob.get("/api/invoices/groups?sum=cost")).status).toBe(403);
  });

  test("take one statement, and cost nothing unless read", async () => {
    const ofLines = async (action: () => Promise<unknown>) =>
      (await api.statementsOf(action)).filter((text) => /[`"]line[`"]/.test(text)).length;
    expect(
      await api.statementsOf(() =>
        bob.get("/api/invoices?sort=-total&filter[due][gt]=0&count=true&fields=total,average,customer.revenue"),
      ),
    ).toHaveLength(1);
    expect(await ofLines(() => bob.get("/api/invoices?fields=total"))).toBe(1);
    expect(await ofLines(() => bob.get("/api/invoices?fields=name,version&count=true"))).toBe(0);
    expect(await ofLines(() => bob.patch(`/api/invoices/${ids.D}?fields=name`, { issuedOn: "2026-01-01" }))).toBe(0);
    expect(await ofLines(() => api.admin.get(`/api/invoices/${ids.D}/history`))).toBe(0);
    // A row rule's values stay parameters.
    expect((await api.statementsOf(() => bob.get("/api/invoices"))).join()).not.toContain("bob");
  });

  test("are in no version or history, leave archived records out, and are never called unchanged", async () => {
    const { id, lines } = await api.records.create(
      Invoice,
      { name: "V", lines: [{ price: "1" }, { price: "2" }] },
      { include: ["lines"] },
    );
    const first = await boss.get(`/api/invoices/${id}`);
    expect((await api.admin.post(`/api/lines/${lines![0]!.id}/archive`)).status).toBe(200);
    const known = { "if-none-match": first.headers.etag! };
    const second = await boss.get(`/api/invoices/${id}`, known);
    expect([second.status, second.headers.etag, second.body.total]).toEqual([200, first.headers.etag, "2.00"]);
    expect((await boss.get(`/api/invoices/${id}?fields=name`, known)).status).toBe(304);

    const sentBack = await boss.patch(
      `/api/invoices/${id}`,
      { ...first.body, name: "W", total: "9" },
      { "if-match": first.headers.etag! },
    );
    expect(sentBack.body).toMatchObject({ name: "W", total: "2.00" });
    const history = await api.admin.get(`/api/invoices/${id}/history`);
    expect(history.body.data.map(({ changes }: any) => "total" in changes)).toEqual([false, false]);
    expect((await api.records.list(Line, { filter: { invoice: { total: { eq: "2" } } } })).data).toMatchObject([
      { amount: "2.00" },
    ]);
  });

  test("are described to those who may read them", async () => {
    const { fields } = (await bob.get("/api/meta")).body.resources.find(({ name }: any) => name === "Invoice");
    expect(fields.slice(0, 4).map(({ name }: any) => name)).toEqual(["id", "name", "total", "paid"]);
    expect(fields[2]).toMatchObject({
      label: "Net total",
      type: "decimal",
      derived: "sum",
      madeFrom: ["lines"],
      writable: "never",
      sortable: true,
      additive: true,
    });
    expect(fields.map(({ name }: any) => name)).not.toContain("margin");
    const { schemas } = (await api.admin.get("/api/openapi.json")).body.components;
    expect(schemas.Invoice.properties.total.description).toBe("Before tax.");
    expect([schemas.InvoiceGroup.properties.sum.properties.total, schemas.InvoiceCreate.properties.total]).toEqual([
      expect.anything(),
      undefined,
    ]);
  });
});
