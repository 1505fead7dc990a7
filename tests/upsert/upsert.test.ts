import { beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { type Client as Caller, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { app, Client, heard, Part, Price, Setting, Stock, Vote } from "./app.js";

const times = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));
const upsertOf = (resource: string, upsert: unknown, data: object, ref?: string) => ({
  op: "create",
  resource,
  upsert,
  data,
  ref,
});

const APIS = [
  {
    api: "rest",
    async send(caller: Caller, by: string[], data: object, version?: string) {
      const { status, body } = await caller.post(`/api/parts?upsert=${by.join()}`, { ...data, version });
      return status < 300 ? body : { code: body.code, message: body.detail, errors: body.errors };
    },
  },
  {
    api: "graphql",
    async send(caller: Caller, by: string[], data: object, version?: string) {
      const { data: result, errors: [error] = [] } = await caller.graphql(
        `
          mutation ($by: [String!]!, $data: PartUpdate!, $version: String) {
            upsertPart(by: $by, data: $data, version: $version) {
              id
              sku
              name
              qty
            }
          }
        `,
        { by, data, version },
      );
      return error ? { ...error.extensions, message: error.message } : result.upsertPart;
    },
  },
];

describeOn(TARGETS, "upsert", (target) => {
  const api = useApi(target, app);
  let maker: Caller, editor: Caller, clerk: Caller;
  const batch = async (operations: object[], caller = clerk) => (await caller.post("/api/batch", { operations })).body;
  const partsNamed = async (start: string) =>
    (await api.records.list(Part, { filter: { sku: { startsWith: start } }, sort: ["sku"], limit: 1000 })).data;
  beforeAll(async () => {
    maker = await api.addUser("maker", "MAKER");
    editor = await api.addUser("editor", "EDITOR");
    clerk = await api.addUser("clerk", "CLERK");
  });

  describe.each(APIS)("over $api", ({ api: name, send }) => {
    test("it creates, then updates, and leaves absent fields alone", async () => {
      const sku = `${name}-1`;
      const first = await send(clerk, ["sku"], { sku, name: "Bolt" });
      expect(first).toMatchObject({ sku, name: "Bolt", qty: 0 });
      expect(await send(clerk, ["sku"], { sku, qty: 5 })).toMatchObject({ id: first.id, name: "Bolt", qty: 5 });
      const { data } = (await api.admin.get(`/api/parts/${first.id}/history`)).body;
      expect(data.map(({ action }: any) => action)).toEqual(["update", "create"]);
    });

    test("the create rule or the update rule applies, as it turns out", async () => {
      const data = { sku: `${name}-2`, name: "Nut" };
      expect((await send(api.guest, ["sku"], data)).code).toBe("UNAUTHENTICATED");
      expect((await send(editor, ["sku"], data)).message).toBe("Your roles do not allow you to create parts.");
      expect(await send(maker, ["sku"], data)).toMatchObject(data);
      expect((await send(maker, ["sku"], { ...data, qty: 1 })).message).toMatch(/update parts/);
      expect(await send(editor, ["sku"], { ...data, qty: 2 })).toMatchObject({ qty: 2 });
    });

    test("a hidden record is not changed, and shows no more than it would to a create", async () => {
      const { sku } = await api.records.create(Part, { sku: `${name}-3`, name: "Secret", hidden: true });
      expect(await send(clerk, ["sku"], { sku, name: "Mine" })).toMatchObject({
        code: "CONFLICT",
        errors: { sku: "Another part has the same sku." },
      });
      const [taken, free] = [sku, "free"].map((one) => send(editor, ["sku"], { sku: one, name: "Mine" }));
      expect(await taken).toEqual(await free);
      expect(await partsNamed(sku)).toMatchObject([{ name: "Secret" }]);
    });

    test("a version must be the record's, and one that finds no record creates none", async () => {
      const { sku, version } = await api.records.create(Part, { sku: `${name}-4`, name: "Pin" });
      expect(await send(api.admin, ["sku"], { sku, qty: 1 }, version)).toMatchObject({ qty: 1 });
      expect((await send(api.admin, ["sku"], { sku, qty: 2 }, version)).code).toBe("STALE");
      expect((await send(api.admin, ["sku"], { sku: `${sku}x`, name: "Pin" }, version)).code).toBe("STALE");
      expect(await partsNamed(sku)).toMatchObject([{ qty: 1 }]);
    });

    test.each([
      [["name"], {}, "BAD_REQUEST", /"name" is no unique key.*Use one of: sku\.$/],
      [[], {}, "BAD_REQUEST", /no unique key/],
      [["id"], {}, "BAD_REQUEST", /no unique key/],
      [["number"], {}, "BAD_REQUEST", /no unique key/],
      [["sku", "name"], {}, "BAD_REQUEST", /no unique key/],
      [["serial"], { serial: "1" }, "FORBIDDEN", /read Part.serial/],
      [["sku"], { sku: null }, "VALIDATION_FAILED", /sku: Required, since/],
      [["sku"], { sku: "x".repeat(21) }, "VALIDATION_FAILED", /sku: .*20/],
    ])("by %j with %j is refused", async (by, data, code, message) => {
      const refused = await send(clerk, by, { sku: "refused", name: "No", ...data });
      expect(refused).toMatchObject({ code, message: expect.stringMatching(message) });
      expect(await partsNamed("refused")).toEqual([]);
    });
  });

  test("the status and the Location say which it was, also when the request is repeated by its key", async () => {
    const send = (key: string) =>
      clerk.post("/api/parts?upsert=sku&fields=sku", { sku: "s-1", name: "S" }, { "idempotency-key": key });
    const [first, repeat, second] = [await send("a"), await send("a"), await send("b")];
    expect([first.status, repeat.status, second.status]).toEqual([201, 201, 200]);
    expect(first.headers.location).toBe(`/api/parts/${first.body.id}`);
    expect(second.body).toEqual({ id: first.body.id, sku: "s-1" });
    expect(second.headers).toMatchObject({ etag: first.headers.etag });
  });

  test("a key that ignores case finds the record and keeps its spelling, and hooks hear what happened", async () => {
    heard.length = 0;
    const made = await api.records.upsert(Client, "email", { email: "Ada@example.com" });
    const found = await api.records.upsert(Client, "email", { email: "ada@EXAMPLE.com", name: "Ada" });
    expect(found).toMatchObject({ id: made.id, email: made.email, name: "Ada" });
    expect(heard).toEqual([`create ${made.email}`, `update ${made.email}`]);
  });

  test("it goes by a chosen id, by the parts of a key, and by a key that holds the caller", async () => {
    const part = await api.records.create(Part, { sku: "k-1", name: "K" });
    for (const qty of [1, 2]) {
      await clerk.post("/api/stocks?upsert=depot,part", { partId: part.id, depot: "North", qty });
      for (const voter of [clerk, maker]) await voter.post("/api/votes?upsert=topic,voter", { topic: "t", stars: qty });
    }
    expect((await api.records.list(Stock)).data).toMatchObject([{ depot: "North", qty: 2 }]);
    expect((await api.records.list(Vote)).data).toMatchObject([{ stars: 2 }, { stars: 2 }]);

    const set = `mutation($version: String) { upsertSetting(by: ["id"], id: "vat", data: {value: "19"}, version: $version) { version } }`;
    const { version } = (await clerk.graphql(set)).data.upsertSetting;
    expect((await clerk.graphql(set)).errors[0].extensions.code).toBe("VERSION_REQUIRED");
    expect((await clerk.post("/api/settings?upsert=id", { id: "vat", value: "7", version })).status).toBe(200);
    expect((await api.records.list(Setting)).data).toEqual([{ id: "vat", value: "7" }]);
  });

  test("it is no way round a URL rule on PATCH", async () => {
    const { id: clientId } = await api.records.create(Client, { email: "url@example.com" });
    const send = async (caller: Caller, cents: number) =>
      (await caller.post("/api/prices?upsert=client,code", { clientId, code: "u", cents })).status;
    expect([await send(maker, 1), await send(maker, 2), await send(clerk, 3)]).toEqual([201, 403, 200]);
  });

  test("of many at once, one creates the record and the others update it", async () => {
    const send = (path: string, data: object) => Promise.all(times(12, (qty) => clerk.post(path, { ...data, qty })));
    const answers = await send("/api/parts?upsert=sku", { sku: "race", name: "R" });
    expect(answers.map(({ status }) => status).sort((a, b) => a - b)).toEqual([...times(11, () => 200), 201]);
    expect(await partsNamed("race")).toHaveLength(1);
  });

  test("batches that meet in opposite orders all go through", async () => {
    const all = times(20, (n) => upsertOf("parts", "sku", { sku: `meet-${n}`, name: "M" }));
    const answers = await Promise.all(times(4, (n) => batch(n % 2 ? all : all.toReversed())));
    expect(answers.map(({ created }) => created?.length).sort((a, b) => a - b)).toEqual([0, 0, 0, 20]);
  });

  test("in a batch a ref stands for the record either way, also inside a key, in few statements", async () => {
    const operations = (count: number, cents: number) =>
      times(count, (n) => [
        upsertOf("clients", ["email"], { email: `b${n}@example.com` }, `c${n}`),
        upsertOf("prices", ["clientId", "code"], { clientId: { ref: `c${n}` }, code: "b", cents }),
      ]).flat();
    expect((await batch(operations(2, 1))).created).toEqual([0, 1, 2, 3]);
    const second = await batch(operations(3, 2));
    expect(second.created).toEqual([4, 5]);
    expect(second.results[1]).toMatchObject({ clientId: second.results[0].id, cents: 2 });
    expect(await api.records.count(Price, { code: { eq: "b" } })).toBe(3);

    const parts = (count: number) => times(count, (n) => upsertOf("parts", "sku", { sku: `n-${n}`, name: `${count}` }));
    await batch(parts(150));
    expect((await api.statementsOf(() => batch(parts(300)))).length).toBeLessThan(25);
    expect(await api.records.count(Part, { name: { eq: "300" } })).toBe(300);
  });

  test("a batch names the operation that is refused, and writes nothing", async () => {
    const good = upsertOf("parts", "sku", { sku: "none-1", name: "N" });
    expect(await batch([good, upsertOf("parts", "sku", { name: "N" })])).toMatchObject({
      operation: 1,
      errors: { "operations.1.sku": expect.stringContaining("Required") },
    });
    expect((await batch([good, upsertOf("parts", "sku", { sku: "none-2" })])).errors).toEqual({
      "operations.1.name": "Required.",
    });
    expect((await batch([{ ...good, op: "upsert" }])).detail).toContain('a create with "upsert"');
    expect((await batch([{ ...good, op: "delete", id: 1 }])).detail).toContain("on a create");
    expect(await partsNamed("none-")).toEqual([]);
  });

  test("a batch has the outcome of its operations one by one", async () => {
    const sku = fc.constantFrom("a", "b", "c");
    const step = fc.record({ op: fc.constantFrom("upsert", "upsert", "create", "rename", "delete"), sku, to: sku });
    let round = 0;
    const property = fc.asyncProperty(
      fc.subarray(["a", "b"]),
      fc.array(step, { size: "small" }),
      async (had, steps) => {
        const start = `p${++round}-`;
        const made = await api.records.createMany(
          Part,
          had.map((one) => ({ sku: start + one, name: "old" })),
        );
        const model = new Map<string, { id: unknown; name: string }>(
          made.map(({ sku, id, name }) => [sku, { id, name }]),
        );
        const [operations, created]: [object[], number[]] = [[], []];
        for (const { op, ...skus } of steps) {
          const [sku, to, position] = [start + skus.sku, start + skus.to, operations.length];
          const [known, name] = [model.get(sku), `step ${position}`];
          if (op === "upsert" || (op === "create" && !known)) {
            operations.push(upsertOf("parts", op === "upsert" ? "sku" : undefined, { sku, name }));
            model.set(sku, { id: known?.id ?? { ref: position }, name });
            if (op === "upsert" && !known) created.push(position);
          } else if (known && (op === "delete" || (op === "rename" && !model.has(to)))) {
            operations.push({
              op: op === "delete" ? op : "update",
              resource: "parts",
              id: known.id,
              data: { sku: to },
            });
            model.delete(sku);
            if (op === "rename") model.set(to, known);
          }
        }
        const answer = await batch(operations);
        expect({ created: answer.created ?? [], code: answer.code }).toEqual({ created });
        const stored = (await partsNamed(start)).map(({ sku, name }) => [sku, name]);
        expect(stored).toEqual([...model.keys()].sort().map((sku) => [sku, model.get(sku)!.name]));
      },
    );
    await fc.assert(property, { seed: 21, numRuns: 25 });
  });

  test("custom code upserts many, and may go on after bad input", async () => {
    const all = [1, 2].map((qty) => ({ sku: "code-1", name: "C", qty }));
    expect(await api.records.upsertMany(Part, "sku", all)).toMatchObject([{ qty: 2 }, { qty: 2 }]);
    await api.records.transaction(async (records) => {
      await expect(records.upsert(Part, "name", { name: "C" })).rejects.toThrow("no unique key");
      await records.upsert(Part, ["number"], { number: "N1", sku: "code-2", name: "C" });
    });
    expect(await partsNamed("code-")).toMatchObject([{ qty: 2 }, { number: "N1" }]);
  });
});
