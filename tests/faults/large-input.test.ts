import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { parse } from "graphql";
import { DocumentCache } from "../../engine/graphql/document-cache.js";
import { THE_BODY } from "../../engine/http/body.js";
import { checkJsonLimits } from "../../engine/http/json-limits.js";
import { LIMITS } from "../../engine/model/limits.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const inside = (value: unknown): unknown[] => (typeof value === "object" && value ? Object.values(value) : []);
const countOf = (value: unknown): number => inside(value).reduce((sum: number, one) => sum + countOf(one), 1);
const depthOf = (value: unknown): number =>
  typeof value === "object" && value ? 1 + Math.max(0, ...inside(value).map(depthOf)) : 0;

test("JSON's values and levels are counted exactly, whatever its strings hold", () => {
  const stringUnit = fc.constantFrom(...'"\\,[]{} a'.split(""));
  const check = (text: string) => () => checkJsonLimits(text, THE_BODY);
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit, maxDepth: 3 }), fc.nat(2), (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      const withValues = (total: number) => `[${text}${",0".repeat(total - 1 - countOf(value))}]`;
      const atDepth = (total: number) => "[".repeat(total - depthOf(value)) + text + "]".repeat(total - depthOf(value));
      expect(check(withValues(LIMITS.jsonValues))).not.toThrow();
      expect(check(withValues(LIMITS.jsonValues + 1))).toThrow("250000 values");
      expect(check(atDepth(LIMITS.jsonDepth))).not.toThrow();
      expect(check(atDepth(LIMITS.jsonDepth + 1))).toThrow("64 levels");
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("documents that never repeat push each other out of the cache, and one in use stays", () => {
  const cache = new DocumentCache();
  const [usual, keys] = [parse("{ usual }"), Array.from({ length: 1_000 }, (_, n) => `once${n}`)];
  cache.set("usual", usual);
  for (const key of keys) {
    cache.set(key, parse(`{ ${key} }`.padEnd(900)));
    expect(cache.get("usual")).toBe(usual);
  }
  cache.set("long", parse("{ long }".padEnd(20_001)));
  expect([...keys, "long"].filter((key) => cache.get(key))).toEqual(keys.slice(-199));
});

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "a large GraphQL request",
  (target) => {
    const api = useApi(target);
    const refusalOf = async (filter: object) =>
      (await api.guest.graphql("query($filter: BookFilter) { books(filter: $filter) { totalCount } }", { filter }))
        .errors;
    const many = Array(LIMITS.graphqlInputObjects).fill({});

    test("is refused for its input objects, or its lines", async () => {
      expect(await refusalOf({ or: many })).toMatchObject([
        { message: expect.stringContaining("10000 input objects"), extensions: { code: "TOO_LARGE" } },
      ]);
      const { errors } = await api.guest.graphql(`${"#\n".repeat(LIMITS.graphqlLines)}{ __typename }`);
      expect(errors[0].message).toContain("20000 lines");
    });

    test("gets its first fault alone, as a small one would word it", async () => {
      const [first, ...others] = await refusalOf({ nam: "secret", prise: 1 });
      expect(others).toHaveLength(1);
      expect(await refusalOf({ nam: "secret".repeat(10_000), prise: 1 })).toEqual([first]);
    });

    test("may hold more objects inside a JSON scalar", async () => {
      const data = { name: "A", surname: "B", itemsCount: many };
      const query = "mutation($all: [BatchOperation!]!) { batch(operations: $all) { results } }";
      const answer = await api.admin.graphql(query, { all: [{ op: "create", resource: "persons", data }] });
      expect(answer).toMatchObject({ data: { batch: { results: [{ name: "A" }] } } });
    });
  },
);
