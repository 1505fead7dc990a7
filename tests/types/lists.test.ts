// Times and lists as ordinary fields, in tables that Haricot makes.
import { expect, test } from "@jest/globals";
import * as h from "haricot";
import { aroundData, resource, useDatabase } from "../migrations/support.js";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";

const UUID = "123e4567-e89b-42d3-a456-426614174000";
const ELEMENTS: Record<string, [element: () => PropertyDecorator, values: unknown[]]> = {
  texts: [h.Text, ['a, "b"; {c}\\', "NULL", "é😀"]],
  longTexts: [h.LongText, ["one\ntwo", "x"]],
  emails: [h.Email, ["a@example.com", "b@example.com"]],
  urls: [h.Url, ["https://example.com/a?b=c", "/d"]],
  choices: [() => h.Enum(["red", "green", "blue"]), ["blue", "red"]],
  integers: [h.Integer, [-1, 2_000_000_000]],
  bigs: [h.BigInteger, ["9007199254740993", "-1"]],
  prices: [h.Decimal, ["19.90", "0.00"]],
  floats: [h.Float, [0.1, 1e21]],
  flags: [h.Bool, [false, true]],
  days: [h.DateOnly, ["2026-03-01", "1999-12-31"]],
  instants: [h.Timestamp, ["2026-03-01T09:30:00.120Z", "1999-12-31T00:00:00.000Z"]],
  times: [h.TimeOfDay, ["09:30:00", "23:59:59.5"]],
  uuids: [h.Uuid, [UUID]],
};
const entries = Object.entries(ELEMENTS);
const VALUES = { opens: "09:30:00", ...Object.fromEntries(entries.map(([name, [, values]]) => [name, values])) };
const lists = (options: (values: unknown[]) => object) =>
  Object.fromEntries(entries.map(([name, [element, values]]) => [name, h.ListOf(element(), options(values))]));
const access = { read: h.anyone, write: h.anyone, delete: h.anyone, history: h.anyone, restore: h.anyone };

describeOnInRelease(TARGETS, "declared times and lists", (target) => {
  const Shop = resource(
    "Shop",
    { opens: h.TimeOfDay(), ...lists(() => ({ default: [], max: 3 })) },
    { access, history: true },
  );
  const input = { opens: h.TimeOfDay(), ...lists(() => ({ min: 1 })) };
  const echo = h.defineRoute({
    method: "POST",
    path: "/echo",
    access: h.anyone,
    body: input,
    handle: ({ body }: any) => body,
  } as any);
  const api = useApi(target, h.defineApp({ resources: [Shop], routes: [echo] }));
  const names = Object.keys(VALUES).join(" ");

  test("every element type is written, read, found and restored, on both APIs", async () => {
    const { guest } = api;
    const empty = (await guest.post("/api/shops", { opens: "08:00" })).body;
    expect(empty).toMatchObject({ opens: "08:00:00", days: [], choices: [] });
    const { data, errors } = await guest.graphql(
      `mutation ($input: ShopCreate!) { createShop(data: $input) { id ${names} } }`,
      { input: VALUES },
    );
    expect(errors).toBeUndefined();
    expect(data.createShop).toMatchObject(VALUES);
    const id = Number(data.createShop.id);
    const filters = [
      { opens: { gt: "09:00" } },
      ...entries.flatMap(([name, [, values]]) => values.map((has) => ({ [name]: { has } }))),
    ];
    for (const filter of filters) {
      const { body } = await guest.get(`/api/shops?fields=id&filter=${encodeURIComponent(JSON.stringify(filter))}`);
      expect([filter, body.data ?? body]).toEqual([filter, [{ id }]]);
    }
    expect(
      (await guest.get("/api/shops?fields=id&filter[prices][has]=19.9&filter[times][has]=09:30&sort=-opens")).body.data,
    ).toEqual([{ id }]);
    expect((await guest.patch(`/api/shops/${id}`, { integers: [1, 2, 3, 4] })).body.errors).toEqual({
      integers: "Must have at most 3 elements.",
    });
    await guest.patch(`/api/shops/${id}`, VALUES);
    expect((await guest.get(`/api/shops/${id}/history`)).body.data).toHaveLength(1);
    await guest.delete(`/api/shops/${id}`);
    expect((await guest.post(`/api/shops/${id}/restore`, {})).body).toMatchObject(VALUES);
  });

  test.each(["csv", "xlsx", "json"])("they go through a %s file", async (format) => {
    const { id } = (await api.guest.post("/api/shops", VALUES)).body;
    const { bytes, headers } = await api.guest.get(`/api/shops/export?format=${format}&filter[id][eq]=${id}`);
    const blank = Object.fromEntries(entries.map(([name]) => [name, []]));
    await api.guest.patch(`/api/shops/${id}`, { opens: "01:00", ...blank });
    const imported = await api.guest.post("/api/shops/import", bytes, { "content-type": headers["content-type"] });
    expect(imported.body).toMatchObject({ updated: 1 });
    expect((await api.guest.get(`/api/shops/${id}`)).body).toMatchObject(VALUES);
  });

  test("a route takes them, and OpenAPI states the counts", async () => {
    expect((await api.guest.post("/api/echo", VALUES)).body).toEqual(VALUES);
    expect((await api.guest.post("/api/echo", { ...VALUES, days: [] })).body.errors).toEqual({
      days: "Must have at least 1 element.",
    });
    expect((await api.guest.get("/api/openapi.json")).text).toMatch(
      /"minItems":1[^]*"maxItems":3|"maxItems":3[^]*"minItems":1/,
    );
  });
});

