// What a newcomer tries before reading the manual either works, or is answered with what to write instead.
import { beforeAll, expect, test } from "@jest/globals";
import * as h from "haricot";
import { resource } from "../migrations/support.js";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";

const access = { read: h.anyone, write: h.anyone, delete: h.anyone };
const Client: any = resource(
  "Client",
  {
    code: h.Text({ unique: true }),
    parent: h.BelongsTo(() => Client, { optional: true }),
    bills: h.HasMany(() => Bill, "client"),
    active: h.Sum("bills", "net") as PropertyDecorator,
    ever: h.Sum("bills", "net", { archived: "all" }) as PropertyDecorator,
    old: h.Count("bills", { archived: true }) as PropertyDecorator,
  },
  { access, tree: "parent" },
);
const actions = {
  refund: { access: h.anyone, input: { amount: h.Decimal() }, run: () => undefined },
  print: { access: h.anyone, bulk: false, run: () => undefined },
};
const Bill: any = resource(
  "Bill",
  { net: h.Integer(), issuedOn: h.DateOnly({ default: "2026-03-04" }), client: h.BelongsTo(() => Client) },
  { access, archive: true, history: true, actions } as object,
);
const batchOf = (operation: object) => ({ operations: [{ resource: "bills", ...operation }] });

describeOnInRelease(TARGETS, "first guesses", (target) => {
  const api = useApi(target, h.defineApp({ resources: [Client, Bill] }));
  beforeAll(() => api.guest.post("/api/clients", { code: "A", bills: [{ net: 1 }, { net: 20 }] }));

  test.each([
    ["bills?filter[archived]=true", "Use the field archivedAt. A list takes archived=true or archived=all."],
    ["bills/groups?by=_archived", "Use the field archivedAt."],
    ["bills?fields=archived", 'Did you mean "_archived"?'],
    ["bills?includeArchived=true", 'Did you mean "archived"?'],
    ["bills?include=_actions", "Ask for it with fields=*,_actions."],
    ["bills/1/actions", "fields=*,_actions"],
    ["bills?filter[client][within]=1", "filter[categoryId][within]=5"],
    ["clients?include=ancestors", 'Did you mean "_ancestors"?'],
    ["bills?include=_ancestors", "Its class declares no tree."],
    ["clients?sort=-billsCount", "declare it with @Count"],
    ["bills/groups?by=issuedOn.month", "Write a period like issuedOn:month."],
    ["bills/groups?by=month(issuedOn)", "Write a period like issuedOn:month."],
    ["bills/groups?groupBy=net", 'Did you mean "by"?'],
  ])("GET %s", async (path, hint) => {
    expect((await api.guest.get(`/api/${path}`)).body.detail).toContain(hint);
  });

  test.each<[string, unknown, string]>([
    ["bills/1/refund", {}, "POST to /api/bills/ID/actions/refund."],
    ["bills/refund", {}, "POST to /api/bills/actions/refund."],
    ["bills/print", {}, "POST to /api/bills/ID/actions/print."],
    ["bills/1/actions/refund", { input: { amount: "1" } }, 'with no "input" around them'],
    ["bills/actions/refund", { ids: [1], amount: "1" }, "The action's own fields go under input."],
    ["bills/actions/refund", { everything: true }, "Use one of: ids, versions, filter"],
    ["bills/actions/refund?filter[net]=1", { filter: {} }, "Send it in the body."],
    ["bills/1/restore", {}, "If it is archived, unarchive it."],
    ["bills", { net: 1, clientId: 1, archived: true }, "Use its actions archive and unarchive."],
    ["clients/upsert", {}, "POST to /api/clients?upsert=FIELD."],
    ["clients?upsert=code", [{ code: "A" }], "send a batch"],
    ["batch", batchOf({ op: "upsert", by: "code" }), 'An upsert is a create with "upsert"'],
    ["batch", batchOf({ op: "action", id: 1, action: "print" }), "An action is an update"],
    ["batch", batchOf({ op: "update", id: 1, action: "refund", input: {} }), 'Did you mean "data"?'],
  ])("POST %s %j", async (path, body, hint) => {
    expect((await api.guest.post(`/api/${path}`, body as object)).body.detail).toContain(hint);
  });

  test.each([
    ["{ bills(archived: true) { nodes { id } } }", "Use ACTIVE, ARCHIVED or ALL."],
    ['{ billGroups(by: ["issuedOn:month"]) { count } }', "goes in keys"],
  ])("GraphQL %s", async (query, hint) => {
    expect((await api.guest.post("/graphql", { query })).body.errors[0].message).toContain(hint);
  });

  test("an action's own address gives no hint to another", async () => {
    expect((await api.guest.get("/api/bills/1/archive")).body.detail).toBe("This address takes POST.");
  });

  test("records.act with its arguments swapped", async () => {
    await expect(api.records.act(Bill, "print", 1 as never)).rejects.toThrow("takes the id first");
  });

  test("a total can keep archived records, and a filter finds them to unarchive", async () => {
    await api.guest.post("/api/bills/2/archive");
    const { body } = await api.guest.get("/api/clients?filter[ever]=21&sort=old");
    expect(body.data).toMatchObject([{ active: 1, ever: 21, old: 1 }]);
    const run = await api.guest.post("/api/bills/actions/unarchive", { filter: { clientId: { eq: 1 } } });
    expect(run.body).toMatchObject({ total: 1, done: 1 });
    expect((await api.guest.get("/api/clients/1")).body).toMatchObject({ active: 21, ever: 21, old: 0 });
  });
});

test.each<[PropertyDecorator | ((...given: never[]) => void), string]>([
  [h.Image({ multiple: true } as object), 'has no option "multiple". For several, write @ListOf(File())'],
  [h.ListOf(h.File(), { kinds: ["pdf"] } as object), "Give it to the type of the elements"],
  [h.Formula(h.Numeric(), "net"), "Use Decimal({ precision, scale })"],
  [h.Formula(h.Integer(), "net", { archived: "all" } as object), "so archived does nothing"],
  [h.Count("kids", { archived: "all" }), "has archived, but Part has no archive"],
  [
    h.Count("kids", { filter: { madeAt: { gt: new Date("2026-03-01T09:30:00.123Z") } } }),
    "has the present time in filter.madeAt.gt",
  ],
])("a declaration gets one problem, with its fix: %#", (member, problem) => {
  const Part: any = resource("Part", {
    net: h.Integer(),
    madeAt: h.CreatedAt(),
    parent: h.BelongsTo(() => Part, { optional: true }),
    kids: h.HasMany(() => Part, "parent"),
    tried: member as PropertyDecorator,
  });
  expect(() => h.defineApp({ resources: [Part] })).toThrow(problem);
  expect(() => h.defineApp({ resources: [Part] })).toThrow("has 1 problem");
});
