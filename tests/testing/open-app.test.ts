import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from "@jest/globals";
import { openApp, type TestApp } from "haricot/testing";
import { PASSWORD, skipHashingKnownPassword } from "../support/known-password.js";
import { app, endless, flaky, follow, notify, Parcel, Role, User, yearly } from "./app.js";

const DAY_MS = 86_400_000;
const post = (body: object) => ({
  method: "POST",
  body: JSON.stringify(body),
  headers: { "content-type": "application/json" },
});
const bodyOf = async (response: Promise<Response>): Promise<any> => (await response).json();
const states = (outcomes: { name: string; state: string }[]) => outcomes.map(({ name, state }) => `${name} ${state}`);
const quietly = () => jest.spyOn(console, "error").mockImplementation(() => {});

let opened: TestApp;
skipHashingKnownPassword();
beforeAll(async () => {
  // None of these may count.
  Object.assign(process.env, { DATABASE_URL: "not a URL", DATA_DIR: "/dev/null/data", ADMIN_USERNAME: "other" });
  // With these settings a server would have no mailbox.
  opened = await openApp(app, { env: { ADMIN_PASSWORD: PASSWORD, NODE_ENV: "production" } });
});
afterEach(() => void jest.restoreAllMocks());
afterAll(() => opened.close());

test("it starts with an administrator, and no sample data", async () => {
  expect(await opened.records.count(Parcel)).toBe(0);
  const { token } = await bodyOf(opened.fetch("/api/auth/login", post({ username: "admin", password: PASSWORD })));
  const headers = { authorization: `Bearer ${token}` };
  expect(await bodyOf(opened.fetch("/api/auth/me", { headers }))).toMatchObject({ username: "admin" });
});

describe("as", () => {
  test("a user with no account has the roles that theirs include, on both APIs and in records", async () => {
    const editor = opened.as({ id: 900, username: "eda", roles: ["role_editor"] });
    const user = opened.as({ id: 901, username: "uma", roles: ["USER"] });
    expect(await bodyOf(editor.fetch("/api/auth/me"))).toEqual({ id: 900, username: "eda", roles: ["EDITOR", "USER"] });
    await editor.records.createMany(Parcel, [{ name: "mine", sender: "uma" }, { name: "other" }]);
    expect((await user.records.list(Parcel)).data).toMatchObject([{ name: "mine" }]);
    const { data } = await bodyOf(user.fetch("/graphql", post({ query: "{ parcels { totalCount } }" })));
    expect(data.parcels.totalCount).toBe(1);
    await expect(user.records.create(Parcel, { name: "no" })).rejects.toMatchObject({ code: "FORBIDDEN" });
    expect(await user.records.asSystem().count(Parcel)).toBe(2);
    const statuses = [user, opened].map(
      async ({ fetch }) => (await fetch("/api/parcels", post({ name: "no" }))).status,
    );
    expect(await Promise.all(statuses)).toEqual([403, 401]);
  });

  test("an account is read at each use, by its record or its name", async () => {
    const { records, as } = opened;
    const early = as("ada");
    await expect(early.fetch("/api/auth/me")).rejects.toThrow('There is no account "ada".');
    const account = await records.create(User, { username: "ada", password: PASSWORD }, { include: ["roles"] });
    const ada = as(account);
    expect((await ada.fetch("/api/parcels")).status).toBe(403);
    const { data } = await records.list(Role, { filter: { name: { eq: "EDITOR" } } });
    await records.update(User, account.id, { roleIds: [data[0].id] });
    expect([(await ada.fetch("/api/parcels")).status, (await early.fetch("/api/parcels")).status]).toEqual([200, 200]);
    expect(await records.transaction(() => early.records.count(Parcel, { name: { eq: "none" } }))).toBe(0);
    await records.update(User, account.id, { enabled: false });
    expect((await ada.fetch("/api/parcels")).status).toBe(401);
    await expect(ada.records.count(Parcel)).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
    expect(() => as(undefined as never)).toThrow("as takes a username");
    expect(() => as({ id: 1, roles: ["USER"] })).toThrow("as takes a username");
  });
});

