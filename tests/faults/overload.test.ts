import { once } from "node:events";
import http from "node:http";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { anyone, defineApp, type Route } from "../../engine/index.js";
import { LIMITS } from "../../engine/model/limits.js";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { startServer } from "../support/server.js";

const ORIGIN = "https://shop.example";

// Requests to /api/hold stay under way until they are let go.
const held: (() => void)[] = [];
let onHeld = () => {};
const hold = (method: "GET" | "POST"): Route => ({
  method,
  path: "/hold",
  access: anyone,
  handle: () =>
    new Promise((resolve) => {
      held.push(() => resolve({}));
      onHeld();
    }),
});
const letGo = () => held.splice(0).forEach((release) => release());
const untilHeld = (count: number) =>
  new Promise<void>((resolve) => {
    onHeld = () => {
      if (held.length >= count) resolve();
    };
    onHeld();
  });
const echo: Route = { method: "POST", path: "/echo", access: anyone, handle: () => ({}) };

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "an overloaded server",
  (target) => {
    const agent = new http.Agent({ keepAlive: true, maxFreeSockets: 500 });
    let database: TestDatabase;
    let server: Awaited<ReturnType<typeof startServer>>;
    beforeAll(async () => {
      database = await target.create();
      const app = defineApp({ resources: [], routes: [hold("GET"), hold("POST"), echo] });
      server = await startServer(database, app, { CORS_ORIGINS: ORIGIN });
    });
    afterAll(async () => {
      letGo();
      agent.destroy();
      await server.stop();
      await database.drop();
    });

    function open(method: string, path: string, more = {}) {
      const headers = { origin: ORIGIN, "content-type": "application/json", ...more };
      const request = http.request(server.url + path, { method, headers, agent });
      const answer = once(request, "response").then(async ([response]) => ({
        status: response.statusCode as number,
        headers: response.headers,
        text: Buffer.concat(await response.toArray()).toString(),
      }));
      return { request, answer };
    }
    function send(method: string, path: string, body?: string, headers = {}) {
      const { request, answer } = open(method, path, headers);
      request.end(body);
      return answer;
    }
    const times = <T>(length: number, make: () => T) => Array.from({ length }, make);
    const statusesOf = async (answers: ReturnType<typeof send>[]) =>
      new Set((await Promise.all(answers)).map(({ status }) => status));

    test("refuses what is too much of 500 connections, stays healthy, and recovers", async () => {
      const taken = times(LIMITS.requestsAtOnce, () => send("GET", "/api/hold"));
      await untilHeld(LIMITS.requestsAtOnce);
      const refused = await Promise.all(times(500 - LIMITS.requestsAtOnce, () => send("GET", "/api/hold")));
      for (const { status, headers, text } of refused) {
        expect([status, headers["retry-after"], headers["access-control-allow-origin"]]).toEqual([503, "1", ORIGIN]);
        expect(JSON.parse(text)).toMatchObject({
          code: "UNAVAILABLE",
          detail: expect.stringContaining("400 requests"),
        });
      }
      expect(held).toHaveLength(LIMITS.requestsAtOnce);
      expect((await send("GET", "/api/health")).status).toBe(200);
      expect((await send("GET", "/api/health?deep=true")).status).toBe(503);
      const preflight = await send("OPTIONS", "/api/echo", undefined, { "access-control-request-method": "POST" });
      expect(preflight.status).toBe(204);

      letGo();
      expect(await statusesOf(taken)).toEqual(new Set([200]));
      expect((await send("GET", "/api/health?deep=true")).status).toBe(200);
    });

    test("slow senders take no place, get no way round the limit, and leave none taken when they hang up", async () => {
      const slow = times(LIMITS.requestsAtOnce + 1, () => open("POST", "/api/hold", { expect: "100-continue" }));
      await Promise.all(slow.map(({ request }) => once(request, "continue")));
      const taken = times(LIMITS.requestsAtOnce, () => send("GET", "/api/hold"));
      await untilHeld(LIMITS.requestsAtOnce);

      const [late, ...lost] = slow;
      late.request.end("{}");
      expect((await late.answer).status).toBe(503);
      for (const { request } of lost) request.destroy();
      await Promise.allSettled(lost.map(({ answer }) => answer));
      letGo();
      expect(await statusesOf(taken)).toEqual(new Set([200]));
      expect((await send("POST", "/api/echo", "{}")).status).toBe(200);
    });

    test("large bodies have a limit together, beside which small ones are served", async () => {
      const large = "{}".padEnd(LIMITS.bodyBytes);
      const fitting = LIMITS.bodyBytesAtOnce / LIMITS.bodyBytes;
      const taken = times(fitting, () => send("POST", "/api/hold", large));
      await untilHeld(fitting);
      expect(await send("POST", "/api/echo", large)).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
      expect((await send("POST", "/api/echo", "{}")).status).toBe(200);
      letGo();
      expect(await statusesOf(taken)).toEqual(new Set([200]));
      expect((await send("POST", "/api/echo", large)).status).toBe(200);
    });
  },
);
