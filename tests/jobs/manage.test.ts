import { beforeAll, beforeEach, expect, test } from "@jest/globals";
import { printSchema } from "graphql";
import { FEATURES } from "../../engine/features.js";
import { buildAppSchema } from "../../engine/graphql/schema/build-schema.js";
import { defineApp, Id, nobody, Resource } from "../../engine/index.js";
import { JOBS } from "../../engine/jobs/feature.js";
import { tidyJobs } from "../../engine/jobs/tidy.js";
import { openApiDocument } from "../../engine/rest/openapi/document.js";
import { answerChecker } from "../clients/openapi.js";
import { type Client, startApi, useApi } from "../support/api.js";
import { describeOn, describeOnInRelease, describeOnOneDriver, ONE_TARGET, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";
import { BASE, charge, managedApp, remind, world } from "./managed-app.js";

const DAY = 86_400_000;

const insertion = (name: string, state: string, payload = "null", nextAt: string | number = "null") =>
  `insert into haricot_job (name, state, payload, job_key, run_at, next_at, created_at, finished_at)
    values ('${name}', '${state}', ${payload}, 'ada@example.com', 1, ${nextAt}, 1, ${state === "failed" ? 2 : "null"})`;

describeOn(TARGETS, "managing jobs", (target) => {
  const api = useApi(target, managedApp);
  let woken: string[] = [];
  const lastId = async () => (await jobRows(api)).at(-1)!.id as string;
  const queue = async (job: any, payload?: any, options?: any) => {
    await contextOf(api).enqueue(job, payload, options);
    return lastId();
  };
  const inserted = (...row: Parameters<typeof insertion>) => api.run(insertion(...row)).then(lastId);
  async function failed(job = charge, payload: any = "x") {
    const id = await queue(job, payload);
    await runJobs(api);
    woken = [];
    return id;
  }
  const idsAt = async (query: string) => (await api.admin.get(`/api/-/jobs?${query}`)).body.data.map(({ id }) => id);

  beforeAll(() => {
    const secret = { name: "haricot.secret", retries: 0, delayMs: () => 0, timeoutMs: 1000, run() {} };
    Object.assign(api.runtime, {
      features: [...api.runtime.features, { jobs: () => [{ ...secret, hidesPayload: true }] }],
      waker: { committed: (jobs: any[]) => void woken.push(...jobs.map(({ name }) => name)) },
    });
  });
  beforeEach(async () => {
    await api.run("delete from haricot_job");
    Object.assign(world, { isBroken: true, ran: [] });
    woken = [];
  });

  test("lists them newest first, by state and name, a page at a time", async () => {
    const [one, two] = [await failed(charge), await failed(remind)];
    const later = new Date(Date.now() + DAY);
    const three = await queue(charge, 3, { runAt: later });

    const { body: first } = await api.admin.get("/api/-/jobs?limit=2");
    expect(first.data).toMatchObject([
      { id: three, name: "charge", state: "waiting", attempts: 0, nextAt: later.toISOString(), finishedAt: null },
      { id: two, state: "failed", attempts: 1, error: "The card was <b>declined</b>.", nextAt: null, declared: true },
    ]);
    const { body: second } = await api.admin.get(`/api/-/jobs?limit=2&after=${first.next}`);
    expect(second).toMatchObject({ data: [{ id: one }], next: null });
    expect(await idsAt("state=failed")).toEqual([two, one]);
    expect(await idsAt("state=failed&name=charge")).toEqual([one]);
    expect((await api.admin.get("/api/-/jobs/summary")).body).toMatchObject({
      counts: { waiting: 1, running: 0, done: 0, failed: 2 },
      names: expect.arrayContaining(["charge", "remind", "shop.nightly"]),
    });
    for (const query of ["state=broken", "limit=0", "limit=201", "after=x", "name=%00", "status=failed"])
      expect([query, (await api.admin.get(`/api/-/jobs?${query}`)).status]).toEqual([query, 400]);
  });

  test("shows a payload, unless its feature hides it or is unknown to this version", async () => {
    const own = await queue(charge, { at: new Date(0), text: "ü😀".repeat(20_000) }, { key: "k" });
    expect((await api.admin.get(`/api/-/jobs/${own}`)).body).toMatchObject({
      key: "k",
      payload: { at: { $date: "1970-01-01T00:00:00.000Z" }, text: "ü😀".repeat(20_000) },
      payloadHidden: false,
    });
    const shown = async (name: string) =>
      (await api.admin.get(`/api/-/jobs/${await inserted(name, "failed", `'"token"'`)}`)).body;
    expect(await shown("haricot.secret")).toMatchObject({
      declared: true,
      payload: null,
      key: null,
      payloadHidden: true,
    });
    expect(await shown("haricot.later")).toMatchObject({ declared: false, payload: null, payloadHidden: true });
    expect(await shown("retired")).toMatchObject({ declared: false, payload: "token", payloadHidden: false });
    for (const id of ["0", "x", "9".repeat(30)]) expect((await api.admin.get(`/api/-/jobs/${id}`)).status).toBe(404);
  });

  test("of retries at once, one queues the job with all its retries, and wakes the worker", async () => {
    const id = await failed();
    const answers = await Promise.all([1, 2, 3].map(() => api.admin.post(`/api/-/jobs/${id}/retry`)));
    expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([200, 409, 409]);
    expect(answers.find(({ status }) => status === 200)!.body).toMatchObject({
      id,
      state: "waiting",
      finishedAt: null,
    });
    expect(await jobRows(api)).toMatchObject([{ attempts: 1, failures: 0 }]);
    expect(woken).toEqual(["charge"]);
    world.isBroken = false;
    expect(await runJobs(api)).toMatchObject([{ id, state: "done", attempt: 2 }]);
    expect((await api.admin.post(`/api/-/jobs/${id}/retry`)).body.detail).toMatch(/^This job is done\./);
  });

  test("a repeat with the same Idempotency-Key does not retry a job that has failed again", async () => {
    const id = await failed();
    const retry = () => api.admin.post(`/api/-/jobs/${id}/retry`, undefined, { "idempotency-key": `retry ${id}` });
    const first = await retry();
    expect(woken).toEqual(["charge"]);
    await runJobs(api);
    expect(await retry()).toMatchObject({ status: 200, body: first.body });
    expect(await jobRows(api)).toMatchObject([{ state: "failed", attempts: 2 }]);
  });

  test("retries all that have failed, or those of one name, and none that this version cannot run", async () => {
    const [one, two, three] = [await failed(charge), await failed(charge), await failed(remind)];
    const retired = await inserted("retired", "failed");
    const answers = await Promise.all([1, 2].map(() => api.admin.post("/api/-/jobs/retry", { name: "charge" })));
    expect(answers[0].body.retried + answers[1].body.retried).toBe(2);
    expect(await idsAt("state=waiting")).toEqual([two, one]);
    expect([...new Set(woken)]).toEqual(["charge"]);

    expect((await api.admin.post("/api/-/jobs/retry?name=charge")).status).toBe(400);
    expect((await api.admin.post("/api/-/jobs/retry", { nmae: "charge" })).status).toBe(422);
    expect((await api.admin.post("/api/-/jobs/retry", { name: "chrage" })).body.detail).toMatch(/mean "charge"/);
    expect((await api.admin.post(`/api/-/jobs/${retired}/retry`)).body.detail).toMatch(/has no job "retired"/);
    expect(await idsAt("state=failed")).toEqual([retired, three]);
    expect((await api.admin.post("/api/-/jobs/retry")).body).toEqual({ retried: 1 });
    expect(await idsAt("state=failed")).toEqual([retired]);
  });

  test("counts up to a limit, and retries more jobs than one statement takes", async () => {
    const digits = `(${Array.from({ length: 11 }, (_, n) => `select ${n} as n`).join(" union all ")})`;
    const fill = (state: string, where: string) =>
      api.run(`insert into haricot_job (name, state, run_at, created_at, finished_at)
        select 'charge', '${state}', 1, 1, a.n from ${digits} a, ${digits} b, ${digits} c, ${digits} d where ${where}`);
    await fill("failed", "d.n < 2");
    await fill("done", "d.n < 8");
    expect((await api.admin.post("/api/-/jobs/retry")).body).toEqual({ retried: 2_662 });
    expect((await api.admin.get("/api/-/jobs/summary")).body).toMatchObject({
      counts: { waiting: 2_662, running: 0, done: 10_000, failed: 0 },
      countLimit: 10_000,
    });
  });

  test("runs a waiting job now", async () => {
    const id = await queue(charge, "later", { runAt: new Date(Date.now() + DAY) });
    expect(await runJobs(api)).toEqual([]);
    woken = [];
    expect((await api.admin.post(`/api/-/jobs/${id}/run`)).status).toBe(200);
    expect(woken).toEqual(["charge"]);
    await runJobs(api);
    expect(world.ran).toEqual(["later"]);
    expect((await api.admin.post(`/api/-/jobs/${id}/run`)).body.detail).toMatch(/^This job has failed\./);
  });

  test("deletes a job, unless a worker holds it", async () => {
    const ended = await failed();
    const held = await inserted("charge", "running", "null", Date.now() + DAY);
    const ids = [held, await inserted("retired", "running", "null", 1), ended, await queue(charge)];
    const statuses: number[] = [];
    for (const id of [...ids, ids[3]]) statuses.push((await api.admin.delete(`/api/-/jobs/${id}`)).status);
    expect(statuses).toEqual([409, 204, 204, 204, 404]);
    expect(await idsAt("")).toEqual([held]);
  });

  test("runs a schedule once for requests at once, keeps its next time, and keeps its last run for good", async () => {
    const schedules = async () => (await api.admin.get("/api/-/schedules")).body.data;
    const run = () => api.admin.post("/api/-/schedules/shop.nightly/run");
    const nextAt = expect.stringMatching(/-12-31T17:00:00\.000Z$/);
    const listed = { name: "shop.nightly", expression: "0 2 1 1 *", timeZone: "Asia/Tokyo", nextAt };
    expect(await schedules()).toEqual([{ ...listed, lastRun: null }]);

    const ids = (await Promise.all([run(), run(), run()])).map(({ body }) => body.id);
    expect(ids).toEqual(Array(3).fill(await lastId()));
    expect(woken).toContain("shop.nightly");
    expect(await schedules()).toMatchObject([{ lastRun: { id: ids[0], state: "waiting" } }]);
    expect(await runJobs(api)).toMatchObject([{ id: ids[0], state: "done" }]);

    const { id } = (await run()).body;
    await runJobs(api);
    await api.run("update haricot_job set finished_at = 1");
    await tidyJobs(api.runtime, []);
    expect(await idsAt("")).toEqual([id]);
    expect(await schedules()).toMatchObject([{ ...listed, lastRun: { id, state: "done" } }]);
    expect((await api.admin.post("/api/-/schedules/charge/run")).status).toBe(404);
  });

  const REQUESTS = (id: string) =>
    [
      "GET /jobs",
      "GET /jobs/summary",
      `GET /jobs/${id}`,
      "GET /schedules",
      `POST /jobs/${id}/retry`,
      `POST /jobs/${id}/run`,
      "POST /jobs/retry",
      "POST /schedules/shop.nightly/run",
      `DELETE /jobs/${id}`,
    ].map((line) => line.replace(" ", " /api/-").split(" ") as [string, string]);

  const OPERATIONS = (id: string) => [
    `{ r: haricot_jobs(state: "failed", name: null, limit: 1) { data { id state } next } }`,
    "{ r: jobSummary { counts { failed } } }",
    `{ r: haricot_job(id: ${id}) { payload error } }`,
    "{ r: schedules { name lastRun { id } } }",
    `mutation { r: retryJob(id: ${id}) { state } }`,
    `mutation { r: runJob(id: ${id}) { state } }`,
    "mutation { r: retryFailedJobs }",
    `mutation { r: runSchedule(name: "shop.nightly") { name } }`,
    `mutation { r: haricot_deleteJob(id: ${id}) }`,
  ];

  test("both APIs are for administrators, and a read-only token only reads", async () => {
    const id = await failed();
    const { token } = (await api.admin.post("/api/auth/tokens", { name: "monitor", readOnly: true })).body;
    async function codesOf(client: Client) {
      const rest = await Promise.all(REQUESTS(id).map(async (one) => (await client.send(...one)).body.code));
      const graphql = await Promise.all(OPERATIONS(id).map((one) => client.graphql(one)));
      expect(graphql.map(({ errors }) => errors?.[0].extensions.code)).toEqual(rest);
      return rest;
    }
    const user = await api.addUser("ada", "USER");
    expect(await codesOf(api.guest)).toEqual(Array(9).fill("UNAUTHENTICATED"));
    expect(await codesOf(user)).toEqual(Array(9).fill("FORBIDDEN"));
    const reader = api.client({ authorization: `Bearer ${token}` });
    expect(await codesOf(reader)).toEqual([...Array(4).fill(undefined), ...Array(5).fill("FORBIDDEN")]);
    expect((await reader.post("/api/-/query/-/jobs", { state: "failed" })).body.data).toMatchObject([{ id }]);
    expect(await jobRows(api)).toMatchObject([{ id, state: "failed" }]);
    expect((await user.get("/api/meta")).body.adminPages).toBeUndefined();
    expect((await api.admin.get("/api/meta")).body.adminPages).toContain("jobs");
  });

  test("GraphQL has each operation, and leaves its own names to a resource called Job", async () => {
    const id = await failed(charge, { order: 7 });
    const results: unknown[] = [];
    for (const operation of OPERATIONS(id)) results.push((await api.admin.graphql(operation)).data.r);
    expect(results).toEqual([
      { data: [{ id, state: "failed" }], next: null },
      { counts: { failed: 1 } },
      { payload: { order: 7 }, error: "The card was <b>declined</b>." },
      [{ name: "shop.nightly", lastRun: null }],
      { state: "waiting" },
      { state: "waiting" },
      0,
      { name: "shop.nightly" },
      true,
    ]);
    const own = (await api.admin.post("/api/jobs", { title: "Baker" })).body;
    expect((await api.admin.graphql(`{ job(id: ${own.id}) { title } }`)).data).toEqual({ job: { title: "Baker" } });
  });

  test("every response is as the OpenAPI document describes it", async () => {
    const check = answerChecker((await api.guest.get("/api/openapi.json")).body);
    for (const [method, path] of [...REQUESTS(await failed()), ["GET", "/api/-/schedules"]]) {
      const { status, headers, text } = await api.admin.send(method, path);
      const response = { status, url: `http://localhost${path}`, headers: new Headers(headers) } as Response;
      const { operation, fault } = check(method, response, text);
      expect([status < 300, operation?.operationId, fault]).toEqual([
        true,
        expect.stringMatching(/^haricot_/),
        undefined,
      ]);
    }
  });
});

test("only an application with jobs or webhooks has them in its schema and its OpenAPI document", async () => {
  const described = async (more: object, features = FEATURES) => {
    const app = defineApp({ ...BASE, ...more });
    return printSchema(await buildAppSchema(app, features)) + JSON.stringify(await openApiDocument(app, features));
  };
  const others = FEATURES.filter((feature) => feature !== JOBS);
  expect(await described({})).toBe(await described({}, others));
  for (const more of [{ jobs: [charge] }, { webhooks: true }])
    expect(await described(more)).toMatch(/\n {2}jobs\(state: [^]*"\/-\/jobs"/);
});

describeOnOneDriver(ONE_TARGET, "an application that declares no jobs", (target) => {
  const api = useApi(target, defineApp(BASE));

  test("is offered the page once it has a job, unless a URL rule closes the list", async () => {
    const isOffered = async () => ((await api.admin.get("/api/meta")).body.adminPages ?? []).includes("jobs");
    expect(await isOffered()).toBe(false);
    expect((await api.admin.get("/api/-/schedules")).body).toEqual({ data: [] });
    await api.run(insertion("haricot.mail", "failed"));
    expect(await isOffered()).toBe(true);
    expect((await api.admin.get("/api/-/jobs")).body.data).toMatchObject([{ name: "haricot.mail" }]);

    const urlRules = [{ pattern: "/api/-/jobs/**", access: nobody }];
    const closed = await startApi(api.database, defineApp({ ...BASE, urlRules }));
    const admin = closed.client(api.admin.headers);
    const [meta, list] = await Promise.all([admin.get("/api/meta"), admin.get("/api/-/jobs")]).finally(closed.stop);
    expect([(meta.body.adminPages ?? []).includes("jobs"), list.status]).toEqual([false, 403]);
  });
});

describeOnInRelease(ONE_TARGET, "an application with no accounts", (target) => {
  @Resource({ access: {} })
  class Tag {
    @Id() id!: number;
  }
  const api = useApi(target, defineApp({ resources: [Tag], jobs: [charge] }));

  test("shows its jobs to nobody, and does not ask to sign in", async () => {
    const { status, body } = await api.guest.get("/api/-/jobs");
    expect([status, body.detail]).toEqual([403, expect.stringMatching(/this application has no accounts/)]);
  });
});
