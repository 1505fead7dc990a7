import { afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import fc from "fast-check";
import { parse } from "graphql";
import { anyone, BelongsTo, defineApp, HasMany, Id, Integer, LongText, Resource } from "haricot";
import { countCopies } from "../../engine/graphql/count-copies.js";
import { LIMITS } from "../../engine/model/limits.js";
import { MemoryBudget } from "../../engine/records/limits/memory-budget.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { idsOf, TRANSPORTS } from "../support/transports.js";

@Resource({ access: { read: anyone }, history: false })
class Shelf {
  @Id() id!: number;
  @HasMany(() => Essay, "shelf") essays?: Essay[];
}

@Resource({ access: { read: anyone, write: anyone }, history: false })
class Essay {
  @Id() id!: number;
  @Integer() rank!: number;
  @LongText() text!: string;
  @BelongsTo(() => Shelf) shelf?: Shelf;
}

const app = defineApp({
  resources: [Shelf, Essay],
  routes: [
    {
      method: "GET",
      path: "/sum",
      access: anyone,
      async handle({ records, query }) {
        let characters = 0;
        for (let round = 0; round < Number(query.get("rounds")); round++) {
          const { data } = await records.list(Essay, { limit: Number(query.get("limit")) });
          characters += data.reduce((sum, { text }) => sum + text.length, 0);
        }
        return { characters };
      },
    },
  ],
});

const ESSAYS = { type: "Essay", plural: "essays" };
const MIB = 1024 * 1024;
const BUDGET = 8 * MIB;
/** 3 MB in all. The sixth is larger than the smallest page that is tried. */
const LENGTHS = Array.from({ length: 40 }, (_, n) => (n === 5 ? 700_000 : n % 3 === 0 ? 10 : 90_000));
const textOf = (n: number) => `${n} é`.padEnd(LENGTHS[n], "abc");
const rankOf = (n: number) => (n * 7) % 10;
const ALL = LENGTHS.map((_, n) => n);
const BY_RANK = ALL.toSorted((a, b) => rankOf(a) - rankOf(b) || a - b);
const setPageBytes = (bytes: number) => jest.replaceProperty<any, "pageBytes">(LIMITS, "pageBytes", bytes);
afterEach(() => jest.restoreAllMocks());

test.each([
  ["{ a { x y } }", 1],
  ["{ a: b { x } c: b { x } }", 1],
  ["{ a { x x first: y } }", 1],
  ["{ a { x p: x q: x } }", 3],
  ["{ a { p: r { x y: x } q: r { ...F } } } fragment F on T { x y: x z: x }", 5],
  ["{ a { ...F } } fragment F on T { x y: x ...F }", 2],
])("%s holds a value up to %i times", (query, copies) => expect(countCopies(parse(query))).toBe(copies));

describeOn(TARGETS, "large reads", (target) => {
  const memory = new MemoryBudget(BUDGET);
  const api = useApi(target, app, {}, memory);
  beforeAll(async () => {
    for (let shelf = 0; shelf < 8; shelf++) {
      const own = ALL.slice(shelf * 5, shelf * 5 + 5);
      await api.records.create(Shelf, { essays: own.map((n) => ({ rank: rankOf(n), text: textOf(n) })) });
    }
  });
  // Whatever a test has done, every byte is back.
  afterEach(() => {
    expect(memory.take(BUDGET, true)).toBe(true);
    memory.giveBack(BUDGET);
  });

  test.each(TRANSPORTS)("are cut into pages that hold every record once ($api)", async ({ via }) => {
    const essays = via(api.guest, ESSAYS);
    const sizes = fc.integer({ min: 400_000, max: 1_500_000 });
    await fc.assert(
      fc.asyncProperty(sizes, fc.boolean(), async (pageBytes, byRank) => {
        setPageBytes(pageBytes);
        const texts: string[] = [];
        let pages = 0;
        for (let after: string | null | undefined; after !== null; pages++) {
          const page = await essays.list({ limit: 1000, after, sort: byRank ? ["rank"] : undefined }, ["text"]);
          if (idsOf(page).length > 0) expect(page.total).toBe(ALL.length);
          texts.push(...page.data.map(({ text }: any) => text));
          after = page.next;
        }
        expect(pages).toBeGreaterThan(1);
        expect(texts.join() === (byRank ? BY_RANK : ALL).map(textOf).join()).toBe(true);
      }),
      { seed: 3, numRuns: target.driver === "data-api" ? 1 : 5 },
    );
  });

  test("are cut past the Data API's own limit too", async () => {
    setPageBytes(1.5 * MIB);
    const { data, next } = (await api.guest.get("/api/essays?limit=1000")).body;
    const characters = data.reduce((sum: number, { text }: any) => sum + text.length, 0);
    expect(characters).toBeGreaterThan(1.3 * MIB);
    expect(characters).toBeLessThan(1.6 * MIB);
    expect((await api.guest.get(`/api/essays?limit=1&after=${next}`)).body.data[0].id).toBe(data.length + 1);
  });

  test("are cut by the size of their included lists, which stay whole", async () => {
    setPageBytes(600_000);
    const pages: any[][] = [];
    for (let after = ""; after !== "&after=null";) {
      const { body } = await api.guest.get(`/api/shelves?include=essays${after}`);
      // An error has no `next`, and this would never end.
      expect(body.detail).toBeUndefined();
      pages.push(body.data);
      after = `&after=${body.next}`;
    }
    expect(pages.length).toBeGreaterThan(2);
    expect(pages.flat().flatMap(({ essays }) => essays.map(({ text }: any) => text.length))).toEqual(LENGTHS);
  });

  test.each([
    ["", ALL],
    ["&sort=rank", BY_RANK],
  ])("are exported whole, in pages by size %s", async (sort, order) => {
    setPageBytes(600_000);
    const { text } = await api.guest.get(`/api/essays/export?format=jsonl&fields=text${sort}`);
    const texts = text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).text);
    expect(texts.join() === order.map(textOf).join()).toBe(true);
  });

  test("wait for each other when they do not fit the process together", async () => {
    const pages = await Promise.all(Array.from({ length: 3 }, () => api.guest.get("/api/essays?limit=1000")));
    expect(pages.map(({ body }) => body.data?.length)).toEqual(Array(3).fill(ALL.length));
  });

  test("wait for memory, while small ones are served and a transaction is refused", async () => {
    memory.force(BUDGET);
    const waited = new Promise<void>((resolve) => {
      const wait = memory.wait.bind(memory);
      jest.spyOn(memory, "wait").mockImplementation((...asked) => (resolve(), wait(...asked)));
    });
    const large = api.guest.get("/api/essays?limit=1000");
    await waited;
    expect((await api.guest.get("/api/essays?fields=rank")).status).toBe(200);
    const operations = [{ op: "update", resource: "essays", id: 6, data: { rank: 99 } }];
    const refused = await api.guest.post("/api/batch", { operations });
    memory.giveBack(BUDGET);
    expect(refused).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    expect((await large).body.data.map(({ rank }: any) => rank)).toEqual(ALL.map(rankOf));
  });

  test("by custom code are not cut, and may add up to more than the budget", async () => {
    setPageBytes(100_000);
    const characters = LENGTHS.reduce((sum, length) => sum + length);
    expect((await api.guest.get("/api/sum?limit=1000&rounds=3")).body).toEqual({ characters: 3 * characters });
  });

  test("are refused where one record repeats more than a request may hold", async () => {
    const { body } = await api.guest.get("/api/shelves/2?include=essays.shelf.essays");
    expect(body).toMatchObject({ code: "TOO_LARGE", detail: expect.stringContaining(`${BUDGET / 2} bytes`) });
  });

  test("are cut by what their response would hold, where that is more than is read", async () => {
    setPageBytes(30_000);
    const ids = Array.from({ length: 100 }, (_, n) => `a${n}: id`).join(" ");
    const { essays } = (await api.guest.graphql(`{ essays(limit: 40) { nodes { shelf { essays { ${ids} } } } } }`))
      .data;
    expect(essays.nodes.length).toBeLessThan(15);

    setPageBytes(MIB);
    const escaped = Array.from({ length: 4 }, () => ({ rank: -1, text: "\u0001".repeat(100_000) }));
    const { id } = await api.records.create(Shelf, { essays: escaped });
    const { body } = await api.guest.get("/api/essays?filter[rank]=-1");
    await api.run(`delete from essay where shelf_id = ${id}`);
    await api.run(`delete from shelf where id = ${id}`);
    expect([body.data.length, body.next]).toEqual([1, expect.any(String)]);
  });

  test("are held to the same limit under GraphQL's aliases", async () => {
    const aliases = (field: string) => Array.from({ length: 10 }, (_, n) => `a${n}: ${field}`).join(" ");
    const codesOf = async (query: string) =>
      new Set((await api.guest.graphql(query)).errors?.map(({ extensions }: any) => extensions.code));
    expect(await codesOf(`{ essay(id: 2) { ${aliases("text")} } }`)).toEqual(new Set());
    for (const query of [
      `{ essay(id: 6) { ${aliases("text")} } }`,
      `{ ${aliases("essay(id: 6) { text }")} }`,
      `mutation { updateEssay(id: 6, data: { rank: ${rankOf(5)} }) { ${aliases("text")} } }`,
      `{ essays(limit: 40) { nodes { ${"a".repeat(200_000)}: id } } }`,
    ])
      expect(await codesOf(query)).toEqual(new Set(["TOO_LARGE"]));
  });
});
