import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { connect as dial } from "node:net";
import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from "@jest/globals";
import { raw } from "../../engine/db/sql.js";
import { runExchange } from "../../engine/host/lambda/exchange-function.js";
import { loggedPath } from "../../engine/http/secret-paths.js";
import { appFunction, graphqlFunction, restFunction } from "../../engine/lambda.js";
import { jsonLog } from "../../engine/log.js";
import { answerOf, HTTP_API } from "../host/events.js";
import { changes, closeSockets, connect } from "../live/support.js";
import { describeOnOneDriver, targetsNamed } from "../support/databases.js";
import { startServer } from "../support/server.js";
import { app, Boom, hook, told, until, useServer } from "./app.js";

const ADMIN = { id: 1, username: "admin", roles: ["ADMIN"] };
const create = (text: string) => ({ query: `mutation { createNote(data: { text: "${text}" }) { id } }` });
const messages = () => told.map(([error]) => error.message);

test.each([
  ["/api/files/abc/cv.pdf", "/api/files/***/cv.pdf"],
  ["//api//reset/abc", "//api//reset/***"],
  ["/api/-/query/reset/abc/check", "/api/-/query/reset/***/check"],
  ["/api/notes/7", "/api/notes/7"],
  [`/${"x".repeat(5_000)}`, `/${"x".repeat(999)}`],
])("a logged path is short and holds no secret: %#", (path, shown) => expect(loggedPath(app.routes, path)).toBe(shown));

