import { afterAll, beforeAll, beforeEach, describe, expect, jest, test } from "@jest/globals";
import { restFunction } from "../../engine/lambda.js";
import { handler as graphql } from "../../functions/graphql.js";
import { handler as rest } from "../../functions/rest.js";
import { Book } from "../../schema/book.js";
import { PASSWORD, SAMPLE_WITHOUT_DATA, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { answerOf, type Door, DOORS, GATEWAY_HOST, HTTP_API, PEER, type Plain } from "./events.js";

const EDGE_SECRET = "known-to-the-distribution";
const ODD_TEXT = "Zoë & 李 = 100% + 🌱?";

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "the Lambda functions",
  (target) => {
    const api = useApi(target);
    const lines: string[] = [];
    const logged = () => lines.map((line) => JSON.parse(line));

    async function send(door: Door, request: Plain, context?: { awsRequestId: string }) {
      const handler = request.url.startsWith("/graphql") ? graphql : rest;
      return answerOf(door, await handler(door.event(request), context));
    }
    const asAdmin = (door: Door, request: Plain) =>
      send(door, { ...request, headers: { ...api.admin.headers, ...request.headers } });

    beforeAll(async () => {
      Object.assign(process.env, api.database.env, { HARICOT_EDGE_SECRET: EDGE_SECRET, SESSION_CACHE_SECONDS: "300" });
      jest.spyOn(process.stdout, "write").mockImplementation((line) => lines.push(String(line)) > 0);
      // Quotes double in the answer's JSON, and again in the result's.
      const description = '"é'.repeat(30_000);
      for (let n = 0; n < 45; n++) await api.records.create(Book, { name: `Long ${n}`, price: "1", description });
    });
    beforeEach(() => void (lines.length = 0));
    afterAll(async () => {
      jest.restoreAllMocks();
      await Promise.all([rest.close(), graphql.close()]);
    });

    describe.each(DOORS)("through $name", (door) => {
      test("the cookie of a sign-in is secure, and is read back among others", async () => {
        const body = { username: "admin", password: PASSWORD };
        const { status, cookies } = await send(door, { method: "POST", url: "/api/auth/login", body });
        expect([status, cookies]).toEqual([200, [expect.stringMatching(/HttpOnly.*Secure/)]]);
        const cookie = `theme=dark; ${cookies[0].split(";")[0]}`;
        expect((await send(door, { url: "/api/auth/me", headers: { cookie } })).text).toContain('"username":"admin"');
      });

      test.each([
        ["JSON", "application/json", false],
        ["JSON with a charset", "application/json; charset=utf-8", false],
        ["JSON in base64", "application/json", true],
        ["a form", "application/x-www-form-urlencoded", false],
      ])("a body of %s is stored as sent", async (_, type, base64) => {
        const person = { name: ODD_TEXT, surname: "Body" };
        const body = type.includes("form") ? String(new URLSearchParams(person)) : person;
        const headers = { "content-type": type };
        const created = await asAdmin(door, { method: "POST", url: "/api/persons", body, base64, headers });
        expect(created.status).toBe(201);
        expect((await api.admin.get(created.headers.location)).body).toMatchObject(person);
      });

      test("a query is decoded exactly once", async () => {
        const name = `${ODD_TEXT} %41 ${door.name}`;
        const { id } = (await api.admin.post("/api/persons", { name, surname: "Query" })).body;
        const { body } = await asAdmin(door, {
          url: `/api/persons?${new URLSearchParams({ "filter[name][eq]": name }).toString()}`,
        });
        expect(body.data).toEqual([{ id, name, surname: "Query" }]);
      });

      // Without multi-value headers, a balancer keeps only the last.
      if (door.name !== "ALB") {
        test("a repeated parameter stays a list", async () => {
          const { body } = await send(door, { url: "/api/books?fields=id&filter[id][in]=1&filter[id][in]=3" });
          expect(body.data).toEqual([{ id: 1 }, { id: 3 }]);
        });
      }

      test("GraphQL answers a POST and a GET", async () => {
        const query = '{ book(id: "1") { name } }';
        const posted = await send(door, { method: "POST", url: "/graphql", body: { query }, base64: true });
        const got = await send(door, {
          url: `/graphql?query=${encodeURIComponent(query)}`,
          headers: { "content-type": "application/json" },
        });
        expect([posted.body, got.body]).toEqual(Array(2).fill({ data: { book: { name: "Long 0" } } }));
      });

      test("errors are problems, and HEAD has no body", async () => {
        const malformed = await asAdmin(door, { method: "POST", url: "/api/persons", body: "{" });
        expect([malformed.status, malformed.body.code]).toEqual([400, "BAD_REQUEST"]);
        expect(await send(door, { method: "HEAD", url: "/api/health" })).toMatchObject({ status: 200, text: "" });
      });

      test("a forged X-Forwarded-For does not set the address", async () => {
        await send(door, { url: "/api/health", headers: { "x-forwarded-for": "10.0.0.1" } });
        expect(logged()).toMatchObject([{ address: PEER }]);
      });
    });

    describe.each([HTTP_API, DOORS.find(({ name }) => name === "ALB")!])("an answer that outgrows $name", (door) => {
      async function walk(page: (after?: string) => Promise<{ result: unknown; ids: unknown[]; next?: string }>) {
        const pages: number[][] = [];
        let after: string | undefined;
        do {
          const { result, ids, next } = await page(after);
          expect(Buffer.byteLength(JSON.stringify(result))).toBeLessThanOrEqual(door.responseBytes);
          pages.push(ids.map(Number));
          after = next;
        } while (after);
        expect(pages.length).toBeGreaterThan(1);
        expect(pages.flat()).toEqual(Array.from({ length: 45 }, (_, n) => n + 1));
      }

      test("becomes shorter pages over REST", () =>
        walk(async (after) => {
          const { body, result } = await send(door, { url: `/api/books?limit=1000${after ? `&after=${after}` : ""}` });
          return { result, ids: body.data.map(({ id }) => id), next: body.next };
        }));

      test("becomes shorter pages over GraphQL", () =>
        walk(async (after) => {
          const query = `query ($after: String) {
            books(limit: 1000, after: $after) { nodes { id description } pageInfo { endCursor hasNextPage } } }`;
          const request = { method: "POST", url: "/graphql", body: { query, variables: { after } } };
          const { body, result } = await send(door, request);
          const { nodes, pageInfo } = body.data.books;
          return { result, ids: nodes.map(({ id }) => id), next: pageInfo.hasNextPage && pageInfo.endCursor };
        }));

      test("is refused with advice where it cannot be cut", async () => {
        const copies = Array.from({ length: 45 }, (_, n) => `b${n}: book(id: "${n + 1}") { description }`);
        const request = { method: "POST", url: "/graphql", body: { query: `{ ${copies.join(" ")} }` } };
        const { status, body } = await send(door, request);
        expect([status, body.detail]).toEqual([413, expect.stringContaining("Ask for fewer")]);
      });
    });

    test("each request is one line of the log, without its query or its token", async () => {
      await asAdmin(HTTP_API, { url: "/api/auth/me" });
      lines.length = 0;
      const request = { url: "/api/persons?q=private&count=true", headers: api.admin.headers };
      const { headers } = await send(HTTP_API, request, { awsRequestId: "r-1" });
      expect(headers["x-request-id"]).toBe("r-1");
      expect(logged()).toEqual([
        {
          time: expect.any(String),
          level: "info",
          message: "request",
          id: "r-1",
          method: "GET",
          path: "/api/persons",
          status: 200,
          address: PEER,
          user: api.admin.user.id,
          ms: expect.any(Number),
          statements: 1,
        },
      ]);
      await send(HTTP_API, { url: "/api/health" });
      expect(logged()[1]).not.toHaveProperty("user");
      expect(logged()[1].statements).toBe(0);
    });

    test.each([
      ["the right secret", EDGE_SECRET, "198.51.100.9", 201],
      ["a wrong secret", EDGE_SECRET.toUpperCase(), PEER, 403],
      ["a shorter secret", "known", PEER, 403],
      ["no secret", "", PEER, 403],
    ])("the viewer's address and host count only from the distribution: %s", async (_, secret, address, status) => {
      const headers = {
        host: GATEWAY_HOST,
        origin: "https://office.example.com",
        cookie: `haricot_session=${api.admin.token}`,
        "x-haricot-edge-secret": secret,
        "x-haricot-viewer-address": "198.51.100.9",
        "x-haricot-viewer-host": "office.example.com",
      };
      await send(HTTP_API, { method: "POST", url: "/api/persons", body: { name: "A", surname: "B" }, headers });
      expect(logged()).toMatchObject([{ address, status }]);
    });

    test("the pages are left to the bucket", async () => {
      const locations: string[] = [];
      for (const url of ["/", "/api/docs", "/graphql"])
        locations.push((await send(HTTP_API, { url })).headers.location);
      expect(locations).toEqual(["/admin", "/admin/reference.html", "/admin/explorer.html"]);
    });

    test("a function that cannot start answers 503, logs why, and tries again", async () => {
      const handler = restFunction(SAMPLE_WITHOUT_DATA);
      const call = async () => answerOf(HTTP_API, await handler(HTTP_API.event({ url: "/api/health" })));
      process.env.DB_POOL_SIZE = "many";
      const failed = await call().finally(() => delete process.env.DB_POOL_SIZE);
      expect([failed.status, failed.text.includes("DB_POOL_SIZE")]).toEqual([503, false]);
      expect(logged()[0].reason).toContain("DB_POOL_SIZE");
      expect((await call()).status).toBe(200);
      await handler.close();
    });
  },
);
