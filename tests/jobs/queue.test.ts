import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, expect, jest, test } from "@jest/globals";
import { DatabaseError } from "../../engine/db/database-error.js";
import { anyone, ApiError, defineApp, defineJob, Id, JobError, Resource, Text } from "../../engine/index.js";
import { Queue } from "../../engine/jobs/queue.js";
import { Worker } from "../../engine/jobs/worker.js";
import { useApi } from "../support/api.js";
import { describeOnMostDrivers, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";

const HOUR = 3_600_000;
const OPEN = { read: anyone, write: anyone, delete: anyone };

let ran: any[] = [];
let behave: (payload: any, context: any) => unknown;
const run = (payload: any, context: any) => (ran.push(payload), behave(payload, context));

const plain = defineJob<any>({ name: "plain", retries: 2, retryDelaySeconds: 600, run });
const once = defineJob<any>({ name: "once", transactional: true, retries: 1, retryDelaySeconds: 600, run });
const hasty = defineJob<any>({ name: "hasty", timeoutSeconds: 0.2, retries: 0, run });
const single = defineJob<any>({ name: "single", concurrency: 1, run });

@Resource({ access: OPEN })
class Mark {
  @Id() id!: number;
  @Text() label!: string;
}

@Resource({
  access: OPEN,
  hooks: {
    async afterWrite({ record }, { enqueue }) {
      if (!record) return;
      if (record.title === "careless") return void enqueue(plain, record.title);
      await enqueue(plain, record.title);
      if (record.title === "refused") throw new ApiError("CONFLICT", "No.");
    },
  },
})
class Order {
  @Id() id!: number;
  @Text() title!: string;
}

let afterNote: (context: any) => unknown;

@Resource({ access: OPEN, hooks: { afterCommit: (_, context) => afterNote(context) } })
class Note {
  @Id() id!: number;
  @Text() text!: string;
}

const app = defineApp({
  resources: [Order, Mark, Note],
  jobs: [plain, once, hasty, single],
  routes: [
    {
      method: "POST",
      path: "/later",
      access: anyone,
      handle: ({ records, enqueue, body }: any) =>
        records.transaction(async () => {
          await enqueue(plain, body);
          if (body.fails) throw new ApiError("CONFLICT", "No.");
        }),
    },
  ],
});

function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

describeOnMostDrivers(TARGETS, "the queue", (target) => {
  const api = useApi(target, app);
  const enqueue = (job: any, payload?: any, options?: any) => contextOf(api).enqueue(job, payload, options);
  const labels = async () => (await api.records.list(Mark, { limit: 100 })).data.map(({ label }) => label);
  const states = async (options?: object) => (await runJobs(api, options)).map(({ state }) => state);
  const withLease = (leaseMs: number) => {
    const { settings } = api.runtime;
    return { runtime: { ...api.runtime, settings: { ...settings, jobs: { ...settings.jobs, leaseMs } } } };
  };
  beforeEach(async () => {
    [ran, behave] = [[], () => {}];
    for (const table of ["haricot_job", "mark"]) await api.run(`delete from ${table}`);
  });

  test("a job commits and rolls back with the write that queued it, on both APIs", async () => {
    expect((await api.guest.post("/api/orders", { title: "refused" })).status).toBe(409);
    expect(
      (await api.guest.graphql(`mutation { createOrder(data: { title: "refused" }) { id } }`)).errors,
    ).toHaveLength(1);
    expect((await api.guest.post("/api/later", { fails: true })).status).toBe(409);
    expect(await jobRows(api)).toEqual([]);

    await api.guest.post("/api/orders", { title: "rest" });
    await api.guest.graphql(`mutation { createOrder(data: { title: "graphql" }) { id } }`);
    await api.guest.post("/api/orders", { title: "careless" });
    expect((await api.guest.post("/api/later", { n: 1 })).status).toBe(204);
    await runJobs(api, { concurrency: 1 });
    expect(ran).toEqual(["rest", "graphql", "careless", { n: 1 }]);
    expect(await states()).toEqual([]);
  });

  test("a request that is repeated with its Idempotency-Key queues once", async () => {
    for (const _ of [1, 2])
      await api.guest.post("/api/later", { n: 1 }, { "idempotency-key": "0123456789abcdef-once" });
    expect(await jobRows(api)).toHaveLength(1);
  });

  test("a payload comes back as it was, however large", async () => {
    const odd = { at: new Date(5), big: 2n ** 70n, bytes: new Uint8Array([0, 255]), $date: "x", text: "\0'😀\\:a" };
    const payloads = [odd, undefined, null, "é".repeat(400_000)];
    for (const payload of payloads) await enqueue(plain, payload);
    await runJobs(api, { concurrency: 1 });
    expect(ran).toEqual(payloads);
  });

  test("a job waits for its time, which the worker reports", async () => {
    const runAt = new Date(Date.now() + HOUR);
    await enqueue(plain, 1, { runAt });
    expect(Math.abs((await new Worker(api.runtime).work())! - runAt.getTime())).toBeLessThan(5000);
    expect(ran).toEqual([]);
    behave = (_, { job }) => ran.push(job.runAt);
    await runJobs(api, { aheadMs: HOUR + 5000 });
    expect(ran).toEqual([1, runAt]);
    expect(await new Worker(api.runtime).work()).toBeUndefined();
  });

  test("a key merges repeats until the job starts", async () => {
    await Promise.all([1, 2, 3].map(() => enqueue(plain, "first", { key: "k", runAt: new Date(Date.now() + HOUR) })));
    await enqueue(plain, "last", { key: "k" });
    await enqueue(plain, "other key", { key: "K" });
    await enqueue(once, "other job", { key: "k" });
    behave = (payload) => payload === "last" && enqueue(plain, "while running", { key: "k" });
    await runJobs(api);
    await runJobs(api);
    expect(ran.map(String).toSorted()).toEqual(["last", "other job", "other key", "while running"]);
  });

  test("a key with a later time puts the job off", async () => {
    await enqueue(plain, 1, { key: "k" });
    await enqueue(plain, 2, { key: "k", runAt: new Date(Date.now() + HOUR) });
    expect(await states()).toEqual([]);
    await runJobs(api, { aheadMs: 2 * HOUR });
    expect(ran).toEqual([2]);
  });

  test("an error is retried after growing waits, and the job is then kept as failed", async () => {
    const attempts: number[] = [];
    behave = (_, { job }) => {
      attempts.push(job.attempt);
      throw new Error("It broke\0.");
    };
    await enqueue(plain);
    const minutes = (count: number) => ({ aheadMs: count * 60_000 });
    expect(await states()).toEqual(["waiting"]);
    expect(await states(minutes(9))).toEqual([]);
    expect(await states(minutes(13))).toEqual(["waiting"]);
    expect(await states(minutes(13 + 29))).toEqual([]);
    expect(await states(minutes(13 + 37))).toEqual(["failed"]);
    expect(await states(minutes(10_000))).toEqual([]);
    expect(attempts).toEqual([1, 2, 3]);
    expect(await jobRows(api)).toMatchObject([{ state: "failed", failures: 3, error: "It broke\uFFFD." }]);
  });

  test("a JobError gives up at once, or asks for a longer wait", async () => {
    behave = (options) => Promise.reject(new JobError("No.", options));
    await enqueue(plain, { retry: false });
    expect(await states()).toEqual(["failed"]);
    await enqueue(plain, { retryAfterSeconds: 7200 });
    expect(await states()).toEqual(["waiting"]);
    expect(await states({ aheadMs: HOUR })).toEqual([]);
    expect(await states({ aheadMs: 2 * HOUR + 5000 })).toEqual(["waiting"]);
  });

  test("at its time limit a job is told, fails, and can write no more", async () => {
    const late = gate();
    behave = async (_, { records, signal }) => {
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      await records.create(Mark, { label: "late" }).finally(late.open);
    };
    await enqueue(hasty);
    expect(await states()).toEqual(["failed"]);
    await late.opened;
    expect(await labels()).toEqual([]);
    expect((await jobRows(api))[0].error).toBe("The job was stopped at its time limit of 0.2 s.");
  });

  test("a transactional job's writes and jobs happen once, with its completion", async () => {
    behave = async (payload, { records, enqueue: next, job }) => {
      if (payload === "next") return;
      await records.create(Mark, { label: `attempt ${job.attempt}` });
      await next(plain, "next");
      if (job.attempt === 1) throw new Error("Not yet.");
    };
    await enqueue(once, "first");
    expect(await states()).toEqual(["waiting"]);
    expect(await labels()).toEqual([]);
    expect(await states({ aheadMs: HOUR })).toEqual(["done", "done"]);
    expect(await labels()).toEqual(["attempt 2"]);
  });

  test("a transactional job that has committed is not taken for lost while its afterCommit hooks run", async () => {
    const renewals = jest.spyOn(Queue.prototype, "renew");
    let signal: AbortSignal;
    behave = (_, context) => ((signal = context.signal), context.records.create(Note, { text: "written" }));
    afterNote = async ({ records }) => {
      // The second renewal begins only once the first has been acted on.
      const enough = renewals.mock.calls.length + 2;
      while (renewals.mock.calls.length < enough && !signal.aborted) await sleep(5);
      await records.create(Mark, { label: "after the commit" });
    };
    await enqueue(once);
    expect(await runJobs(withLease(60)).finally(() => renewals.mockRestore())).toMatchObject([{ state: "done" }]);
    expect(await labels()).toEqual(["after the commit"]);
  });

  test("a transactional job that has committed is done, though the server stops during its hooks", async () => {
    const committed = gate();
    behave = (_, { records }) => records.create(Note, { text: "written" });
    afterNote = () => (committed.open(), new Promise(() => {}));
    await enqueue(once);
    const onOutcome = jest.fn();
    const worker = new Worker(api.runtime, { onOutcome });
    await Promise.all([worker.work(), committed.opened.then(() => worker.stop(0))]);
    expect(onOutcome.mock.calls).toMatchObject([[{ state: "done" }]]);
  });

  test("a worker goes on polling when its clock is set back", async () => {
    const [first, second] = [gate(), gate()];
    behave = (n) => (n === 1 ? first : second).open();
    await enqueue(plain, 1);
    const worker = new Worker(api.runtime, { patienceMs: Infinity, pollMs: 20 });
    const surveys = jest.spyOn(Queue.prototype, "survey");
    const working = worker.work();
    await first.opened;
    while (surveys.mock.calls.length < 4) await sleep(5);
    await surveys.mock.results.at(-1)?.value;
    const { now } = Date;
    const clock = jest.spyOn(Date, "now").mockImplementation(() => now() - HOUR);
    try {
      await enqueue(plain, 2, { runAt: new Date(0) });
      await second.opened;
    } finally {
      for (const spy of [clock, surveys]) spy.mockRestore();
    }
    await worker.stop(5000);
    await working;
    expect(ran).toEqual([1, 2]);
  });

  test("a job whose idle transaction had to give way says so", async () => {
    behave = () =>
      Promise.reject(new DatabaseError("interrupted", "A transaction was idle for 15 s while reads waited."));
    await enqueue(once);
    await runJobs(api);
    expect((await jobRows(api))[0].error).toMatch(/idle for 15 s.*rolled back.*slow calls/);
  });

  test("the job of a worker that died is run when its lease ends, without using up a retry", async () => {
    await enqueue(hasty, 1);
    const dead = new Queue(api.runtime.db, HOUR);
    const claims = await dead.claim("hasty", 5, []);
    // The embedded database has one process, so a lease that a new worker finds there is over.
    if (!api.runtime.db.embedded) expect(await states()).toEqual([]);
    expect(await states({ aheadMs: 2 * HOUR })).toEqual(["done"]);
    expect(await dead.fail(claims[0], "Late.", 0)).toBe(0);
    expect(await dead.renew(claims)).toEqual(claims);
    expect(await jobRows(api)).toMatchObject([{ state: "done", attempts: 2, losses: 1, failures: 0, error: null }]);
  });

  test("a job that keeps killing its worker is given up", async () => {
    await enqueue(plain);
    await new Queue(api.runtime.db, -1).claim("plain", 1, []);
    await api.run("update haricot_job set losses = 9");
    expect(await states()).toEqual(["failed"]);
    expect(ran).toEqual([]);
    expect((await jobRows(api))[0].error).toContain("went silent during 10 attempts");
  });

  test("a worker that stops hands its job back", async () => {
    const started = gate();
    behave = () => (started.open(), new Promise(() => {}));
    await enqueue(plain);
    const worker = new Worker(api.runtime);
    const working = worker.work();
    await started.opened;
    await worker.stop(0);
    await working;
    expect(await jobRows(api)).toMatchObject([{ state: "waiting", failures: 0, losses: 0 }]);
  });

  test("a job of a name that this version does not know is left for one that does", async () => {
    await enqueue(plain);
    await api.run("update haricot_job set name = 'newer'");
    expect(await new Worker(api.runtime).work()).toBeUndefined();
    expect(await jobRows(api)).toMatchObject([{ state: "waiting", attempts: 0 }]);
  });

  test("a job's concurrency is kept, and its backlog holds no other up", async () => {
    let [running, most] = [0, 0];
    behave = async (payload) => {
      if (payload !== "single") return;
      most = Math.max(most, ++running);
      await sleep(5);
      running--;
    };
    for (const _ of [1, 2, 3, 4]) await enqueue(single, "single");
    await enqueue(plain, "plain");
    await runJobs(api);
    expect(most).toBe(1);
    expect(ran.indexOf("plain")).toBeLessThan(3);
  });

  test("a worker near its end starts no job that could outlast it", async () => {
    behave = () => new Promise(() => {});
    await enqueue(plain, 1);
    await enqueue(plain, 2, { runAt: new Date(Date.now() + 30_000) });
    const neededAt = await new Worker(api.runtime, { endsAt: Date.now() + 500, patienceMs: HOUR }).work();
    expect(ran).toEqual([1]);
    expect(neededAt).toBeGreaterThan(Date.now() + 10_000);
    expect(await jobRows(api)).toMatchObject([{ error: expect.stringContaining("time limit") }, { attempts: 0 }]);
  });

  test("jobs that were done long ago are cleared, and failed ones stay", async () => {
    behave = (fails) => fails && Promise.reject(new JobError("No.", { retry: false }));
    for (const fails of [false, true]) await enqueue(plain, fails);
    await runJobs(api);
    await api.run(`update haricot_job set finished_at = ${Date.now() - 8 * 24 * HOUR}`);
    await enqueue(plain, false);
    await runJobs(api);
    expect((await jobRows(api)).map(({ state }) => state)).toEqual(["failed", "done"]);
  });

  if (target.name === "embedded") return;

  test("several workers share the work, and none runs a job that another has", async () => {
    behave = () => sleep(2);
    await api.records.transaction(async () => {
      for (let n = 0; n < 40; n++) await enqueue(n % 4 ? plain : once, n);
    });
    const shares = await Promise.all([1, 2, 3].map(() => runJobs(api, { concurrency: 2, patienceMs: 500 })));
    expect(ran.toSorted((a, b) => a - b)).toEqual([...Array(40).keys()]);
    expect(shares.filter((share) => share.length > 0).length).toBeGreaterThan(1);
  });

  test("no repeat of a key is missed while workers take its jobs", async () => {
    const workers = [1, 2].map(() => new Worker(api.runtime, { patienceMs: Infinity, pollMs: 1 }));
    const working = Promise.all(workers.map((worker) => worker.work()));
    // MySQL's locks on the key's index make a deadlock of some of these meetings.
    const ROUNDS = target.name === "mysql" ? 400 : 10;
    const repeat = async (writer: number) => {
      for (let n = 1; n <= ROUNDS; n++) await enqueue(plain, n, { key: `key ${writer % 2}` });
    };
    await Promise.all([0, 1, 2, 3].map(repeat)).finally(() => Promise.all(workers.map((worker) => worker.stop(5000))));
    await working;
    await runJobs(api);
    expect(ran.filter((n) => n === ROUNDS).length).toBeGreaterThanOrEqual(2);
    expect(new Set((await jobRows(api)).map(({ state }) => state))).toEqual(new Set(["done"]));
  });

  test("a late worker's transaction is undone once another has run the job", async () => {
    const [started, overtaken] = [gate(), gate()];
    behave = async (_, { records, job }) => {
      await records.create(Mark, { label: `attempt ${job.attempt}` });
      if (job.attempt === 1) await (started.open(), overtaken.opened);
    };
    await enqueue(once);
    const late = states();
    await started.opened;
    expect(await states({ aheadMs: HOUR })).toEqual(["done"]);
    overtaken.open();
    expect(await late).toEqual(["lost"]);
    expect(await labels()).toEqual(["attempt 2"]);
  });

  test("a lease is renewed while the job runs, and a worker that has lost it is stopped", async () => {
    const started = gate();
    behave = (_, { signal }) => (
      started.open(),
      new Promise((_resolve, reject) => signal.addEventListener("abort", reject))
    );
    await enqueue(plain);
    const late = runJobs(withLease(150));
    await started.opened;
    const leaseEnd = async () =>
      Number(((await api.run("select concat(next_at, '') as n from haricot_job")) as any)[0][0]);
    for (const first = await leaseEnd(); (await leaseEnd()) === first;) await sleep(20);
    await api.run("update haricot_job set owner = 'another', next_at = next_at + 3600000");
    expect(await late).toMatchObject([{ state: "lost" }]);
    expect(await jobRows(api)).toMatchObject([{ state: "running", failures: 0 }]);
  });
});
