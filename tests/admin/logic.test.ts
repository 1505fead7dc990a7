/** @own-sandbox */
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { http, HttpResponse } from "msw";
import { setupServer } from "msw/node";
import { describeRun } from "../../admin/actions/wording.js";
import { dataProvider } from "../../admin/api/data-provider.js";
import { waking } from "../../admin/api/waking.js";
import { conflictsOf, type Edits, layOver, withTyping } from "../../admin/form/edits.js";
import { readConditions, withCondition, withoutCondition } from "../../admin/list/filters/conditions.js";
import { groupDigits } from "../../admin/model/wording.js";
import { safeAddress } from "../../admin/widgets/parts/safe-address.js";
import { ungroupFraction, ungroupWhole } from "../../admin/widgets/parts/ungroup.js";

const SEEDED = { seed: 7, numRuns: 300 };

describe("numbers and addresses", () => {
  test("a number as the panel shows it can be typed back", () => {
    const property = fc.property(fc.bigInt(), fc.nat(), (whole, fraction) => {
      expect(ungroupWhole(groupDigits(`${whole}`))).toBe(`${whole}`);
      expect(ungroupFraction(groupDigits(`${whole}.${fraction}`))).toBe(`${whole}.${fraction}`);
    });
    fc.assert(property, SEEDED);
  });

  test.each(["1,234", "1,5", "12,34.5"])("the comma in %s is not guessed away", (text) => {
    expect(ungroupFraction(text)).toBe(text);
  });

  test.each(["javascript:alert(1)", " javascript:1", "data:text/html,a", "//a.example", "/\\a.example"])(
    "%s is no link",
    (text) => expect(safeAddress(text)).toBeUndefined(),
  );
});

describe("edits", () => {
  test("an input shows what was last typed, whatever others have saved meanwhile", () => {
    const value = fc.constantFrom("", "1", "2", "3");
    const property = fc.property(fc.array(fc.tuple(value, value)), (steps) => {
      let edits: Edits = {};
      for (const [saved, typed] of steps) {
        edits = withTyping(edits, { qty: saved }, "qty", typed);
        expect(layOver({ qty: saved }, edits)).toEqual({ qty: typed });
      }
    });
    fc.assert(property, SEEDED);
  });

  test.each([
    { mine: "2", theirs: "3", shown: "2", conflicts: ["qty"] },
    { mine: "2", theirs: "2", shown: "2", conflicts: [] },
    { mine: "2", theirs: "1", shown: "2", conflicts: [] },
    { mine: "1", theirs: "3", shown: "3", conflicts: [] },
  ])("from 1, mine $mine and theirs $theirs", ({ mine, theirs, shown, conflicts }) => {
    const edits = withTyping({}, { qty: "1" }, "qty", mine);
    expect([layOver({ qty: theirs }, edits).qty, conflictsOf(edits, { qty: theirs })]).toEqual([shown, conflicts]);
  });
});

describe("conditions", () => {
  const members: any[] = [{ name: "qty" }, { name: "roleIds", link: { name: "roles", kind: "manyToMany" } }];

  test("one that is added is read back, and removing it leaves the rest", () => {
    const condition = fc.record({
      member: fc.constantFrom(...members),
      operator: fc.constantFrom("eq", "lt", "isNull"),
      operand: fc.oneof(fc.integer(), fc.boolean(), fc.string()),
    });
    const before = { q: "lamp", or: [], qty: { gt: 0 } };
    const property = fc.property(condition, (added) => {
      const filter = withCondition(before, added);
      expect(readConditions(filter, members)).toEqual({ conditions: expect.arrayContaining([added]), others: ["or"] });
      expect(withoutCondition(filter, added)).toEqual(before);
    });
    fc.assert(property, SEEDED);
  });

  test("any filter in the address can be read", () => {
    const property = fc.property(fc.dictionary(fc.constantFrom("qty", "roles", "x"), fc.jsonValue()), (filter) => {
      expect(Object.keys(filter)).toEqual(expect.arrayContaining(readConditions(filter as any, members).others));
    });
    fc.assert(property, SEEDED);
  });
});

