import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "@jest/globals";
import { Webhook } from "standardwebhooks";
import { raw } from "../../engine/db/sql.js";
import { defineApp, defineJob } from "../../engine/index.js";
import { Worker } from "../../engine/jobs/worker.js";
import { systemContext } from "../../engine/records/context.js";
import { tidy } from "../../engine/webhooks/send/job.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";
import { HOOKS, Item, Role, useEndpoints, User, WITH_ACCOUNTS } from "./app.js";
import { type Received, useReceiver } from "./receiver.js";

const [SECOND, MINUTE, HOUR] = [1_000, 60_000, 3_600_000];

const reported: unknown[] = [];
let onChore = () => {};
const chore = defineJob({ name: "chore", run: () => onChore() });
const app = defineApp({
  resources: [Item, User, Role],
  jobs: [chore],
  onError: (error) => void reported.push(error),
  ...WITH_ACCOUNTS,
});

const verifies = (secret: string, { text, headers }: Received): boolean => {
  try {
    return new Webhook(secret).verify(text, headers) !== undefined;
  } catch {
    return false;
  }
};

describeOn(TARGETS, "delivery", (target) => {
  const receiver = useReceiver();
  const api = useApi(target, app, { WEBHOOK_ALLOWED_HOSTS: "127.0.0.1" });
  const listen = useEndpoints(api, receiver);
  const write = (name = "żółć 🫘") => api.records.create(Item, { name });
  const answer = (status: number, headers = {}, body = "") =>
    (receiver.respond = (response) => response.writeHead(status, headers).end(body));
  const names = () => receiver.received.map(({ body }): string => body.data.name);
  const waitOf = ({ nextAttemptAt }: any) => Date.parse(nextAttemptAt) - Date.now();

  test("the library verifies a message with its endpoint's secret, and with no other", async () => {
    const [one, other] = [await listen(["items.create"], { url: `${receiver.url}/in?a=1` }), await listen(["users.*"])];
    await write();
    answer(202, {}, "Thanks");
    await runJobs(api);
    const [message] = receiver.received as [Received];
    expect([verifies(one.secret, message), verifies(other.secret, message)]).toEqual([true, false]);
    expect(message).toMatchObject({ path: "/in?a=1", headers: { "content-type": "application/json" } });
    expect(await one.last()).toMatchObject({
      messageId: message.headers["webhook-id"],
      state: "delivered",
      body: message.text,
      attempts: [{ status: 202, error: null, response: "Thanks", durationMs: expect.any(Number) }],
    });
  });

  test("ten attempts follow the specification's waits, and then the endpoint is switched off", async () => {
    const endpoint = await listen(["items.create"]);
    await write("first");
    answer(500, {}, "x".repeat(100_000));
    let aheadMs = 0;
    for (const waitMs of [
      5 * SECOND,
      5 * MINUTE,
      30 * MINUTE,
      ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR),
    ]) {
      await runJobs(api, { aheadMs });
      const next = waitOf((await endpoint.deliveries())[0]);
      expect(next - aheadMs).toBeGreaterThan(waitMs - 4 * SECOND);
      expect(next - aheadMs).toBeLessThanOrEqual(waitMs * 1.1 + 100);
      aheadMs = next + 100;
    }
    await runJobs(api, { aheadMs });
    expect(new Set(receiver.received.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
    expect(receiver.received.filter((message) => verifies(endpoint.secret, message))).toHaveLength(10);
    const failed = await endpoint.last();
    expect(failed).toMatchObject({ state: "failed", attemptCount: 10, error: "The response had the status 500." });
    expect(failed.attempts[0].response).toHaveLength(1_024);
    expect(await endpoint.read()).toMatchObject({
      enabled: false,
      disabledReason: expect.stringContaining("three days"),
    });
    expect(api.logged.findLast((line) => line.includes("switched off"))).toContain("three days");

    answer(200);
    await api.admin.patch(endpoint.path, { enabled: true });
    expect((await api.admin.post(`${endpoint.path}/replay`)).body).toEqual({ count: 1 });
    await runJobs(api);
    expect(await endpoint.read()).toMatchObject({ failingSince: null, counts: { pending: 0, failed: 0 } });
    expect(await endpoint.last()).toMatchObject({ state: "delivered", attemptCount: 11, messageId: failed.messageId });
  });

  test("a 410 switches it off, and what happens meanwhile is sent when it is on again", async () => {
    const endpoint = await listen(["items.create"]);
    answer(410);
    for (const name of ["refused", "meanwhile"]) {
      await write(name);
      await runJobs(api, { aheadMs: HOUR });
    }
    expect(await endpoint.read()).toMatchObject({
      enabled: false,
      disabledReason: "It answered 410 Gone.",
      counts: { pending: 2 },
    });
    expect(String(reported.at(-1))).toMatch(
      `The webhook ${endpoint.id}, at 127.0.0.1:${receiver.port}, has been switched off`,
    );
    expect(await endpoint.last()).toMatchObject({ state: "pending", attemptCount: 0, nextAttemptAt: null });
    answer(200);
    expect((await api.admin.post(`${endpoint.path}/test`)).body).toMatchObject({
      type: "webhook.test",
      state: "delivered",
    });
    expect(verifies(endpoint.secret, receiver.received.pop()!)).toBe(true);
    await api.admin.patch(endpoint.path, { enabled: true });
    await runJobs(api);
    expect(names().toSorted()).toEqual(["meanwhile", "refused", "refused"]);
  });

  test("Retry-After holds back the message, and on a 429 the whole endpoint", async () => {
    const endpoint = await listen(["items.create"]);
    answer(429, { "retry-after": "600" });
    await write("first");
    await runJobs(api);
    answer(200);
    await write("second");
    await runJobs(api, { aheadMs: 9 * MINUTE });
    expect(names()).toEqual(["first"]);
    expect((await endpoint.deliveries()).map((one) => Math.round(waitOf(one) / MINUTE))).toEqual([10, 10]);
    await runJobs(api, { aheadMs: 11 * MINUTE });
    expect(names()).toHaveLength(3);
  });

  test("a redirect is a failure, and is not followed", async () => {
    const endpoint = await listen(["items.create"]);
    answer(307, { location: `${receiver.url}/elsewhere` });
    await write();
    await runJobs(api);
    expect(receiver.received.map(({ path }) => path)).toEqual(["/"]);
    expect(await endpoint.last()).toMatchObject({ state: "pending", error: expect.stringContaining("not followed") });
  });

  test("a hanging endpoint with a backlog holds up neither another one nor a job, on a worker with one place", async () => {
    const hanging: ServerResponse[] = [];
    receiver.respond = (response, { path }) => (path === "/slow" ? hanging.push(response) : response.end());
    const slow = await listen(["items.create"], { url: `${receiver.url}/slow` });
    for (let count = 0; count < 30; count++) await write();
    const worker = new Worker(api.runtime, { concurrency: 1, patienceMs: Infinity });
    const working = worker.work();
    try {
      await receiver.reached(8);
      await listen(["items.create"], { url: `${receiver.url}/quick` });
      await write();
      await contextOf(api).enqueue(chore);
      const ran = new Promise<void>((resolve) => (onChore = resolve));
      worker.wake([{ name: "chore" }, { name: "haricot.webhook" }]);
      await Promise.all([ran, receiver.reached(9)]);
      expect([receiver.received[8]!.path, hanging.length]).toEqual(["/quick", 8]);
    } finally {
      await worker.stop(0);
      await working;
    }
    // A server that stops uses up no attempt, and the next one goes on.
    expect((await slow.deliveries()).filter(({ attemptCount }) => attemptCount > 0)).toEqual([]);
    answer(200);
    await Promise.all([runJobs(api), runJobs(api)]);
    expect((await slow.deliveries()).map(({ state, attemptCount }) => `${state} ${attemptCount}`)).toEqual(
      Array(31).fill("delivered 1"),
    );
    expect(receiver.received.filter(({ path }) => path === "/slow")).toHaveLength(8 + 31);
  });

  test("after a rotation both secrets sign, until the overlap is over", async () => {
    const endpoint = await listen(["items.create"]);
    const secrets = [endpoint.secret];
    async function rotate(body?: object) {
      secrets.push((await api.admin.post(`${endpoint.path}/rotate-secret`, body)).body.secret);
      await write();
      await runJobs(api);
      return secrets.map((secret) => verifies(secret, receiver.received.at(-1)!));
    }
    expect(await rotate()).toEqual([true, true]);
    expect(Math.round((Date.parse((await endpoint.read()).overlapUntil) - Date.now()) / HOUR)).toBe(24);
    expect(await rotate({ overlapSeconds: 60 })).toEqual([true, true, true]);
    expect(await rotate({ overlapSeconds: 0 })).toEqual([false, false, false, true]);
    expect((await endpoint.read()).overlapUntil).toBeNull();
  });

  test("secrets and credentials reach the receiver, and appear nowhere else", async () => {
    const url = `http://ada:hush%40word@127.0.0.1:${receiver.port}/in?shop=1&api_key=hushkey`;
    const keyed = (key: string, path: string, body?: object) => api.admin.post(path, body, { "idempotency-key": key });
    const { body: made } = await keyed("create", HOOKS, { url, events: ["*"] });
    const path = `${HOOKS}/${made.id}`;
    const { body: rotated } = await keyed("rotate", `${path}/rotate-secret`);
    expect([made.secret, rotated.secret]).toEqual(Array(2).fill(expect.stringMatching(/^whsec_[\w+/]{43}=$/)));
    expect(made.url).toBe(`http://***@127.0.0.1:${receiver.port}/in?shop=1&api_key=***`);
    await api.admin.patch(path, { url: made.url.replace("/in", "/moved") });
    const elsewhere = await api.admin.patch(path, { url: made.url.replace(`:${receiver.port}`, ":1") });
    expect(elsewhere.body.errors.url).toMatch(/Give them in full/);

    receiver.respond = (response, { path: asked, headers }) =>
      response.writeHead(404).end(`${asked} ${headers.authorization} ${rotated.secret}`);
    await write();
    await runJobs(api);
    const basic = Buffer.from("ada:hush@word").toString("base64");
    expect(receiver.received).toMatchObject([
      { path: "/moved?shop=1&api_key=hushkey", headers: { authorization: `Basic ${basic}` } },
    ]);
    const repeats = [
      await keyed("create", HOOKS, { url, events: ["*"] }),
      await keyed("rotate", `${path}/rotate-secret`),
    ];
    expect(repeats.map(({ status, body }) => [status, body.id])).toEqual([
      [201, made.id],
      [200, made.id],
    ]);
    const [{ id }] = (await api.admin.get(`${path}/deliveries`)).body.data;
    const seen = JSON.stringify([
      repeats,
      elsewhere,
      await api.admin.get(HOOKS),
      await api.admin.get(`${path}/deliveries/${id}`),
      await api.admin.post(`${path}/test`),
      await api.run("select answer from haricot_answer"),
      await jobRows(api),
      api.logged,
    ]);
    expect(seen).toContain("/moved?shop=1&api_key=*** Basic *** ***");
    for (const secret of ["whsec_", "hush", basic]) expect(seen).not.toContain(secret);
  });

  test("one message or a range is replayed, and others are discarded", async () => {
    const endpoint = await listen(["items.create"]);
    for (const name of ["a", "b", "c"]) await write(name);
    await runJobs(api);
    const [a, b, c] = await endpoint.deliveries();
    for (const [day, { id }] of [a, b, c].entries())
      await api.run(`update haricot_webhook_delivery set created_at = ${Date.UTC(2026, 0, day + 1)} where id = ${id}`);
    receiver.received = [];
    expect((await api.admin.post(`${endpoint.path}/replay`, {})).body).toEqual({ count: 0 });
    await api.admin.post(`${endpoint.path}/replay`, { from: "2026-01-02T00:00:00Z", to: "2026-01-03T00:00:00Z" });
    await runJobs(api);
    expect((await api.admin.post(`${endpoint.path}/deliveries/${a.id}/replay`)).body.state).toBe("pending");
    await runJobs(api);
    expect(receiver.received.map(({ headers }) => headers["webhook-id"])).toEqual([b.messageId, a.messageId]);

    await write("unwanted");
    expect((await api.admin.post(`${endpoint.path}/discard`, {})).status).toBe(422);
    expect((await api.admin.post(`${endpoint.path}/discard`, { state: "pending" })).body).toEqual({ count: 1 });
    const { body: page } = await api.admin.get(`${endpoint.path}/deliveries?limit=2`);
    expect([page.data.length, (await endpoint.deliveries(`after=${page.next}`))[0].id]).toEqual([2, a.id]);
    expect(await endpoint.deliveries(`state=delivered&type=items.create&recordId=${c.recordId}`)).toHaveLength(1);
  });

  test("old deliveries are cleared, those that need someone are not, and a lost job is made up for", async () => {
    const [endpoint, doomed] = [await listen(["items.create"]), await listen(["items.create"])];
    await write("delivered");
    await runJobs(api);
    await api.admin.delete(doomed.path);
    await runJobs(api);
    await write("forgotten");
    await api.run("delete from haricot_job");
    await api.run("update haricot_webhook_delivery set created_at = 1");
    await tidy(api.runtime, systemContext(api.runtime), Date.now() - HOUR);
    expect(await api.run("select state from haricot_webhook_delivery order by id")).toEqual([
      ["delivered"],
      ["pending"],
    ]);
    await api.run("update haricot_webhook_delivery set done_at = 1 where done_at is not null");
    await runJobs(api);
    expect([names().at(-1), (await endpoint.deliveries()).length]).toEqual(["forgotten", 1]);
  });

  test("a lost job is made up for where nothing is ever cleared, too", async () => {
    const endpoint = await listen(["items.create"]);
    await write("delivered");
    await runJobs(api);
    await write("forgotten");
    await api.run("delete from haricot_job");
    await api.run("update haricot_webhook_delivery set created_at = 1");
    await api.run("update haricot_webhook_delivery set done_at = 1 where done_at is not null");
    await contextOf(api).enqueue(chore);
    const { settings } = api.runtime;
    const runtime = { ...api.runtime, settings: { ...settings, jobs: { ...settings.jobs, retentionDays: 0 } } };
    for (const _ of [1, 2]) await runJobs({ runtime });
    expect([names(), (await endpoint.deliveries()).length]).toEqual([["delivered", "forgotten"], 2]);
  });

  test("the job that is to send a message cannot be deleted until it has ended", async () => {
    await listen(["items.create"]);
    await write("wanted");
    const path = `/api/-/jobs/${(await jobRows(api))[0].id}`;
    expect(await api.admin.delete(path)).toMatchObject({ status: 409, text: expect.stringContaining("discard") });
    await runJobs(api);
    expect([names(), (await api.admin.delete(path)).status]).toEqual([["wanted"], 204]);
  });

  // Its update passes over a row that does not match yet, where MySQL's waits for the row.
  if (target.name !== "postgres") return;

  test("a message is sent whose job comes just as another lets go of the endpoint", async () => {
    await listen(["items.create"]);
    await api.run(`update haricot_webhook set sender = '0', sender_until = ${Date.now() + HOUR}`);
    await write("late");
    const WAITING =
      "select state from pg_stat_activity where wait_event_type = 'Lock' and query like '%haricot_webhook%'";
    let [working, hasEnded] = [Promise.resolve(false), false];
    await api.runtime.db.transaction(async (other) => {
      await other.execute(raw("update haricot_webhook set sender = null, sender_until = null"));
      working = runJobs(api).then(() => (hasEnded = true));
      const isUnderWay = async () => !hasEnded && ((await api.run(WAITING)) as unknown[]).length === 0;
      while (await isUnderWay()) await sleep(5);
    });
    await working;
    expect(names()).toEqual(["late"]);
  });
});
