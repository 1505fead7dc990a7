import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { haricot, type Launched, PASSWORD, projectWith, signInTo } from "./process.js";
import { addTagClass } from "./tag-class.js";

const on = (name: string) => TARGETS.filter((target) => target.name === name);
const ONE_SENTENCE = /^[^\n]+\.\n$/;

// The tests follow one installation through its life, in order.
describeOn(on("embedded"), "haricot start", (target) => {
  const cwd = projectWith("schema");
  let database: TestDatabase;
  let server: Launched;
  let admin: Awaited<ReturnType<typeof signInTo>>;
  let password: string;
  const start = (env = {}) => haricot(["start"], { cwd, env: { PORT: "0", ...database.env, ...env } });

  async function startAndSignIn() {
    server = start();
    while (!/Password +\S+\n/.test(server.seen.stdout)) await once(server.child.stdout, "data");
    const shown = /Password +(\S+)/.exec(server.seen.stdout)![1];
    expect(shown).toBe((password ??= shown));
    admin = await signInTo(server, password);
  }
  const addPerson = async (name: string) => (await admin.send("POST", "/api/persons", { name, surname: "Kept" })).body;
  const kept = async () => (await admin.get("/api/persons?filter[surname][eq]=Kept&limit=100")).body.data;

  beforeAll(async () => {
    database = await target.create();
    await startAndSignIn();
  }, 120_000);
  afterAll(() => database.drop());

  test("serves the sample and the pages, to the sign-in that it prints", async () => {
    expect((await admin.get("/api/items?count=true")).body.total).toBe(1000);
    for (const path of ["/", "/admin/items/3/show", "/admin/assets", "/admin/assets/3/show", "/graphql", "/api/docs"]) {
      expect(await admin.get(path)).toMatchObject({ status: 200, text: expect.stringContaining("/admin/assets/") });
    }
    expect((await admin.get("/admin/assets/..%2f..%2fharicot.js")).status).toBe(404);
  });

  test("a taken port gets one sentence", async () => {
    const { port } = new URL(admin.url);
    const { code, all } = await start({ PORT: port }).exit;
    expect([code, all]).toEqual([1, expect.stringMatching(ONE_SENTENCE)]);
    expect(all).toContain(`Port ${port} is already in use`);
  });

  test("a locked data folder gets one sentence", async () => {
    const { code, all } = await start().exit;
    expect([code, all]).toEqual([1, expect.stringMatching(ONE_SENTENCE)]);
    expect(all).toContain("in use by another Haricot process");
  });

  test("Ctrl-C closes cleanly, even twice, and the next start has the data and a class added meanwhile", async () => {
    const person = await addPerson("Before Ctrl-C");
    server.signalGroup("SIGINT");
    server.signalGroup("SIGINT");
    const { code, stdout } = await server.exit;
    // On a busy machine the second signal can come so late that it ends a process which has already closed.
    expect([code ?? 0, stdout]).toEqual([0, expect.stringMatching(/Stopped\.\n$/)]);

    addTagClass(cwd);
    await startAndSignIn();

    expect(server.seen.stdout).toContain("admin  (or supervisor, teller, user)");
    expect(await kept()).toEqual([person]);
    expect((await admin.send("POST", "/api/tags", { label: "new" })).status).toBe(201);
    const { body } = await admin.send("POST", "/graphql", { query: "{ tags { nodes { label } } }" });
    expect(body).toEqual({ data: { tags: { nodes: [{ label: "new" }] } } });
    expect((await admin.get("/api/meta")).body.resources).toContainEqual(expect.objectContaining({ name: "Tag" }));
  });

  test("after kill -9 amid writes, every acknowledged one is there", async () => {
    const acknowledged: unknown[] = [];
    const writes = Array.from({ length: 40 }, async (_, n) => {
      if (acknowledged.push(await addPerson(`Write ${n}`)) === 20) server.child.kill("SIGKILL");
    });
    await Promise.allSettled([...writes, server.exit]);
    await startAndSignIn();
    expect(acknowledged.length).toBeGreaterThanOrEqual(20);
    expect(await kept()).toEqual(expect.arrayContaining(acknowledged));
    server.child.kill();
    await server.exit;
  });
});

describeOn(on("postgres"), "several instances of haricot start", (target) => {
  const cwd = projectWith("schema");
  let database: TestDatabase;
  let servers: Launched[];
  let clients: Awaited<ReturnType<typeof signInTo>>[];

  beforeAll(async () => {
    database = await target.create();
    // As in a read-only container, nothing can be written there.
    writeFileSync(join(cwd, "node_modules"), "");
    const env = { PORT: "0", ADMIN_PASSWORD: PASSWORD, ...database.env };
    servers = [1, 2].map(() => haricot(["start"], { cwd, env }));
    clients = await Promise.all(servers.map((server) => signInTo(server)));
  });
  afterAll(async () => {
    for (const { child } of servers) child.kill();
    await Promise.all(servers.map(({ exit }) => exit));
    await database.drop();
  });

  test("share one administrator and its sessions, and pass a health check", async () => {
    const [first, second] = clients;
    const users = await fetch(`${second.url}/api/users`, { headers: first.headers });
    expect(await users.json()).toMatchObject({ data: [{ username: "admin" }] });
    for (const { url } of clients) expect((await fetch(`${url}/api/health?deep=true`)).status).toBe(200);
  });

  test("on SIGTERM one takes no new connection, and finishes the request under way", async () => {
    const { url, headers } = clients[0];
    const slow = request(`${url}/api/persons`, { method: "POST", headers: { ...headers, expect: "100-continue" } });
    await once(slow, "continue");
    servers[0].child.kill("SIGTERM");
    const accepts = () => {
      const socket = connect(Number(new URL(url).port), "127.0.0.1");
      const connected = once(socket, "connect").then(Boolean, () => false);
      return connected.finally(() => socket.destroy());
    };
    while (await accepts());

    const [response] = await once(slow.end(JSON.stringify({ name: "Last", surname: "One" })), "response");
    expect([response.resume().statusCode, response.headers.connection]).toEqual([201, "close"]);
    expect((await servers[0].exit).code).toBe(0);
    expect((await clients[1].get("/api/persons")).body.data).toMatchObject([{ name: "Last" }]);
  });
});
