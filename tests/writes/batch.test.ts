import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { Item } from "../../schema/item.js";
import { Person } from "../../schema/person.js";
import { useApi } from "../support/api.js";
import { describeOn, describeOnOneDriver, TARGETS } from "../support/databases.js";
import { everyType, Shelf, Specimen } from "../support/every-type.js";
import { type Outcome, PERSONS, TRANSPORTS } from "../support/transports.js";

const LAMP = { name: "lamp", model: "L", price: "1.00", qty: 1 };
const ADA = { name: "Ada", surname: "Lovelace" };
const times = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));

const BATCHES = [
  {
    api: "REST",
    async send(client: any, operations: unknown[], headers?: object): Promise<Outcome & { operation?: number }> {
      const { body } = await client.post("/api/batch", { operations }, headers);
      return { ...body, data: body.results };
    },
  },
  {
    api: "GraphQL",
    async send(client: any, operations: unknown[], headers?: object): Promise<Outcome & { operation?: number }> {
      const { data, errors } = await client.graphql(
        "mutation($operations: [BatchOperation!]!) { batch(operations: $operations) { results } }",
        { operations },
        headers,
      );
      return { ...errors?.[0].extensions, data: data?.batch.results };
    },
  },
];
const sendRest = BATCHES[0]!.send;

