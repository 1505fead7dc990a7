/** @own-sandbox */
// Runs that are slow, cut off, met by another worker or by another version, and input at and past the limits.
import { randomBytes, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, jest, test } from "@jest/globals";
import fc from "fast-check";
import { runEach } from "../../engine/actions/bulk/jobs.js";
import { ApiError } from "../../engine/index.js";
import { systemContext } from "../../engine/records/context.js";
import { startApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { jobRows, runJobs } from "../support/jobs.js";
import { APP, Entry, Invoice, probe, User } from "./app.js";
import { gate, useInvoices } from "./support.js";

/** One at a time, since with no waker a worker can end before it sees the job that another has just queued. */
const LATER = { aheadMs: 3_600_000, concurrency: 1 };
const key = () => ({ "idempotency-key": randomUUID() });

/** From now on the process's clock is that much ahead. */
function passTime(ms: number) {
  const now = Date.now.bind(Date);
  jest.spyOn(Date, "now").mockImplementation(() => now() + ms);
}

describeOnInRelease(TARGETS, "runs", (target) => {
  const world = useInvoices(target);
  const { api, add, column, count, read } = world;
  const post = (action: string, body?: unknown, headers?: Record<string, string>) =>
    world.ada.post(`/api/invoices/actions/${action}`, body, headers);
  const everything = async () =>
    JSON.stringify([
      api.logged,
      await api.run("select content from haricot_action_part"),
      await api.run("select starter, problems, message from haricot_action_run"),
      await jobRows(api),
    ]);
  /** A turn as a worker would take it, but with no lease, so that two can meet. */
  const turn = (id: string, attempt = 1) => {
    const job = { id: "0", attempt, runAt: new Date() };
    return runEach(
      api.runtime,
      { id },
      { context: systemContext(api.runtime), job, signal: new AbortController().signal },
    );
  };
  afterEach(() => void jest.restoreAllMocks());

  test("a request and a job come to the same, whatever the records", async () => {
    const record = fc.record({
      note: fc.constantFrom("a", "invalid", "refused", "not ready"),
      amount: fc.constantFrom(0, 5_000),
    });
    const property = fc.asyncProperty(
      fc.array(record, { minLength: 1, maxLength: 9 }),
      fc.constantFrom("confirm", "book", "number"),
      async (all, action) => {
        const outcomes = [];
        for (const asJob of [false, true]) {
          for (const table of ["invoice", "entry"]) await api.run(`delete from ${table}`);
          const ids = await add(all);
          const start = () => api.records.actOnMany(Invoice, action, { ids });
          const first = await (asJob ? api.records.transaction(start) : start());
          await runJobs(api);
          const { state, done, skipped, failed, problems } = asJob ? await api.records.actionRun(first.id!) : first;
          const listed = problems!.map((one) => ({ ...one, id: ids.indexOf(one.id as number) }));
          const rows = [await column("status, amount, coalesce(code, '')"), await count("entry")];
          outcomes.push({ state, done, skipped, failed, listed, rows });
        }
        expect(outcomes[1]).toEqual(outcomes[0]);
      },
    );
    await fc.assert(property, { numRuns: 10, seed: 21 });
  });

  test("a few slow records go on as a job, with the input as it was given", async () => {
    probe.during = () => probe.calls.length === 1 && passTime(6_000);
    const input = { text: "é\u{1F600}", fee: "1.50", at: "2026-03-01T10:00:00.000Z" };
    const { status, body } = await post("book", { ids: await add(3), input });
    expect([status, body.state, body.done]).toEqual([202, "running", 1]);
    expect((await world.ada.get("/api/-/action-runs")).body.data).toMatchObject([{ id: body.id }]);
    jest.restoreAllMocks();
    // The embedded database shares the process's clock.
    await runJobs(api, { aheadMs: 6_000 });
    expect([(await read(body.id)).done, await column("amount")]).toEqual([3, ["1", "1", "1"]]);
    expect(probe.calls[2].input).toEqual(probe.calls[0].input);
  });

  test("a secret is never stored, so a slow run ends with its request, and a large one is refused", async () => {
    let stored = "";
    probe.during = async (_, { records }) => {
      stored = JSON.stringify(await records.asSystem().sql`select content from haricot_action_part`);
      passTime(21_000);
    };
    const input = { pin: "correct horse battery" };
    const { body } = await post("sign", { ids: await add(101).then((ids) => ids.slice(0, 2)), input }, key());
    expect(body).toMatchObject({ state: "stopped", done: 1, message: expect.stringContaining("secret") });
    expect(probe.calls[0].input).toEqual(input);
    expect(stored + (await everything())).not.toContain("horse");
    expect((await post("sign", { filter: {}, input })).status).toBe(413);
  });

  test("a job takes turns, and two workers at once call run once for each record", async () => {
    const ids = await add(20);
    const { id } = (await post("post", { ids })).body;
    probe.during = () => probe.calls.length === 5 && passTime(11_000);
    await Promise.all([turn(id), turn(id), turn(id)]);
    expect((await read(id)).state).toBe("running");
    expect((await jobRows(api)).length).toBe(1);
    await runJobs(api, LATER);
    expect(probe.calls.map(({ record }) => record.id)).toEqual(ids);
    expect([await count("invoice where amount = 1"), await count("haricot_action_part")]).toEqual([20, 0]);
  });

  test("a stop keeps what is done, and the rest stays as it was", async () => {
    const { id } = (await post("post", { ids: await add(200) })).body;
    const begun = gate();
    probe.during = begun.open;
    const working = runJobs(api);
    await begun.opened;
    const { body } = await world.ada.post(`/api/-/action-runs/${id}/stop`);
    await working;
    expect([body.state, body.done > 0, body.done < 200]).toEqual(["stopped", true, true]);
    expect([await count("invoice where amount = 1"), await read(id)]).toEqual([body.done, body]);
  });

  test("a service that is down is waited for, and a record that never gets through fails alone", async () => {
    const ids = await add(3);
    const { id } = (await post("post", { ids })).body;
    probe.during = ({ record }) => {
      if (probe.calls.length === 1 || record.id === ids[1]) throw new ApiError("UNAVAILABLE", "The bank is down.");
    };
    for (let hours = 1; (await read(id)).state !== "done"; hours++)
      await runJobs(api, { ...LATER, aheadMs: hours * 3_600_000 });
    expect(await read(id)).toMatchObject({ done: 2, failed: 1, problems: [{ id: ids[1], code: "UNAVAILABLE" }] });
    expect(await column("amount")).toEqual(["1", "0", "1"]);
  });

  test("a mistake in run ends the run after ten records, and shows only in the log", async () => {
    probe.during = () => Promise.reject(new TypeError("x is not a function"));
    const { status, body, text } = await post("book", { ids: await add(30) });
    expect([status, body.state, body.failed, probe.calls.length]).toEqual([200, "failed", 10, 10]);
    expect([text.includes("not a function"), api.logged.join().includes("not a function")]).toEqual([false, true]);
    expect([await count("entry"), await jobRows(api)]).toEqual([0, []]);
  });

  test("a record action's file comes for one record, and is never dropped for several", async () => {
    probe.during = () => ({ file: { name: "a.txt", content: "one" } });
    const ids = await add(2);
    expect((await post("book", { ids })).body).toMatchObject({
      state: "failed",
      done: 0,
      message: expect.stringContaining("one at a time"),
    });
    expect([await count("entry"), (await post("book", { ids: [ids[0]] })).text]).toEqual([0, "one"]);
  });

  test("the largest file is replayed whole, and a larger one undoes its action", async () => {
    const content = randomBytes(4 * 1024 * 1024);
    probe.during = () => ({ file: { name: "a.bin", content: Buffer.concat([content, Buffer.of(0)]) } });
    const [ids, headers] = [await add(1), key()];
    expect([(await post("pay", { ids }, headers)).status, await column("status")]).toEqual([413, ["draft"]]);
    probe.during = () => ({ file: { name: "a.bin", content } });
    for (let round = 0; round < 2; round++)
      expect((await post("pay", { ids }, headers)).bytes.equals(content)).toBe(true);
  });

  test("of many who pay the same invoices at once, or send the same key, one does", async () => {
    const [ids, headers] = [await add(4), key()];
    const paid = await Promise.all(Array.from({ length: 5 }, () => post("pay", { ids })));
    expect(paid.map(({ body }) => body.done).toSorted((a, b) => a - b)).toEqual([0, 0, 0, 0, 4]);
    const booked = await Promise.all(Array.from({ length: 5 }, () => post("book", { ids }, headers)));
    expect([booked.every(({ status }) => status < 300), await count("entry")]).toEqual([true, 4]);
  });

  test("runs that overlap confirm each record once, and count the others as skipped", async () => {
    const ids = await add(40);
    const runs = await Promise.all(
      [ids, ids.toReversed(), ids.slice(10, 30)].map((some) => post("confirm", { ids: some })),
    );
    const sum = (name: string) => runs.reduce((total, { body }) => total + body[name], 0);
    expect([sum("done"), sum("skipped"), sum("failed")]).toEqual([40, 60, 0]);
  });

  test("a run in the background shows its progress, and once it is stopped it can write no more", async () => {
    const { id } = (await api.guest.post("/api/invoices/actions/rebuild")).body;
    const late = gate();
    let refusal: unknown;
    probe.during = async ({ progress, signal }, { records }) => {
      progress(3, 10);
      while (!signal.aborted) await sleep(10);
      await sleep(20);
      await records
        .asSystem()
        .create(Entry, { invoice: 1 })
        .catch((error: unknown) => (refusal = error));
      late.open();
    };
    const working = runJobs(api);
    while ((await read(id, api.guest)).done !== 3) await sleep(50);
    await api.guest.post(`/api/-/action-runs/${id}/stop`);
    await Promise.all([working, late.opened]);
    expect(await read(id, api.guest)).toMatchObject({ state: "stopped", done: 3, total: 10 });
    expect([refusal, await count("entry")]).toEqual([expect.any(ApiError), 0]);
  });

  test("a run in the background may write its own records, fails with its error, and is never run twice", async () => {
    const ids = await add(2);
    probe.during = async ({ records: [first] }, { records }) => {
      await records.update(Invoice, first.id, { status: "confirmed" });
      throw new ApiError("CONFLICT", "Out of paper.");
    };
    const { id } = (await post("bundle", { ids })).body;
    const cutOff = (await post("rebuild")).body.id;
    await api.run(`update haricot_action_run set state = 'running' where id = '${cutOff}'`);
    await runJobs(api);
    expect([await read(id), await column("status")]).toMatchObject([
      { state: "failed", message: "Out of paper." },
      ["confirmed", "draft"],
    ]);
    expect((await world.ada.get(`/api/invoices/${ids[0]}/history`)).body.data[0].actionName).toBe("bundle");
    expect([(await read(cutOff)).message, probe.calls.length]).toEqual([expect.stringContaining("cut off"), 1]);
  });

  test("an administrator's job stays in the tenant that they chose", async () => {
    await add(1);
    const [foreign] = await add(1, 1);
    const chosen = { "haricot-tenant": String(world.companies[0]) };
    const seen: unknown[] = [];
    probe.during = async (_, { user, records }) => void seen.push(user.tenant, await records.get(Invoice, foreign));
    const { id } = (await api.admin.post("/api/invoices/actions/post", { filter: {} }, chosen)).body;
    await runJobs(api);
    expect([seen, await column("amount")]).toEqual([
      [world.companies[0], null],
      ["1", "0"],
    ]);
    expect(
      (await api.admin.get(`/api/-/action-runs/${id}`, { "haricot-tenant": String(world.companies[1]) })).status,
    ).toBe(404);
  });

  test("a deleted account leaves no run, and old runs are cleared", async () => {
    const ids = await add(1);
    const eve = await world.addUser("eve", "STAFF", world.companies[0]);
    await eve.post("/api/invoices/actions/post", { ids });
    await api.records.delete(User, eve.user.id);
    const [old, recent] = [(await post("rebuild")).body.id, (await post("rebuild")).body.id];
    await runJobs(api);
    expect([await column("amount"), await count("haricot_action_part")]).toEqual([["0"], 0]);
    await api.run(`update haricot_action_run set finished_at = 1 where id = '${old}'`);
    await post("post", { ids: [...ids, 999_999] });
    await runJobs(api);
    expect([(await read(old)).code, (await read(recent)).state, await count("haricot_action_run")]).toEqual([
      "NOT_FOUND",
      "done",
      2,
    ]);
  });

  test("a version that lacks the action leaves the run to one that has it, and in the end fails it", async () => {
    const ids = await add(1);
    const [kept, lost] = [(await post("post", { ids })).body.id, (await post("post", { ids })).body.id];
    await api.run("update haricot_action_run set action = 'renamed'");
    await runJobs(api);
    expect((await read(kept)).state).toBe("waiting");
    await api.run(`update haricot_action_run set action = 'post' where id = '${kept}'`);
    await runJobs(api, LATER);
    expect([(await read(kept)).state, await read(lost)]).toMatchObject([
      "done",
      { state: "failed", message: expect.stringContaining("no longer has") },
    ]);
  });

  test("bad requests are refused before anything is written", async () => {
    const [id] = await add(1_001);
    const cases: [string, unknown, number, string][] = [
      ["raise", undefined, 400, "Choose the records"],
      ["raise", [id], 400, "object"],
      ["raise", { filter: null }, 400, "Choose the records"],
      ["raise", { filter: [] }, 400, "filter"],
      ["raise", { filter: { amuont: { eq: 1 } } }, 400, "amount"],
      ["raise", { id: [id] }, 400, 'Did you mean \\"ids\\"'],
      ["raise", { ids: id }, 400, "list of ids"],
      ["raise", { ids: [id, null] }, 400, "ids.1"],
      ["raise", { ids: [id], versions: { 0: "x" } }, 400, "not in ids"],
      ["raise", { ids: Array.from({ length: 10_001 }, () => id) }, 413, "10000"],
      ["book", { ids: [id], input: { fee: "much" } }, 422, "fee"],
      ["pay", { filter: {} }, 413, "at most 1000"],
      ["void", { ids: [id] }, 400, "at a time"],
      ["rasie", { ids: [id] }, 404, "raise"],
      ["report", { ids: [id] }, 422, "year"],
    ];
    for (const [action, body, status, words] of cases)
      expect(await post(action, body)).toMatchObject({ status, text: expect.stringContaining(words) });
    await expect(api.records.actOnMany(Invoice, "raise", { filter: { note: undefined } })).rejects.toThrow("undefined");
    const { token } = (await world.ada.post("/api/auth/tokens", { name: "report", readOnly: true })).body;
    const reader = api.client({ authorization: `Bearer ${token}` });
    expect((await reader.post("/api/invoices/actions/raise", { ids: [id] })).status).toBe(403);
    for (let started = 0; started < 20; started++) await post("rebuild");
    expect([(await post("rebuild")).status, await count("invoice where amount > 0")]).toEqual([429, 0]);
  });

  if (target.name !== "embedded") {
    test("a run whose request died is finished by the job that stood by", async () => {
      const dying = await startApi(api.database, APP);
      const { opened, open } = gate();
      probe.during = ({ record }) =>
        record.id === ids[1] &&
        probe.calls.length === 2 &&
        Promise.reject(new ApiError("UNAVAILABLE", "Down.")).finally(open);
      const [ids, headers] = [await add(3), key()];
      // Its handing over fails too.
      const { transaction } = dying.runtime.db;
      void opened.then(() => (dying.runtime.db.transaction = () => Promise.reject(new Error("The process is gone."))));
      const first = await dying.client(world.ada.headers).post("/api/invoices/actions/book", { ids }, headers);
      dying.runtime.db.transaction = transaction;
      await dying.stop();
      expect([first.status, first.body.done, await runJobs(api)]).toEqual([202, 1, []]);
      await runJobs(api, LATER);
      expect([(await post("book", { ids }, headers)).body.done, await column("amount")]).toEqual([3, ["1", "1", "1"]]);
    });
  }
});
