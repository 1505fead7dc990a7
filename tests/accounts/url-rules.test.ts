import { beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, rows, type UrlRule } from "haricot";
import { matchesAntPattern, parseAntPattern } from "../../engine/app/ant-pattern.js";
import { type Client, useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { APP, DECLARATION } from "./app.js";
import { QUICK, quickUser } from "./support.js";

const matches = (pattern: string, path: string) =>
  matchesAntPattern(parseAntPattern(pattern), path.split("/").filter(Boolean));

describe("an Ant pattern", () => {
  test.each([
    ["/a/**", "/a", true],
    ["/a/**", "/a/b/c", true],
    ["/a/**", "/ab", false],
    ["/a/*", "/a", false],
    ["/a/*", "/a/b/c", false],
    ["/**/z", "/z/y/z", true],
    ["/a/*.csv", "/a/b.csv.csv", true],
    ["/a/*.csv", "/a/bxcsv", false],
    ["/a/?", "/a/🎃", true],
    ["/a/{id}/b", "/a/7/b", true],
    ["/a/v{n}", "/a/v", false],
    ["/", "/", true],
  ])("%s on %s: %s", (pattern, path, expected) => {
    expect(matches(pattern, path)).toBe(expected);
  });

  test("agrees with a regular expression", () => {
    const word = (...letters: string[]) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 3 });
    const part = fc.oneof(
      fc.constant("**"),
      word("a", "b", "?", "*").filter((text) => !text.includes("**")),
    );
    const source = (text: string) =>
      text === "**" ? "(/[ab]+)*" : `/${text.replaceAll("?", "[ab]").replaceAll("*", "[ab]*")}`;
    fc.assert(
      fc.property(fc.array(part, { maxLength: 4 }), fc.array(word("a", "b"), { maxLength: 4 }), (parts, segments) => {
        const path = segments.map((segment) => `/${segment}`).join("");
        expect(matchesAntPattern(parts, segments)).toBe(new RegExp(`^${parts.map(source).join("")}$`).test(path));
      }),
      { seed: 5, numRuns: 1_000 },
    );
  });

  test("answers for a path on which backtracking would never end", () => {
    expect(matches("/**/*a*a*a*a*a*a*b", `/${"a".repeat(50_000)}`)).toBe(false);
  });
});

test.each<[object[], string]>([
  [[{ pattern: "api/**", access: anyone }], 'must start with "/"'],
  [[{ pattern: "/reports/**", access: anyone }], '"/api/reports/**"'],
  [[{ pattern: "/api/reports**", access: anyone }], "inside a segment"],
  [[{ pattern: "/api/reports/:name", access: anyone }], "is no Ant pattern"],
  [[{ pattern: "/api/items/{id:[0-9]+}", access: anyone }], "is no Ant pattern"],
  [[{ pattern: "/api/**", methods: ["get"], access: anyone }], "methods that no request has"],
  [[{ pattern: "/api/**" }], "has no access"],
  [[{ pattern: "/api/**", access: "TELER" }], '"TELLER"'],
  [[{ pattern: "/api/**", access: rows("USER", {}) }], "uses rows()"],
  [
    [
      { pattern: "/api/**", access: anyone },
      { pattern: "/api/users/*", access: "ADMIN" },
    ],
    "never applies",
  ],
])("a bad rule stops the start: %j", (urlRules, message) => {
  expect(() => defineApp({ ...DECLARATION, urlRules: urlRules as UrlRule[] })).toThrow(message);
});

test("a route with no rule stops the start, whatever URL rule covers it", () => {
  const routes = [{ method: "GET", path: "/reports/new", handle() {} } as never];
  expect(() => defineApp({ ...DECLARATION, routes })).toThrow("The route GET /reports/new has no rule");
});

describeOn(ONE_TARGET, "URL rules", (target) => {
  const api = useApi(target, APP, QUICK);
  let callers: Client[];
  beforeAll(async () => {
    callers = [api.guest];
    for (const role of ["USER", "TELLER", "SUPERVISOR"]) callers.push(await quickUser(api, role, role));
    callers.push(api.admin);
  });

  // For a guest, USER, TELLER, SUPERVISOR and ADMIN.
  test.each([
    ["GET /api/reports/public", "200 200 200 200 200"],
    ["GET /api/reports/sales", "401 403 200 200 200"],
    ["HEAD /api/reports/sales", "401 403 200 200 200"],
    ["POST /api/reports/public", "401 403 403 200 200"],
    ["GET /api/reports/sales/", "401 403 200 200 200"],
    ["GET //api///reports//sales", "401 403 200 200 200"],
    ["GET /%61pi/%72eports/sales", "401 403 200 200 200"],
    ["GET /api/reports/PUBLIC", "401 403 200 200 200"],
    ["GET /api/reports/public;x", "401 403 200 200 200"],
    ["GET /api/reports/sales%2F..%2Fpublic", "401 403 200 200 200"],
    ["GET /api/reports/%0A", "401 403 403 200 200"],
    ["GET /API/Reports/sales", "401 403 404 404 404"],
    ["GET /api/files/notes", "200 200 200 200 200"],
    ["GET /api/files/Private", "401 403 200 200 200"],
    ["GET /api/files/private%2Fplan", "401 403 200 200 200"],
    ["GET /api/files/x%2F..%5Cprivate%5Cplan", "401 403 200 200 200"],
    ["GET /api/files/private;v=1", "401 403 200 200 200"],
    ["GET /api/files/server.KEY", "401 403 403 403 403"],
    ["GET /api/Exports/all", "401 403 200 200 200"],
    ["GET /api/exports/all", "401 403 404 404 404"],
    ["GET /api/files/%ZZ", "400 400 400 400 400"],
    ["GET /api/openapi.json", "401 200 200 200 200"],
    ["DELETE /api/persons/1", "401 403 403 403 404"],
    // The resource's own rule still applies.
    ["DELETE /api/items/1", "401 403 403 404 404"],
  ])("%s: %s", async (request, expected) => {
    const [method, path] = request.split(" ");
    const answers = await Promise.all(callers.map((caller) => caller.send(method, path)));
    expect(answers.map(({ status }) => status).join(" ")).toBe(expected);
  });
});