describeOnInRelease(TARGETS, "changes to times and lists", (target) => {
  const at = useDatabase(target);
  const consent = { allowDataLoss: true };
  const shop = (members = {}) => [resource("Shop", members)];
  const read = async (schema: any[]) => JSON.parse(JSON.stringify((await at.records(schema).list(schema[0])).data));
  async function holding(value: PropertyDecorator, ...values: unknown[]) {
    const schema = shop({ value });
    await at.start(schema);
    for (const one of values) await at.records(schema).create<any>(schema[0], { value: one });
  }

  test("a table with rows gets them with their defaults, which may change", async () => {
    await holding(h.Text(), "a");
    const added = shop({
      value: h.Text(),
      opens: h.TimeOfDay({ default: "09:30" }),
      made: h.ListOf(h.Integer(), { default: () => [7] }),
      ...lists((values) => ({ default: values })),
    });
    await at.settle(added, { mode: "start" });
    expect(await read(added)).toMatchObject([{ ...VALUES, made: [7] }]);
    const changed = shop({
      value: h.Text(),
      opens: h.TimeOfDay({ optional: true }),
      made: h.ListOf(h.Integer()),
      ...lists(() => ({ default: [] })),
    });
    await at.settle(changed, { mode: "start" });
    expect(await read(changed)).toMatchObject([VALUES]);
  });

  test.each([{}, aroundData()])("text becomes a list of one, and loses nothing: %#", async (options) => {
    await holding(h.Text({ optional: true, unique: true }), 'a, "b"', '["c"]', null);
    const listed = shop({ value: h.ListOf(h.Text(), { default: ["none"] }) });
    await at.start(listed, options);
    await at.settle(listed);
    expect((await read(listed)).map(({ value }: any) => value)).toEqual([['a, "b"'], ['["c"]'], ["none"]]);
  });

  test("other values do not, and the refusal says how", async () => {
    await holding(h.Integer(), 5);
    await at.refuses(
      shop({ value: h.ListOf(h.Integer()) }),
      "Declare the list under a new name, and fill it in a data migration.",
      consent,
    );
  });

  test("text becomes a time where it is one", async () => {
    await holding(h.Text(), "09:30", "24:00:00", "noon");
    const timed = shop({ value: h.TimeOfDay() });
    await at.refuses(timed, "cannot hold the value of 1 row", consent);
    await at.sql("delete from shop where id = 3");
    await at.settle(timed, consent);
    expect((await read(timed)).map(({ value }: any) => value)).toEqual(["09:30:00", "24:00:00"]);
  });

  if (target.dialect === "mysql")
    test("a conversion that was stopped goes on from there", async () => {
      await holding(h.LongText(), '["done"]', "pending");
      const listed = shop({ value: h.ListOf(h.Text()) });
      await at.settle(listed);
      expect((await read(listed)).map(({ value }: any) => value)).toEqual([["done"], ["pending"]]);
    });
  else
    test("elements are widened, and narrowed or converted with consent", async () => {
      await holding(h.ListOf(h.Text({ max: 5 })), ["12", "345"], []);
      await at.settle(shop({ value: h.ListOf(h.Text({ max: 9 })) }), { mode: "start" });
      const short = shop({ value: h.ListOf(h.Text({ max: 2 })) });
      await at.refuses(short, "1 row would be cut short");
      await at.settle(short, consent);
      await at.refuses(shop({ value: h.ListOf(h.DateOnly()) }), "cannot hold the value of 1 row", consent);
      const numbers = shop({ value: h.ListOf(h.Integer()) });
      await at.settle(numbers, consent);
      expect((await read(numbers)).map(({ value }: any) => value)).toEqual([[12, 34], []]);
    });
});