describe("the data provider", () => {
  const origin = "http://127.0.0.1:9";
  const server = setupServer();
  beforeAll(() => {
    Object.assign(globalThis, { location: { origin } });
    server.listen({ onUnhandledRequest: "error" });
  });
  afterEach(() => server.resetHandlers());
  afterAll(() => server.close());

  /** Gives these answers in turn, and notes the requests. */
  function answer(...responses: Response[]) {
    const asked: Request[] = [];
    server.use(http.all(`${origin}/api/*`, ({ request }) => responses[asked.push(request) - 1]));
    return asked;
  }
  const asleep = () => HttpResponse.json({ code: "UNAVAILABLE" }, { status: 503, headers: { "Retry-After": "0.01" } });

  test("fills a page that the server ended early", async () => {
    const asked = answer(
      HttpResponse.json({ data: [{ id: 3 }], next: "c" }),
      HttpResponse.json({ data: [{ id: 4 }], next: null }),
    );
    expect(await dataProvider.getList("items", { pagination: { page: 2, perPage: 2 } })).toEqual({
      data: [{ id: 3 }, { id: 4 }],
      pageInfo: { hasNextPage: false, hasPreviousPage: true },
    });
    expect(asked.map(({ url }) => new URL(url).search)).toEqual(["?offset=2&limit=2", "?after=c&limit=1"]);
  });

  test("goes to the next page by cursor, and by offset once the page before has moved", async () => {
    const page = (next: string) => HttpResponse.json({ data: [{ id: 1 }], next });
    const asked = answer(page("a"), page("b"), page("moved"), page("c"));
    for (const number of [1, 2, 1, 3])
      await dataProvider.getList("books", { pagination: { page: number, perPage: 1 } });
    expect(asked.map(({ url }) => new URL(url).search)).toEqual([
      "?limit=1",
      "?after=a&limit=1",
      "?limit=1",
      "?offset=2&limit=1",
    ]);
  });

  test("repeats a read while the database wakes", async () => {
    const seen: boolean[] = [];
    const unsubscribe = waking.subscribe(() => seen.push(waking.isWaiting()));
    answer(asleep(), asleep(), HttpResponse.json({ id: 1 }));
    expect(await dataProvider.getOne("items", { id: 1 })).toEqual({ data: { id: 1 } });
    unsubscribe();
    expect(seen).toEqual([true, false]);
  });

  test("never repeats a write without a key, which may have happened", async () => {
    const asked = answer(asleep(), HttpResponse.json({ id: 1 }));
    await expect(dataProvider.create("items", { data: {} })).rejects.toMatchObject({ code: "UNAVAILABLE" });
    expect(asked).toHaveLength(1);
  });

  test("words the refusal of a proxy", async () => {
    answer(HttpResponse.html("<h1>Bad gateway</h1>", { status: 502 }));
    await expect(dataProvider.getOne("items", { id: 1 })).rejects.toThrow("The server answered with status 502.");
  });
});

test.each([
  [{ state: "done" }, "It is done."],
  [{ state: "done", total: 0, done: 0 }, "It found nothing to do."],
  [{ state: "done", total: 2, done: 0, skipped: 2 }, "It: 0 done, 2 skipped."],
  [{ state: "done", total: 4, done: 1 }, "It is done."],
  [{ state: "waiting", total: 9, done: 0 }, "It is waiting to start."],
  [{ state: "waiting", total: 9, done: 2, failed: 1 }, "It is running: 2 done, 1 failed, 6 to go."],
  [{ state: "running", done: 7 }, "It is running: 7 done."],
  [{ state: "stopped", total: 9, done: 2 }, "It was stopped: 2 done, 7 not reached."],
] as const)("a run that is %j says so", (run, words) => expect(describeRun("It", run)).toBe(words));