describeOn(TARGETS, "batches and children", (target) => {
  const api = useApi(target);
  const counts = async () => [
    await api.records.count(Person),
    await api.records.count(Item),
    ((await api.run("select concat(count(*), '') as c0 from haricot_change")) as any)[0][0],
  ];

  describe.each(BATCHES)("$api", ({ send }) => {
    test("a later operation refers to a record that an earlier one made", async () => {
      const old = await api.records.create(Item, LAMP);
      const { data } = await send(api.admin, [
        { op: "create", resource: "persons", ref: "ada", data: ADA },
        { op: "create", resource: "items", data: { ...LAMP, ownerId: { ref: "ada" } } },
        { op: "update", resource: "items", id: { ref: 1 }, data: { qty: 5 } },
        { op: "delete", resource: "items", id: old.id, version: old.version },
      ]);
      expect(data).toMatchObject([
        { ...ADA, version: expect.any(String) },
        { ownerId: data[0].id },
        { id: data[1].id, qty: 5 },
        { id: old.id },
      ]);
      expect(await api.records.get(Item, old.id)).toBeNull();
    });

    test.each([
      [{ op: "create", resource: "items", data: { ...LAMP, qty: -1 } }, "VALIDATION_FAILED", "operations.2.qty"],
      [
        { op: "create", resource: "items", data: { ...LAMP, ownerId: 40404 } },
        "VALIDATION_FAILED",
        "operations.2.ownerId",
      ],
      [
        { op: "create", resource: "items", data: { ...LAMP, ownerId: { ref: 1 } } },
        "VALIDATION_FAILED",
        "operations.2.ownerId",
      ],
      [
        { op: "create", resource: "persons", data: { ...ADA, items: [LAMP, { ...LAMP, name: "" }] } },
        "VALIDATION_FAILED",
        "operations.2.items.1.name",
      ],
      [
        { op: "create", resource: "items", data: { ...LAMP, ownerId: { ref: "nobody" } } },
        "BAD_REQUEST",
        "operations.2.ownerId",
      ],
      [{ op: "create", resource: "itmes", data: LAMP }, "BAD_REQUEST", "operations.2.resource"],
      [{ op: "update", resource: "items", data: LAMP }, "BAD_REQUEST", "operations.2.id"],
      [{ op: "update", resource: "items", id: 40404, data: LAMP }, "NOT_FOUND", "operations.2"],
      [{ op: "update", resource: "items", id: { ref: 1 }, data: LAMP, version: "old" }, "STALE", "operations.2"],
      [{ op: "delete", resource: "persons", id: { ref: 0 } }, "CONFLICT", "operations.2"],
      [{ op: "create", resource: "roles", data: { name: "role_admin" } }, "CONFLICT", "operations.2.name"],
      [{ op: "delete", resource: "users", id: 1 }, "CONFLICT", "operations.2"],
    ])("%j undoes all, and is named", async (bad, code, name) => {
      const before = await counts();
      const outcome = await send(api.admin, [
        { op: "create", resource: "persons", data: ADA },
        { op: "create", resource: "items", data: { ...LAMP, ownerId: { ref: 0 } } },
        bad,
      ]);
      expect(outcome).toMatchObject({ code, operation: 2, errors: { [name]: expect.any(String) } });
      expect(await counts()).toEqual(before);
    });
  });

  test("1,000 operations take few statements, however they alternate, and 1,001 are refused", async () => {
    const creates = times(500, (n) => [
      { op: "create", resource: "persons", data: { name: `p${n}`, surname: "x" } },
      { op: "create", resource: "items", data: { ...LAMP, name: `i${n}`, ownerId: { ref: 2 * n } } },
    ]).flat();
    const run = async (operations: object[]) => {
      let results: any[] = [];
      const statements = await api.statementsOf(
        async () => ({ data: results } = await sendRest(api.admin, operations)),
      );
      expect(statements.length).toBeLessThan(30);
      return results;
    };
    const made = await run(creates);
    expect(made.map(({ name, ownerId }) => [name, ownerId])).toEqual(
      times(500, (n) => [
        [`p${n}`, undefined],
        [`i${n}`, made[2 * n].id],
      ]).flat(),
    );
    const named = made.map(({ id, version }, n) => ({ resource: creates[n]!.resource, id, version }));
    const changed = await run(
      named.map((record, n) => ({
        ...record,
        op: "update",
        data: n % 2 ? { qty: n, price: `${n}.50` } : { name: `q${n}` },
      })),
    );
    expect(changed.map(({ name, price }) => price ?? name)).toEqual(times(1000, (n) => (n % 2 ? `${n}.50` : `q${n}`)));
    const deletes = named.map(({ resource, id }) => ({ op: "delete", resource, id }));
    await run(deletes.toSorted((a, b) => a.resource.localeCompare(b.resource)));
    expect(await api.records.count(Item, { name: { startsWith: "i" } })).toBe(0);
    expect((await sendRest(api.admin, [...creates, creates[0]])).code).toBe("TOO_LARGE");
  });

  test("the invalid fields of all operations come together", async () => {
    const { errors } = await sendRest(
      api.admin,
      [{ qty: -1 }, {}, { name: "", price: "x" }].map((data) => ({
        op: "create",
        resource: "items",
        data: { ...LAMP, ...data },
      })),
    );
    expect(Object.keys(errors!)).toEqual(["operations.0.qty", "operations.2.name", "operations.2.price"]);
  });

  test("batches that lock in opposite orders all get through", async () => {
    const [person, item] = [await api.records.create(Person, ADA), await api.records.create(Item, LAMP)];
    const outcomes = await Promise.all(
      times(6, (n) => {
        const operations = [
          { op: "update", resource: "persons", id: person.id, data: { name: `n${n}` } },
          { op: "update", resource: "items", id: item.id, data: { name: `n${n}` } },
        ];
        return n < 4 ? sendRest(api.admin, n % 2 ? operations : operations.toReversed()) : api.admin.get("/api/items");
      }),
    );
    expect(outcomes.map((outcome: any) => outcome.code)).toEqual(Array(6).fill(undefined));
    expect((await api.records.get(Item, item.id))?.name).toBe((await api.records.get(Person, person.id))?.name);
  });

  describe.each(TRANSPORTS)("$api", ({ via }) => {
    const itemsOf = async (id: number) => (await api.records.list(Item, { filter: { ownerId: { eq: id } } })).data;

    test("a parent is written with its children; those not named are left alone", async () => {
      const persons = via(api.admin, PERSONS);
      const { id } = (await persons.create({ ...ADA, items: ["a", "b", "c"].map((name) => ({ ...LAMP, name })) })).data;
      const [a, b] = await itemsOf(id);
      const items = [
        { id: a!.id, name: "A" },
        { id: b!.id, _delete: true },
        { ...LAMP, name: "d" },
      ];
      expect((await persons.update(id, { items }, ["itemsCount"])).data.itemsCount).toBe(3);
      expect((await itemsOf(id)).map(({ name }) => name)).toEqual(["A", "c", "d"]);
    });

    test("a bad child, or someone else's, is named and nothing is written", async () => {
      const other = await api.records.create(Item, LAMP);
      const before = await counts();
      const errorsOf = async (child: object) =>
        (await via(api.admin, PERSONS).create({ ...ADA, items: [LAMP, child] })).errors;
      expect(await errorsOf({ ...LAMP, qty: 1000 })).toEqual({ "items.1.qty": "Must be at most 999." });
      expect(await errorsOf({ id: other.id, _delete: true })).toEqual({
        "items.1": expect.stringContaining("not among this record's"),
      });
      expect(await counts()).toEqual(before);
    });
  });
});

