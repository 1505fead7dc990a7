/** @own-sandbox */
import { afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { anyone, defineApp, Id, type Records, Resource, type Route, Text } from "haricot";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOn, describeOnMostDrivers, TARGETS } from "../support/databases.js";
import { TRANSPORTS } from "../support/transports.js";
import { authOf } from "../../engine/auth/create-auth.js";

// Code that is stuck goes on only when a test lets it.
const stuck: (() => void)[] = [];
let onStuck = () => {};
const getStuck = () => new Promise<void>((resume) => (stuck.push(resume), onStuck()));
const untilStuck = (count: number) =>
  new Promise<void>((resolve) => {
    onStuck = () => {
      if (stuck.length >= count) resolve();
    };
    onStuck();
  });
const letGo = () => stuck.splice(0).forEach((resume) => resume());

// Deadlines come only when a test says so. Their timers are told from others by their odd lengths.
const [REQUEST_SECONDS, TRANSFER_SECONDS] = [771, 772];
const timers: { ms?: number; timer: any; expire: () => void }[] = [];
const realSetTimeout = setTimeout;
jest.spyOn(globalThis, "setTimeout").mockImplementation(((expire: any, ms?: number, ...rest: unknown[]) => {
  const timer = realSetTimeout(expire, ms, ...rest);
  if (ms === REQUEST_SECONDS * 1000 || ms === TRANSFER_SECONDS * 1000) timers.push({ ms, timer, expire });
  return timer;
}) as any);
function pass(seconds: number) {
  for (const { ms, timer, expire } of timers) {
    if (ms !== seconds * 1000 || timer._destroyed) continue;
    clearTimeout(timer);
    expire();
  }
}
/** Lets the deadline pass once this many are stuck. */
async function timedOut<T>(work: Promise<T>, count = 1, seconds = REQUEST_SECONDS): Promise<T> {
  await untilStuck(count);
  pass(seconds);
  return work;
}

/** What became of each write that code made after it was let go. */
const lateWrites: Promise<string>[] = [];
function writeLate(...clients: Records[]) {
  const outcomes = clients.map((records) =>
    records.create(Note, { name: "late" }).then(
      () => "written",
      () => "refused",
    ),
  );
  lateWrites.push(...outcomes);
  return Promise.all(outcomes);
}
async function lateOutcomes() {
  letGo();
  await new Promise(setImmediate);
  return Promise.all(lateWrites.splice(0));
}

/** The client of a request that has ended in good time, as a service might keep it. */
let kept: Records;

@Resource({
  access: { read: anyone, write: anyone },
  hooks: {
    async afterWrite({ record }, { records }) {
      if (record?.name === "slow") pass(REQUEST_SECONDS);
      if (record?.name !== "stuck") return;
      await getStuck();
      await writeLate(records, kept);
    },
    async afterCommit({ record }) {
      if (record?.name === "stuck after commit") await getStuck();
    },
  },
})
class Note {
  @Id() id!: number;
  @Text() name!: string;
}

const route = (path: string, handle: Route["handle"]): Route => ({ method: "POST", path, access: anyone, handle });
const app = defineApp({
  resources: [Note],
  routes: [
    route("/keep", ({ records }) => void (kept = records)),
    route("/stuck", async ({ records, body }: any) => {
      if (body?.first) await records.create(Note, { name: body.first });
      await getStuck();
      await writeLate(records);
    }),
  ],
});
const NOTES = { type: "Note", plural: "notes" };