describe("fetch", () => {
  test("takes a URL or a Request, and follows redirects within the site alone", async () => {
    const { fetch } = opened;
    for (const input of [
      "https://shop.test/api/health",
      new URL("http://a/api/health"),
      new Request("http://a/api/health"),
    ])
      expect((await fetch(input)).status).toBe(200);
    expect(await (await fetch("/api/health", { method: "HEAD" })).text()).toBe("");
    expect(await fetch("/api/here", post({}))).toMatchObject({ redirected: true, url: "http://localhost/api/health" });
    expect((await fetch("/api/here", { ...post({}), redirect: "manual" })).headers.getSetCookie()).toEqual([
      "a=1",
      "b=2",
    ]);
    expect((await fetch("/api/away", post({}))).status).toBe(302);
    await expect(fetch("/api/loop", post({}))).rejects.toThrow("without end");
    await expect(fetch("/api/health", { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
  });

  test("carries an upload, a download and an export", async () => {
    const { fetch, records } = opened.as("admin");
    const bytes = Buffer.alloc(300_000, "a label ");
    const asked = { resource: "parcels", field: "label", name: "label.txt", size: bytes.length };
    const upload = await bodyOf(fetch("/api/files", post(asked)));
    expect(
      (await fetch(upload.url, { method: upload.method, headers: upload.headers, body: new Blob([bytes]) })).ok,
    ).toBe(true);
    const { label } = await records.create(Parcel, { name: "labelled", label: upload.value });
    expect(Buffer.from(await (await fetch(label!)).arrayBuffer()).equals(bytes)).toBe(true);
    expect(await (await fetch("/api/parcels/export?format=csv")).text()).toContain("labelled");
    // Left unread, for close to end.
    await fetch(label!);
  });

  test("the cause of a 500 is printed", async () => {
    const printed = quietly();
    expect((await opened.fetch("/api/broken")).status).toBe(500);
    expect(printed.mock.calls.join()).toMatch(/SyntaxError.*app\.ts/s);
  });
});

describe("runJobs", () => {
  test("runs what is due and what that queues, and only then is mail delivered", async () => {
    const { records, enqueue, runJobs, mailbox } = opened;
    const { id } = await records.create(Parcel, { name: "due" });
    await enqueue(notify, { id });
    expect([mailbox, (await records.get(Parcel, id))?.sent]).toEqual([[], false]);
    expect(states(await runJobs()).toSorted()).toEqual(["follow done", "haricot.mail done", "notify done"]);
    expect([mailbox, (await records.get(Parcel, id))?.sent]).toMatchObject([[{ subject: `Parcel ${id}` }], true]);
    expect(await runJobs()).toEqual([]);
  });

  test("gives and prints a failure, and retries it at a later time", async () => {
    const { enqueue, runJobs } = opened;
    const printed = quietly();
    await enqueue(flaky);
    expect(await runJobs()).toMatchObject([{ state: "waiting", error: { message: "The carrier is down." } }]);
    expect(printed.mock.calls.join()).toContain("The carrier is down.");
    expect(await runJobs({ aheadMs: 60_000 })).toEqual([]);
    expect(await runJobs({ aheadMs: 900_000 })).toMatchObject([{ state: "failed", attempt: 2 }]);
  });

  test("runs one job directly, and leaves the others of its name", async () => {
    const { records, enqueue, runJobs } = opened;
    const [first, second] = await records.createMany(Parcel, [{ name: "first" }, { name: "second" }]);
    await enqueue(follow, { id: first.id });
    expect(states(await runJobs(follow, { id: second.id }))).toEqual(["follow done"]);
    expect([(await records.get(Parcel, first.id))?.sent, (await records.get(Parcel, second.id))?.sent]).toEqual([
      false,
      true,
    ]);
    expect(states(await runJobs("yearly"))).toEqual(["yearly done"]);
    await expect(runJobs("yerly")).rejects.toThrow('Did you mean "yearly"?');
    expect(states(await runJobs())).toEqual(["follow done"]);
  });

  test("fires a schedule, and runs a job, that are due by a later time", async () => {
    const { enqueue, runJobs } = opened;
    const at = new Date(Date.now() + 9 * 365 * DAY_MS);
    await enqueue(endless, 0, { runAt: at });
    expect(states(await runJobs({ at: new Date(at.getTime() - DAY_MS) }))).toEqual([`${yearly.name} done`]);
    expect(states(await runJobs({ at }))).toEqual(["endless done"]);
  });

  test("stops jobs that queue each other at its limit", async () => {
    const { enqueue, runJobs } = opened;
    await enqueue(endless, 6);
    await expect(runJobs({ limit: 3 })).rejects.toThrow("stopped after 3 attempts, the last at endless");
    expect(states(await runJobs()).length).toBeLessThan(7);
    await expect(runJobs({ ahead: 1 } as never)).rejects.toThrow('no option "ahead"');
  });
});

test("a second one is apart from the first, and refuses all once it is closed", async () => {
  const other = await openApp(app, { seed: true, env: { ADMIN_PASSWORD: PASSWORD } });
  expect((await other.records.list(Parcel)).data).toMatchObject([{ id: 1, name: "sample" }]);
  expect([await other.records.count(User), other.mailbox]).toEqual([1, []]);
  await Promise.all([other.close(), other.close()]);
  await expect(other.fetch("/api/health")).rejects.toThrow("has been closed");
  await expect(other.records.count(Parcel)).rejects.toThrow();
  expect(await opened.records.count(Parcel, { name: { eq: "sample" } })).toBe(0);
});

test.each<[object, string]>([
  [{ env: { DATABASE_URL: "postgres://me:secret@127.0.0.1/shop" } }, "env names a database"],
  [{ env: { FILES_BUCKET: "shop", AWS_REGION: "us-east-1" } }, "env names a bucket"],
  [{ env: { PORT: 1 } }, "variables as text"],
  [{ database: "x" }, 'no option "database"'],
])("the options %j are refused", async (options, message) => {
  await expect(openApp(app, options)).rejects.toThrow(message);
});
