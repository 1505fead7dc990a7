import { afterAll, beforeAll, beforeEach, describe, expect, jest, test } from "@jest/globals";
import { anyone, ApiError, defineApp, defineRoute, Reply, type Route, type RouteRequest } from "haricot";
import { Webhook } from "standardwebhooks";
import { restFunction } from "../../engine/lambda.js";
import { signatureOf } from "../../engine/rest/waivers.js";
import { Role } from "../../cli/template/schema/role.js";
import { User } from "../../cli/template/schema/user.js";
import { answerOf, DOORS } from "../host/events.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { startServer } from "../support/server.js";

const provider = new Webhook(Buffer.from("a secret of twenty-four bytes").toString("base64"));
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
let runs = 0;

const open = (path: string, handle: Route["handle"]): Route => ({ method: "POST", path, access: anyone, handle });
const defined = (path: string, handle: Route["handle"]) =>
  defineRoute({ method: "POST", path, access: anyone, handle });
const logged = (inner: Route["handle"]) => (request: RouteRequest) => inner(request);
const ran = (result: unknown) => (runs++, result);

const routes = [
  open("/echo", ({ body, user, headers, cookies, rawBody }) =>
    ran({ body, user: user?.username, headers, cookies, raw: hex(new Uint8Array(rawBody.buffer)) }),
  ),
  defined(
    "/wrapped",
    logged(({ rawBody, body }) => ran({ raw: hex(rawBody), body })),
  ),
  open(
    "/old-wrapped",
    logged(() => ran({})),
  ),
  open("/by-header", ({ body, headers }) => ran({ body, token: headers.authorization })),
  open("/old", ({ body }) => ran({ body })),
  defined("/unused", (_request) => ran({})),
  defined("/spread", (...all) => ran({ raw: hex(all[0].rawBody) })),
  open("/old-deaf", () => ran({})),
  defined("/lenient", async (request) => {
    try {
      return ran(await request.records.asSystem().count(Role));
    } catch {
      return "caught";
    }
  }),
  { ...open("/closed", ({ rawBody }) => ran(hex(rawBody))), access: "USER" },
  open("/cookies", () => {
    const cookies = [{ name: "a", value: "x; y" }, { name: "b", value: "2", maxAge: 60, httpOnly: false }, "c=3"];
    return ran(new Reply("", { headers: { "Set-Cookie": "first=0" }, cookies }));
  }),
  defineRoute({
    method: "POST",
    path: "/signed",
    access: anyone,
    async handle({ records, headers, rawBody }) {
      try {
        provider.verify(Buffer.from(rawBody), headers as Record<string, string>);
      } catch {
        return new Reply("Forged.", { status: 400 });
      }
      await records
        .asSystem()
        .create(Role, { name: headers["webhook-id"]! })
        .catch((error) => {
          if (!(error instanceof ApiError && error.code === "CONFLICT")) throw error;
        });
      return undefined;
    },
  }),
];
const app = defineApp({ resources: [User, Role], roles: { USER: [] }, accounts: { resource: User }, routes });

function signed(id: string, text: string) {
  const now = new Date();
  const timestamp = String(Math.floor(now.getTime() / 1000));
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": provider.sign(id, now, text) };
}

const BODIES: [type: string, bytes: Buffer, status: number][] = [
  ["application/xml", Buffer.from("<paid>é</paid>\r\n"), 415],
  ["text/plain", Buffer.from("paid"), 415],
  ["", Buffer.from("paid"), 415],
  ["application/json", Buffer.from('{"paid": tru'), 400],
  ["application/json", Buffer.from(`${"[".repeat(200)}${"]".repeat(200)}`), 400],
  ["application/x-www-form-urlencoded", Buffer.from("rate=5%&a[=1"), 400],
  ["application/octet-stream", Buffer.from([0xff, 0, 0xfe, 0x80]), 400],
];