describeOnOneDriver(targetsNamed("postgres", "mysql"), "logs and onError", (target) => {
  const site = useServer(target);
  const run = (text: string) => site.server.runtime.db.execute(raw(text as "sql"));
  afterEach(async () => {
    await closeSockets();
    await run("delete from sign");
  });

  test("a request is one line, with the response's id and without its query or token", async () => {
    const { id } = await site.send("/api/notes?q=confidential");
    const time = expect.any(String);
    const known = { method: "GET", path: "/api/notes", status: 200, address: "127.0.0.1", statements: 1, user: 1 };
    expect(site.lines()).toEqual([{ time, level: "info", message: "request", id, ms: expect.any(Number), ...known }]);
    expect(id).toMatch(/^[\da-f-]{36}$/);
  });

  test.each([
    ["a route", "/api/boom", undefined, 500, "route"],
    ["a hook on REST", "/api/notes", { text: "before" }, 500, "before"],
    ["a hook on GraphQL", "/graphql", create("before"), 200, "before"],
    ["afterCommit on REST", "/api/notes", { text: "after" }, 201, "after"],
    ["afterCommit on GraphQL", "/graphql", create("after"), 200, "after"],
  ])("a fault in %s is logged and reported once, with its request", async (_, path, body, status, message) => {
    for (const headers of [{}, { "idempotency-key": `${path} ${message}` }]) {
      site.server.logged.length = told.length = 0;
      const answer = await site.send(path, body, headers);
      const request = { id: answer.id, method: body ? "POST" : "GET", path };
      expect(answer.status).toBe(status);
      expect(told).toEqual([[new Boom(message), { ...request, user: ADMIN }]]);
      expect(told[0][0]).toBeInstanceOf(Boom);
      expect(site.lines()).toMatchObject([
        { ...request, level: "error", user: 1, error: expect.stringContaining(message) },
        { message: "request" },
      ]);
    }
  });

  test("what is the caller's fault is not reported", async () => {
    await site.send("/api/notes", { text: "refused" });
    await site.send("/api/notes", {});
    await site.send("/graphql", create("refused"));
    await site.send("/graphql", { query: "{ nothing }" });
    await site.send("/api/nothing");
    const { id } = await site.send("/api/auth/login", { username: "admin", password: "not the password" });
    expect(told).toEqual([]);
    expect(site.lines().filter(({ message }) => message !== "request")).toMatchObject([
      { message: "A sign-in failed.", id, path: "/api/auth/login" },
    ]);
  });

  test.each(["odd", "internal", "bad-header"])("every 500 is reported once: %s", async (name) => {
    const { status, id, line } = await site.send(`/api/${name}`);
    expect([status, line.status, told.map(([, request]) => request.id)]).toEqual([500, 500, [id]]);
  });

  test("a secret in a path reaches neither", async () => {
    await site.send("/api/reset/s3cret/check");
    expect(told[0][1].path).toBe("/api/reset/***/check");
    expect(site.server.logged.join()).not.toContain("s3cret");
  });

  test("an onError that throws or hangs changes no response", async () => {
    const { text } = await site.send("/api/boom");
    let release = () => {};
    hook.after = () => new Promise<void>((resolve) => (release = resolve));
    expect((await site.send("/api/boom")).text).toBe(text);
    release();
    hook.after = () => Promise.reject(new Error("no tracker"));
    const failed = await site.send("/api/boom");
    expect(failed.text).toBe(text);
    expect(site.lines().find(({ message }) => message === "onError has failed.")).toMatchObject({ id: failed.id });
  });

  test("each failed attempt at a job is reported, and the last one says so", async () => {
    await site.send("/api/chore?fail=always");
    await until(() => site.lines().some(({ level }) => level === "error"));
    const { id } = told[0][1];
    expect(told).toEqual(
      [1, 2].map((attempt) => [
        new Boom("chore"),
        { id, job: { id, name: "chore", attempt, isLastAttempt: attempt === 2 } },
      ]),
    );
    expect(site.lines().at(-1)).toMatchObject({ job: "chore", id, attempt: 2 });
    await site.send("/api/chore?fail=for good");
    expect((await until(() => told[2]))[1].job).toMatchObject({ attempt: 1, isLastAttempt: true });
  });

  test("a subscription's fault carries the socket's request and user", async () => {
    const url = `${site.server.url.replace("http", "ws")}/graphql`;
    const events = (await connect(url, { authorization: site.headers.authorization })).subscribe(
      changes("sign", "record { shown }"),
    );
    await site.send("/graphql", { query: 'mutation { createSign(data: { text: "cursed" }) { id } }' });
    expect(JSON.stringify(await events.take())).toContain("INTERNAL");
    const { id } = site.lines().find(({ status }) => status === 101);
    expect(told).toEqual([[new Boom("computed"), { id, method: "GET", path: "/graphql", user: ADMIN }]]);
    expect(site.lines().find(({ level }) => level === "error")).toMatchObject({ id, user: 1 });
  });

  test("an export's fault carries its request, in a stream and in the exchange function", async () => {
    await run("insert into sign (text) values ('cursed')");
    const path = "/api/signs/export";
    await site.send(`${path}?fields=shown`).catch(() => undefined);
    const line = await until(() => site.lines().find(({ message }) => message === "request"));
    expect(line.status === 500 || line.incomplete === "failed").toBe(true);
    expect(told).toEqual([[new Boom("computed"), { id: line.id, method: "GET", path, user: ADMIN }]]);

    const lines: string[] = [];
    const request = { id: "from-rest", method: "GET", path };
    const task = { kind: "export", query: "fields=shown" } as const;
    const job = {
      key: `tmp/${line.id.replaceAll("-", "")}`,
      resource: "signs",
      caller: { user: ADMIN },
      task,
      request,
    };
    await runExchange(
      app,
      site.database.env,
      jsonLog((text) => lines.push(text)),
      job,
    );
    expect(told[1]).toEqual([new Boom("computed"), { ...request, user: ADMIN }]);
    expect(lines.map((text) => JSON.parse(text))).toMatchObject([
      { ...request, level: "error", user: 1 },
      { ...request, message: "job", user: 1 },
    ]);
  });

  test("a response that its client abandons is logged as such, and is no fault", async () => {
    const [response] = (await once(get(`${site.server.url}/api/large`), "response")) as [IncomingMessage];
    response.destroy();
    expect(await until(() => site.lines()[0])).toMatchObject({ status: 200, incomplete: "abandoned" });
    expect(told).toEqual([]);
  });

  test.each([
    ["GET /elsewhere HTTP/1.1\r\nHost: x\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n", 404, "/elsewhere"],
    [`GET / HTTP/1.1\r\nHost: x\r\nCookie: ${"x".repeat(140_000)}\r\n\r\n`, 431, ""],
    ["no HTTP\r\n\r\n", 400, ""],
  ])("what is refused before the handler is logged: %#", async (text, status, path) => {
    const socket = dial(Number(new URL(site.server.url).port), "127.0.0.1").on("error", () => {});
    socket.resume().write(text);
    expect(await until(() => site.lines()[0])).toMatchObject({
      message: "request",
      status,
      path,
      address: "127.0.0.1",
    });
    socket.destroy();
  });

  test("a deadline is reported, the SQL log names the request, and a variable turns requests' lines off", async () => {
    const env = { LOG_REQUESTS: "false", DB_LOG_SQL: "true", REQUEST_TIMEOUT_SECONDS: "0.1", JOB_CONCURRENCY: "0" };
    const other = await startServer(site.database, app, env);
    try {
      const listed = await fetch(`${other.url}/api/notes`);
      expect(JSON.parse(other.logged.at(-1)!)).toMatchObject({
        message: "sql",
        id: listed.headers.get("x-request-id"),
      });
      told.length = 0;
      expect((await fetch(`${other.url}/api/hang`)).status).toBe(503);
      expect(messages()).toEqual([expect.stringContaining("time limit")]);
      expect(other.logged.join()).not.toContain('"message":"request"');
    } finally {
      await other.stop();
    }
  });

  describe("on Lambda", () => {
    const [rest, graphql] = [restFunction(app), graphqlFunction(app)];
    const own = appFunction(app, () => Promise.reject(new Boom("own")));
    const context = { awsRequestId: "from-lambda", getRemainingTimeInMillis: () => 30_000 };
    const lines: any[] = [];
    beforeAll(() => {
      Object.assign(process.env, site.database.env, { SESSION_CACHE_SECONDS: "300" });
      jest.spyOn(process.stdout, "write").mockImplementation((line) => lines.push(JSON.parse(String(line))) > 0);
    });
    afterAll(async () => {
      jest.restoreAllMocks();
      await Promise.all([rest.close(), graphql.close(), own.close()]);
    });

    test("a line has the same fields as on the Node server", async () => {
      await rest(HTTP_API.event({ url: "/api/notes", headers: site.headers }), context);
      expect(Object.keys(lines.at(-1))).toEqual(Object.keys((await site.send("/api/notes")).line));
    });

    test.each([
      ["/api/notes", rest, { text: "before" }],
      ["/graphql", graphql, create("before")],
    ])("%s responds once onError has finished", async (url, handler, body) => {
      let hasFinished = false;
      hook.after = () => site.send("/api/health").then(() => (hasFinished = true));
      await handler(HTTP_API.event({ method: "POST", url, body, headers: site.headers }), context);
      const request = { id: "from-lambda", method: "POST", path: url };
      expect([hasFinished, told]).toEqual([true, [[new Boom("before"), { ...request, user: ADMIN }]]]);
      expect(lines.at(-2)).toMatchObject({ ...request, level: "error", user: 1 });
    });

    test("an onError that hangs does not outlast the function's time", async () => {
      let release = () => {};
      hook.after = () => new Promise<void>((resolve) => (release = resolve));
      const result = await rest(HTTP_API.event({ url: "/api/boom" }), { getRemainingTimeInMillis: () => 400 });
      release();
      expect(answerOf(HTTP_API, result).body.code).toBe("INTERNAL");
    });

    test("a function of the application's own reports what it throws", async () => {
      await expect(own({}, context)).rejects.toThrow("own");
      expect(told).toMatchObject([[new Boom("own"), { id: "from-lambda", method: "INVOKE" }]]);
    });
  });
});
