import { beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { readSettings } from "../../engine/config/read-settings.js";
import { clientAddress, networkOf } from "../../engine/http/client-address.js";
import { AUTH_ENDPOINTS } from "../../engine/auth/endpoints.js";
import { useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { cookiesOf, insertUser, login, PUMPKIN, QUICK } from "./support.js";

const FRIEND = "https://app.example.com";
const STRANGER = "https://app.example.com.evil.test";
const crossSite = (origin: string) => ({ origin, "sec-fetch-site": "cross-site" });
const preflight = (origin: string) => ({
  origin,
  "access-control-request-method": "PATCH",
  "access-control-request-headers": "authorization,if-match",
});
const corsOf = (headers: Record<string, string>) =>
  Object.keys(headers).filter((name) => name.startsWith("access-control"));
const PERSON = { name: "A", surname: "B" };

describe("the client's address", () => {
  test.each([
    [0, "198.51.100.1", "10.0.0.1"],
    [1, undefined, "10.0.0.1"],
    [1, "198.51.100.1, 192.0.2.7", "192.0.2.7"],
    [2, "198.51.100.1,192.0.2.7:5000 , 10.0.0.2", "192.0.2.7"],
    [2, "198.51.100.1", "10.0.0.1"],
    [1, "'; drop table", "10.0.0.1"],
    [1, "[2001:DB8:0:0::1]:443", "2001:db8::1"],
    [1, "fe80::1%eth0", "fe80::1"],
    [1, "::FFFF:c000:207", "192.0.2.7"],
  ])("behind %i proxies, with %s, is %s", (proxies, forwarded, expected) => {
    expect(clientAddress({ address: "::ffff:10.0.0.1", headers: { "x-forwarded-for": forwarded } }, proxies)).toBe(
      expected,
    );
  });

  test("does not depend on what the caller puts in front", () => {
    const of = (forwarded: string) =>
      networkOf(clientAddress({ address: "", headers: { "x-forwarded-for": forwarded } }, 1));
    fc.assert(
      fc.property(fc.string(), fc.oneof(fc.ipV4(), fc.ipV6(), fc.string()), (forged, real) => {
        expect(of(`${forged}, ${real}`)).toBe(of(real));
        expect(of(real)).toMatch(/^([\d.]+|[\da-f:]+\/56|unknown)$/);
      }),
      { seed: 3, numRuns: 500 },
    );
  });

  test("counts with the rest of its /56", () => {
    expect(["2001:db8:1:2ff::9", "2001:db8:1:300::", "::1"].map(networkOf)).toEqual([
      "2001:db8:1:200::/56",
      "2001:db8:1:300::/56",
      "0:0:0:0::/56",
    ]);
  });
});

test("CORS_ORIGINS takes origins, and nothing that only looks like one", () => {
  const read = (text: string) => readSettings({ CORS_ORIGINS: text }).security.corsOrigins;
  expect(read("HTTPS://App.example.com:443/, http://localhost:5173")).toEqual([FRIEND, "http://localhost:5173"]);
  for (const text of ["app.example.com", `${FRIEND}/admin`, "https://*.example.com", "null", `*, ${FRIEND}`]) {
    expect(() => read(text)).toThrow("CORS_ORIGINS must be origins");
  }
});

describeOn(ONE_TARGET, "by default", (target) => {
  const api = useApi(target, undefined, QUICK);
  let cookie: string;
  beforeAll(async () => {
    await insertUser(api, "ada");
    cookie = cookiesOf(await login(api.guest, "ada", PUMPKIN));
  });

  test("no other site may read an answer", async () => {
    const asked = await api.guest.send("OPTIONS", "/api/books", undefined, preflight(FRIEND));
    expect([asked.status, corsOf(asked.headers), asked.body.detail]).toEqual([
      403,
      [],
      expect.stringContaining("CORS_ORIGINS"),
    ]);
    expect(corsOf((await api.guest.get("/api/books", crossSite(FRIEND))).headers)).toEqual([]);
  });

  test.each<[Record<string, string>, boolean]>([
    [{ "sec-fetch-site": "same-origin", origin: "https://behind.a.cdn" }, true],
    [{ origin: "http://localhost" }, true],
    [{}, true],
    [crossSite(STRANGER), false],
    [{ "sec-fetch-site": "same-site" }, false],
    [{ origin: "http://localhost:8080" }, false],
    [{ origin: "null" }, false],
  ])("a write on the cookie with %j goes through: %s", async (headers, allowed) => {
    const browser = api.client({ cookie, ...headers });
    expect((await browser.post("/api/persons", PERSON)).status).toBe(allowed ? 201 : 403);
    const { errors } = await browser.graphql('mutation { createPerson(data: { name: "A", surname: "B" }) { id } }');
    expect(errors?.[0].extensions.code).toBe(allowed ? undefined : "FORBIDDEN");
    expect((await browser.get("/api/persons")).status).toBe(200);
  });

  test("neither a bare form nor a link can write on the cookie", async () => {
    const browser = api.client({ cookie });
    const form = { "content-type": "application/x-www-form-urlencoded" };
    expect((await browser.post("/api/persons", "name=A&surname=B", form)).status).toBe(403);
    expect((await api.admin.post("/api/persons", "name=A&surname=B", form)).status).toBe(201);
    expect((await browser.get(`/graphql?query=${encodeURIComponent("mutation { logout }")}`)).status).toBe(405);
  });

  test("another site can sign the browser neither in nor out", async () => {
    const signIn = await login(api.guest, "ada", PUMPKIN, crossSite(STRANGER));
    expect([signIn.status, signIn.cookies]).toEqual([403, []]);
    expect((await api.guest.post("/api/auth/logout", undefined, crossSite(STRANGER))).cookies).toEqual([]);
    expect((await api.guest.post("/api/auth/logout")).cookies).toEqual([
      expect.stringContaining("haricot_session=; Max-Age=0"),
    ]);
  });

  test("a dead cookie is no cookie, and a dead token is an error", async () => {
    const dead = "x".repeat(43);
    expect((await api.guest.get("/api/books", { cookie: `haricot_session=${dead}` })).status).toBe(200);
    expect((await api.guest.get("/api/books", { cookie, authorization: `Bearer ${dead}` })).status).toBe(401);
  });

  test.each(["/api/auth/me", "/api/users/1", "/api/meta", "/api/nothing", "/graphql?query=%7Bme%7Bid%7D%7D"])(
    "%s is not stored, framed, sniffed or run",
    async (path) => {
      expect((await api.admin.get(path)).headers).toMatchObject({
        "cache-control": "no-store",
        "content-security-policy": "default-src 'none'; frame-ancestors 'none'; sandbox",
        "x-content-type-options": "nosniff",
        "x-frame-options": "DENY",
        "referrer-policy": "same-origin",
      });
    },
  );

  test("GraphQL describes itself, and OpenAPI has the account routes", async () => {
    expect((await api.guest.graphql('{ __type(name: "Book") { name } }')).data.__type.name).toBe("Book");
    const { paths } = (await api.guest.get("/api/openapi.json")).body;
    for (const { method, path } of Object.values(AUTH_ENDPOINTS))
      expect(paths[path.replace(":id", "{id}")]).toHaveProperty(method.toLowerCase());
  });
});

describeOn(ONE_TARGET, "with origins listed and introspection off", (target) => {
  const api = useApi(target, undefined, { ...QUICK, CORS_ORIGINS: FRIEND, GRAPHQL_INTROSPECTION: "false" });

  test("a preflight passes before any rule, and wakes no database", async () => {
    const statements = await api.statementsOf(async () => {
      expect(await api.guest.send("OPTIONS", "/api/users/1", undefined, preflight(FRIEND))).toMatchObject({
        status: 204,
        headers: {
          "access-control-allow-origin": FRIEND,
          "access-control-allow-credentials": "true",
          "access-control-allow-methods": expect.stringContaining("PATCH"),
          "access-control-allow-headers": "authorization,if-match",
        },
      });
    });
    expect(statements).toEqual([]);
  });

  test("a listed origin reads refusals too, and may use the cookie; no other does", async () => {
    await insertUser(api, "ada");
    expect((await api.guest.get("/api/items", crossSite(FRIEND))).headers["access-control-allow-origin"]).toBe(FRIEND);
    const cookie = cookiesOf(await login(api.guest, "ada", PUMPKIN, crossSite(FRIEND)));
    const made = await api.guest.post("/api/persons", PERSON, { cookie, ...crossSite(FRIEND) });
    expect([made.status, made.headers["access-control-expose-headers"]]).toEqual([
      201,
      expect.stringContaining("Location"),
    ]);
    const refused = await api.guest.post("/api/persons", PERSON, { cookie, ...crossSite(STRANGER) });
    expect([refused.status, corsOf(refused.headers), refused.headers.vary]).toEqual([403, [], "origin"]);
  });

  test("GraphQL answers, but does not describe itself", async () => {
    expect((await api.admin.graphql("{ __typename me { username } }")).data.me.username).toBe("admin");
    for (const query of [
      "{ __schema { types { name } } }",
      '{ __type(name: "Book") { name } }',
      "{ boks { totalCount } }",
    ]) {
      const { data, errors } = await api.admin.graphql(query);
      expect([data, errors[0].extensions.code]).toEqual([undefined, "BAD_REQUEST"]);
      expect(errors[0].message).not.toContain("Did you mean");
    }
  });
});

describeOn(ONE_TARGET, "with CORS open to all", (target) => {
  const api = useApi(target, undefined, { ...QUICK, CORS_ORIGINS: "*" });

  test("any site may use a bearer token, and none the cookie", async () => {
    await insertUser(api, "ada");
    const { body, cookies, headers } = await login(api.guest, "ada", PUMPKIN, crossSite(STRANGER));
    expect([cookies, headers["access-control-allow-origin"], headers["access-control-allow-credentials"]]).toEqual([
      [],
      "*",
      undefined,
    ]);
    const write = (credentials: object) =>
      api.guest.post("/api/persons", PERSON, { ...crossSite(STRANGER), ...credentials });
    expect((await write({ authorization: `Bearer ${body.token}` })).status).toBe(201);
    expect((await write({ cookie: `haricot_session=${body.token}` })).status).toBe(403);
  });
});