describeOnOneDriver(TARGETS, "batches of every type", (target) => {
  const api = useApi(target, everyType);

  test("rows with different values and defaults share their statements", async () => {
    const rows = [
      {
        name: "a",
        amount: 1,
        serial: "9007199254740993",
        worth: "1.5000",
        weight: 1.1,
        alive: false,
        collectedOn: "2026-01-01",
        seenAt: "2026-01-02T03:04:05.006Z",
        stage: "PLANT",
        extra: { a: "🌱" },
        token: "123e4567-e89b-42d3-a456-426614174000",
      },
      {
        name: "b",
        amount: null,
        serial: "2",
        worth: null,
        weight: -2,
        alive: true,
        collectedOn: "1999-12-31",
        seenAt: null,
        stage: "SEED",
        extra: null,
        token: null,
      },
    ];
    const made = (
      await sendRest(
        api.admin,
        [rows[0], { name: "c" }, rows[1]].map((data) => ({ op: "create", resource: "specimens", data })),
      )
    ).data;
    expect(made).toMatchObject([rows[0]!, { name: "c", alive: true, amount: null }, rows[1]!]);
    const swapped = await sendRest(
      api.admin,
      [0, 2].map((at) => ({ op: "update", resource: "specimens", id: made[at].id, data: rows[at ? 0 : 1] })),
    );
    expect(swapped.data).toMatchObject(rows.toReversed());
  });

  test.each(BATCHES.flatMap((batch) => [batch, { ...batch, keyed: true }]))(
    "a duplicate among many is found and named over $api",
    async ({ send, api: name, keyed }: any) => {
      const operations = times(40, (n) => ({
        op: "create",
        resource: "shelves",
        data: { name: `shelf ${n === 29 ? 3 : n}` },
      }));
      const outcome = await send(api.admin, operations, keyed && { "idempotency-key": name });
      expect(outcome).toMatchObject({
        code: "CONFLICT",
        operation: 29,
        errors: { "operations.29.name": expect.any(String) },
      });
      expect(await api.records.count(Shelf)).toBe(0);
    },
  );

  // Labels have keys that the client chooses, so operations can name each other's records.
  const key = fc.constantFrom("1", "2", "3");
  const slot = fc.constantFrom(0, 1, 2);
  const operation = fc.oneof(
    key.map((id) => ({ op: "create", resource: "labels", data: { id, name: "new" } })),
    fc
      .tuple(key, fc.subarray([0, 1, 2]))
      .map(([id, slots]) => ({ op: "update", resource: "labels", id, data: { specimenIds: slots } })),
    fc
      .tuple(slot, fc.subarray(["1", "2"]))
      .map(([id, labelIds]) => ({ op: "update", resource: "specimens", id, data: { labelIds } })),
    {
      weight: 4,
      arbitrary: fc
        .tuple(slot, fc.constantFrom("AA1", "AA2", "AA3", "AA4", null))
        .map(([id, code]) => ({ op: "update", resource: "specimens", id, data: { code } })),
    },
    fc
      .constantFrom("AA1", "AA5", null)
      .map((code) => ({ op: "create", resource: "specimens", data: { name: "new", code, labelIds: ["1"] } })),
    fc
      .oneof(
        key.map((id) => ({ resource: "labels", id })),
        slot.map((id) => ({ resource: "specimens", id })),
      )
      .map((named) => ({ op: "delete", ...named })),
  );

  test("a batch ends as its operations would one by one", () =>
    fc.assert(
      fc.asyncProperty(fc.array(operation, { minLength: 2, maxLength: 5 }), async (template: any[]) => {
        async function play(split: boolean) {
          for (const table of ["specimen_label", "specimen", "label"]) await api.run(`delete from ${table}`);
          await api.run("insert into label (id, name) values (1, 'a'), (2, 'b')");
          const ids = (
            await api.records.createMany(
              Specimen,
              [1, 2, 3].map((n) => ({ name: `s${n}`, code: `AA${n}` })),
            )
          ).map(({ id }) => id);
          const operations = template.map((one) => ({
            ...one,
            id: typeof one.id === "number" ? ids[one.id] : one.id,
            data: one.data && { ...one.data, specimenIds: one.data.specimenIds?.map((at: number) => ids[at]) },
          }));
          for (const part of split ? operations.map((one) => [one]) : [operations])
            if ((await sendRest(api.admin, part)).code) return "refused";
          return (await api.admin.get("/api/specimens?fields=name,code,labelIds")).body.data.map((record: any) => ({
            ...record,
            id: 0,
          }));
        }
        expect(await play(false)).toEqual(await play(true));
      }),
      { seed: 11, numRuns: target.driver === "tcp" ? 40 : 6 },
    ));
});