describeOnOneDriver(TARGETS, "a route and the raw request", (target) => {
  const api = useApi(target, app);
  beforeEach(() => void (runs = 0));

  test.each(BODIES)("a body of %j reaches only a handler that takes rawBody (%#)", async (type, bytes, status) => {
    const post = (path: string) => api.guest.post(`/api/${path}`, bytes, { "content-type": type });
    for (const path of ["old", "old-deaf", "old-wrapped", "unused", "lenient", "by-header"])
      expect((await post(path)).status).toBe(status);
    expect(runs).toBe(0);
    for (const path of ["echo", "wrapped", "spread"]) {
      const { body } = await post(path);
      expect([body.raw, body.body]).toEqual([hex(bytes), undefined]);
    }
  });

  test("a body that parses comes in both forms, with its byte-order mark and spaces", async () => {
    const text = '\uFEFF{ "a":  1.10 }';
    const { body } = await api.admin.post("/api/echo", text, { cookie: "a=x%20y; b=" });
    expect(body).toMatchObject({ body: { a: 1.1 }, raw: hex(Buffer.from(text)), user: "admin" });
    expect(body.cookies).toEqual({ a: "x y", b: "" });
  });

  test.each<[string, () => Record<string, string>, number]>([
    ["another system's bearer token", () => ({ authorization: "Bearer whk_123" }), 401],
    ["a token with no scheme", () => ({ authorization: "whk_123" }), 401],
    [
      "a cookie from another site",
      () => ({ cookie: `haricot_session=${api.admin.token}`, origin: "https://a.test" }),
      403,
    ],
  ])("%s makes a guest for an open route that looks for itself", async (_, headersOf, status) => {
    const post = (path: string) => api.guest.post(`/api/${path}`, {}, headersOf());
    for (const path of ["old", "old-deaf", "old-wrapped", "lenient", "closed"])
      expect((await post(path)).status).toBe(status);
    expect(runs).toBe(0);
    for (const path of ["echo", "wrapped", "by-header"]) {
      const answer = await post(path);
      expect([answer.status, answer.body.user]).toEqual([200, undefined]);
    }
  });

  test("a page that names another user, and a read-only token, are still refused", async () => {
    expect((await api.admin.post("/api/echo", {}, { "haricot-user": "999" })).status).toBe(401);
    const { token } = (await api.admin.post("/api/auth/tokens", { name: "reader", readOnly: true })).body;
    expect((await api.guest.post("/api/echo", {}, { authorization: `Bearer ${token}` })).status).toBe(403);
    expect(runs).toBe(0);
  });

  test("a signed message is taken once, whatever was sent under its Idempotency-Key before", async () => {
    const text = '{"paid":  "é"}';
    const headers = { ...signed("msg_1", text), "idempotency-key": "evt_1", authorization: "Bearer provider" };
    const post = async (sent: string, more = {}) =>
      (await api.guest.post("/api/signed", sent, { ...headers, ...more })).status;
    expect(await post(text, { "webhook-signature": "v1,AAAA", authorization: "" })).toBe(400);
    expect(await post(JSON.stringify(JSON.parse(text)))).toBe(400);
    expect(await Promise.all([post(text), post(text, { authorization: "" })])).toEqual([204, 204]);
    expect(await post(text, { "idempotency-key": "k".repeat(1000) })).toBe(204);
    expect(await api.records.count(Role, { name: { eq: "msg_1" } })).toBe(1);
  });

  test("the key still counts for other routes, and for a signed-in caller's raw body", async () => {
    const key = { "idempotency-key": "once" };
    const [first, repeat] = [
      await api.guest.post("/api/cookies", {}, key),
      await api.guest.post("/api/cookies", {}, key),
    ];
    expect([repeat.headers["idempotent-replayed"], repeat.cookies]).toEqual(["true", first.cookies]);
    expect((await api.guest.post("/api/old", {}, { "idempotency-key": "" })).status).toBe(400);
    const post = async (text: string) =>
      (await api.admin.post("/api/closed", text, { ...key, "content-type": "text/xml" })).status;
    expect([await post("<a/>"), await post("<a/>"), await post("<b/>")]).toEqual([200, 200, 422]);
    expect(runs).toBe(2);
  });

  const cookiesOver = (secure: string) => [
    "first=0",
    `a=x%3B%20y; Path=/; HttpOnly${secure}; SameSite=Lax`,
    `b=2; Max-Age=60; Path=/${secure}; SameSite=Lax`,
    "c=3",
  ];
  const sent = { "X-Signature": "t=1", cookie: "a=1; b=2", "content-type": "application/octet-stream" };
  const BINARY = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const echoed = { raw: hex(BINARY), headers: { "x-signature": "t=1" }, cookies: { a: "1", b: "2" } };

  (target.driver === "tcp" ? describe : describe.skip)("on each host", () => {
    const rest = restFunction(app);
    beforeAll(() => {
      Object.assign(process.env, api.database.env);
      jest.spyOn(process.stdout, "write").mockImplementation(() => true);
    });
    afterAll(async () => {
      jest.restoreAllMocks();
      await rest.close();
    });

    test.each(DOORS)("through $name", async (door) => {
      const post = async (url: string, more = {}) =>
        answerOf(door, await rest(door.event({ method: "POST", url, ...more })));
      expect((await post("/api/echo", { headers: sent, body: BINARY, base64: true })).body).toMatchObject(echoed);
      const text = '{ "name": "Zoë 🌱" }\n';
      expect((await post("/api/signed", { headers: signed("msg_2", text), body: text })).status).toBe(204);
      expect((await post("/api/cookies")).cookies).toEqual(cookiesOver("; Secure").slice(door.name === "ALB" ? -1 : 0));
    });

    test("on a Node server", async () => {
      const server = await startServer(api.database, app);
      try {
        const answer = await fetch(`${server.url}/api/echo`, { method: "POST", headers: sent, body: BINARY });
        expect(await answer.json()).toMatchObject(echoed);
        const { headers } = await fetch(`${server.url}/api/cookies`, { method: "POST" });
        expect(headers.getSetCookie()).toEqual(cookiesOver(""));
      } finally {
        await server.stop();
      }
    });
  });
});

test.each([
  ["({ body, rawBody }) => 1", "rawBody"],
  ["async({rawBody:a,headers:{host:b}})=>a", "headers,rawBody"],
  ["async handle({ cookies }) { return 1; }", "cookies"],
  ["async function named(request) { verify(request.records, request.rawBody); }", "rawBody"],
  ["async $=>f($.user,$.rawBody)", "rawBody"],
  ["e=>{let{body:b,rawBody:r}=e;}", "rawBody"],
  ["(request) => { const { body, headers } = request }", "headers"],
  ["e=>f({headers:1})", ""],
  ["({ body: { headers, rows: { cookies } }, rawBody }) => 1", "rawBody"],
  ["({ body }) => { const rawBody = JSON.stringify(body); return { rawBody, headers: {} }; }", ""],
  ["async (request) => { const { headers } = await fetch(url); return other.request.rawBody; }", ""],
])("the handler %s takes %j", (source, takes) => {
  expect(signatureOf({ toString: () => source } as never).takes.join()).toBe(takes);
});