describeOnMostDrivers(TARGETS, "a request's time limit", (target) => {
  const api = useApi(target, app, {
    REQUEST_TIMEOUT_SECONDS: String(REQUEST_SECONDS),
    TRANSFER_TIMEOUT_SECONDS: String(TRANSFER_SECONDS),
  });
  const names = async () => (await api.run("select name from note order by id")) as any;
  beforeAll(() => api.guest.post("/api/keep"));
  afterEach(async () => {
    await lateOutcomes();
    await api.run("delete from note");
  });

  test.each(TRANSPORTS)(
    "frees the connections of hooks that never settle, and they write no more ($api)",
    async ({ via }) => {
      const notes = via(api.guest, NOTES);
      // The others wait for a connection.
      const atOnce = { embedded: 1, tcp: 8, "data-api": 10 }[target.driver];
      const outcomes = await timedOut(
        Promise.all(Array.from({ length: 10 }, () => notes.create({ name: "stuck" }))),
        atOnce,
      );
      for (const outcome of outcomes) {
        expect(outcome).toMatchObject({
          code: "UNAVAILABLE",
          message: "The request was stopped at its time limit of 771 s. Nothing was changed.",
        });
      }
      expect(api.logged.join()).toContain("A request reached its time limit.");
      await api.records.create(Note, { name: "next" });
      expect(new Set(await lateOutcomes())).toEqual(new Set(["refused"]));
      expect(await names()).toEqual([["next"]]);
    },
  );

  test("stops a route, and says whether it may have written", async () => {
    const [idle, busy] = await timedOut(
      Promise.all([api.guest.post("/api/stuck"), api.guest.post("/api/stuck", { first: "early" })]),
      2,
    );
    expect(idle.body).toMatchObject({ status: 503, detail: expect.stringContaining("Nothing was changed.") });
    expect(busy.body).toMatchObject({ status: 503, detail: expect.stringContaining("may have been saved") });
    expect(await lateOutcomes()).toEqual(["refused", "refused"]);
    expect(await names()).toEqual([["early"]]);
  });

  test("leaves an Idempotency-Key unused", async () => {
    const send = (name: string) => api.guest.post("/api/notes", { name }, { "idempotency-key": "once" });
    expect((await timedOut(send("stuck"))).status).toBe(503);
    expect((await send("second try")).status).toBe(201);
  });

  test("does not take back a write whose afterCommit hook is stuck", async () => {
    expect((await timedOut(api.guest.post("/api/notes", { name: "stuck after commit" }))).status).toBe(201);
    expect(await names()).toEqual([["stuck after commit"]]);
  });

  test("lets the client of a finished request work on, each transaction with a limit of its own", async () => {
    await expect(timedOut(kept.create(Note, { name: "stuck" }))).rejects.toThrow("time limit");
    await kept.create(Note, { name: "in the background" });
    expect(await lateOutcomes()).toEqual(["refused", "refused"]);
    expect(await names()).toEqual([["in the background"]]);
  });

  test("is longer for an import", async () => {
    const send = (name: string) =>
      api.guest.post("/api/notes/import", `name\n${name}\n`, { "content-type": "text/csv" });
    expect((await send("slow")).status).toBe(200);
    expect((await timedOut(send("stuck"), 1, TRANSFER_SECONDS)).body).toMatchObject({
      status: 503,
      detail: expect.stringContaining("limit of 772 s"),
    });
    expect(await names()).toEqual([["slow"]]);
  });
});

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "open transactions",
  (target) => {
    const api = useApi(target, app);

    test("leave connections for reads, the feed and single writes, and the rest wait their turn", async () => {
      await api.guest.post("/api/keep");
      const { next } = (await api.guest.get("/api/changes")).body;
      const { id } = await api.records.create(Note, { name: "earlier" });
      const writes = Array.from({ length: 12 }, () => api.guest.post("/api/notes", { name: "stuck" }));
      await untilStuck(8);
      expect((await api.guest.get("/api/notes")).body.data).toEqual([{ id, name: "earlier" }]);
      expect((await api.guest.get(`/api/changes?after=${next}`)).body.data).toMatchObject([{ id }]);
      expect((await api.guest.get("/api/health?deep=true")).status).toBe(200);
      await api.run("insert into note (name) values ('single')");
      expect(stuck).toHaveLength(8);
      letGo();
      await untilStuck(4);
      await lateOutcomes();
      expect(new Set((await Promise.all(writes)).map(({ status }) => status))).toEqual(new Set([201]));
    });
  },
);

describeOn(
  TARGETS.filter(({ name }) => name === "embedded" || name === "mysql"),
  "an idle transaction on the only connection",
  (target) => {
    test("gives way to a read that has waited long, and writes no more", async () => {
      const database = await target.create();
      const api = await startApi(database, app, { DB_POOL_SIZE: "1", DB_STATEMENT_TIMEOUT_SECONDS: "10" });
      try {
        await api.guest.post("/api/keep");
        const write = api.guest.post("/api/notes", { name: "stuck" });
        await untilStuck(1);
        const read = api.guest.get("/api/notes");
        // As if the hook had been stuck for a minute.
        const now = Date.now;
        Date.now = () => now() + 60_000;
        const [written, { body }] = await Promise.all([write, read]).finally(() => (Date.now = now));
        expect(written.body).toMatchObject({ status: 503, detail: expect.stringContaining("was undone") });
        expect(body.data).toEqual([]);
        expect(await lateOutcomes()).toEqual(["refused", "refused"]);
        expect(await api.records.count(Note)).toBe(0);
      } finally {
        await api.stop();
        await database.drop();
      }
    });
  },
);

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "Haricot's own work",
  (target) => {
    const api = useApi(target, undefined, { DB_POOL_SIZE: "1", REQUEST_TIMEOUT_SECONDS: String(REQUEST_SECONDS) });
    afterEach(letGo);

    test("is not taken for an idle transaction, however long it takes", async () => {
      const { passwords } = authOf(api.runtime)!;
      const hash = passwords.hash.bind(passwords);
      jest.spyOn(passwords, "hash").mockImplementationOnce((...asked) => getStuck().then(() => hash(...asked)));
      const write = api.admin.post(
        "/api/users",
        { username: "slow", password: PASSWORD },
        { "idempotency-key": "slow" },
      );
      await untilStuck(1);
      const read = api.guest.get("/api/books");
      const now = Date.now;
      Date.now = () => now() + 60_000;
      // Long enough for the transaction to be looked at twice.
      await new Promise((resolve) => setTimeout(resolve, 600)).finally(() => (Date.now = now));
      letGo();
      expect([(await write).status, (await read).status]).toEqual([201, 200]);
    });

    test("on tokens is not sent after the deadline", async () => {
      const { query } = api.runtime.engine.db;
      // The list of tokens is read first.
      jest
        .spyOn(api.runtime.engine.db, "query")
        .mockImplementationOnce((...asked) => getStuck().then(() => query(...asked)));
      const { body } = await timedOut(api.admin.post("/api/auth/tokens", { name: "late" }));
      expect(body.detail).toContain("Nothing was changed.");
      letGo();
      await api.admin.get("/api/auth/tokens");
      expect((await api.admin.get("/api/auth/tokens")).body.data).toEqual([]);
    });
  },
);
