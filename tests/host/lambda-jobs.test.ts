// The functions' handlers on a real database, with stand-ins for Scheduler and for Lambda's queue of events.
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach, expect, jest, test } from "@jest/globals";
import { withFreeLease } from "../../engine/db/lease.js";
import { functionLog } from "../../engine/host/lambda/function-log.js";
import { wakingMinute } from "../../engine/host/lambda/jobs/wake-up.js";
import { MOST_HOPS, WorkerHost } from "../../engine/host/lambda/jobs/worker-function.js";
import { anyone, ApiError, defineApp, defineJob, Id, JobError, Resource, Text } from "../../engine/index.js";
import { appFunction, restFunction } from "../../engine/lambda.js";
import { OPERATOR, startAws } from "../deploy/support/aws.js";
import { startScheduler } from "../deploy/support/scheduler.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { describeInRelease } from "../support/describe-unless.js";
import { contextOf, jobRows } from "../support/jobs.js";
import { answerOf, HTTP_API } from "./events.js";

const [MINUTE, HOUR] = [60_000, 3_600_000];
const WORKER = "shop-live-worker";

let ran: any[] = [];
let behave: (payload: any, context: any) => unknown;
const run = (payload: any, context: any) => (ran.push(payload), behave(payload, context));
const work = defineJob<any>({ name: "work", retries: 1, retryDelaySeconds: 600, run });

@Resource({ access: { read: anyone, write: anyone } })
class Note {
  @Id() id!: number;
  @Text() text!: string;
}

const app = defineApp({
  resources: [Note],
  jobs: [work],
  routes: [
    {
      method: "POST",
      path: "/queue",
      access: anyone,
      handle: ({ records, enqueue, body }: any) =>
        records.transaction(async () => {
          for (const inMs of body.inMs) await enqueue(work, inMs, inMs ? { runAt: new Date(Date.now() + inMs) } : {});
          if (body.fails) throw new ApiError("CONFLICT", "No.");
        }),
    },
  ],
});

test("a wake-up is at least a minute ahead, and before its time by no more than the worker waits", () => {
  const now = Date.parse("2027-03-01T12:00:10Z");
  const minuteFor = (time: string) => new Date(wakingMinute(Date.parse(time), now)).toISOString().slice(0, 16);
  const times = ["2020-01-01T00:00Z", "2027-03-01T12:01Z", "2027-03-01T14:00:00.400Z", "2027-03-01T14:00:06Z"];
  expect([...times, "+200000-01-01T00:00Z"].map(minuteFor)).toEqual([
    "2027-03-01T12:02",
    "2027-03-01T12:02",
    "2027-03-01T14:00",
    "2027-03-01T14:01",
    "2029-01-01T00:00",
  ]);
});

describeOnOneDriver(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "jobs on Lambda",
  (target) => {
    const api = useApi(target, app);
    const lines: any[] = [];
    const events: any[] = [];
    const opened: { close(): Promise<void> }[] = [];
    let lambdaStatus = 202;
    let aws: Awaited<ReturnType<typeof startAws>>;
    let env: Record<string, string>;

    const keep = <T extends (typeof opened)[number]>(one: T) => (opened.push(one), one);
    const lambdaContext = (ms: number, end = Date.now() + ms) => ({ getRemainingTimeInMillis: () => end - Date.now() });

    /** On an instance of its own, since one remembers schedules that these tests fire before their time. */
    async function wake(event: object = {}, { app: which = app, ms = 900_000, more = {} } = {}) {
      const host = new WorkerHost(which, { ...env, ...more }, functionLog);
      await host.handle(event, ms).finally(() => host.close());
    }
    const scheduler = startScheduler({
      groups: () => [WORKER],
      deliver: ({ Target }) => wake(JSON.parse(Target.Input)),
    });

    async function queue(body: object, rest = keep(restFunction(app))) {
      const event = HTTP_API.event({ method: "POST", url: "/api/queue", body });
      return answerOf(HTTP_API, await rest(event, lambdaContext(29_000))).status;
    }
    const timePasses = (ms: number) => api.run(`update haricot_job set next_at = next_at - ${ms}`);
    const minutesAhead = (kind: "at" | "rate") =>
      scheduler.pending(kind).map(({ time }) => (time - Date.now()) / MINUTE);
    const within = (least: number, most: number) => expect.closeTo((least + most) / 2, -Math.log10(most - least));
    const SOON = within(0.9, 2.2);
    const states = async () => (await jobRows(api)).map(({ state }) => state);
    const logged = (level: string) => lines.filter((line) => line.level === level);

    beforeAll(async () => {
      const lambda = ({ url, headers, body }) => {
        expect([url.pathname, headers["x-amz-invocation-type"]]).toEqual([
          `/2015-03-31/functions/${WORKER}/invocations`,
          "Event",
        ]);
        if (lambdaStatus === 202) events.push(JSON.parse(body.toString()));
        return { status: lambdaStatus };
      };
      aws = await startAws({ scheduler: scheduler.service, lambda }, () => []);
      env = {
        ...api.database.env,
        AWS_ACCESS_KEY_ID: OPERATOR,
        AWS_SECRET_ACCESS_KEY: "a dummy",
        AWS_REGION: "us-east-1",
        AWS_ENDPOINT_URL: aws.url,
        HARICOT_WORKER_ARN: `arn:aws:lambda:us-east-1:123456789012:function:${WORKER}`,
        HARICOT_WAKE_ROLE_ARN: "arn:aws:iam::123456789012:role/WakeUpRole",
      };
      jest.spyOn(process.stdout, "write").mockImplementation((line) => lines.push(JSON.parse(String(line))) > 0);
    });
    beforeEach(async () => {
      Object.assign(process.env, env, { JOB_CONCURRENCY: "10" });
      await Promise.all(opened.splice(0).map((one) => one.close()));
      for (const table of ["haricot_job", "haricot_lease"]) await api.run(`delete from ${table}`);
      [ran, behave, lambdaStatus, lines.length, events.length] = [[], () => {}, 202, 0, 0];
      Object.assign(scheduler.state, { calls: 0, fault: undefined });
      scheduler.schedules.clear();
    });
    afterAll(async () => {
      jest.restoreAllMocks();
      await Promise.all(opened.map((one) => one.close()));
      aws.stop();
      expect(aws.refused).toEqual([]);
    });

    test("a request invokes the worker once for all its jobs, and the spare wake-ups die out", async () => {
      expect(await queue({ inMs: [0, 0, 0] })).toBe(204);
      expect([events, minutesAhead("at")]).toEqual([[{}], [SOON]]);
      await wake();
      expect(await states()).toEqual(["done", "done", "done"]);
      expect(lines.at(-1)).toMatchObject({ message: "worker", done: 3 });
      await scheduler.runOut();
      expect([ran.length, events.length, scheduler.schedules.size]).toEqual([3, 1, 0]);
    });

    test("an instance asks for each minute once, and instances share its schedule", async () => {
      const rest = keep(restFunction(app));
      for (let n = 0; n < 4; n++) await queue({ inMs: [0] }, rest);
      expect(scheduler.state.calls).toBe(scheduler.schedules.size);
      await queue({ inMs: [0] });
      // A minute may have begun meanwhile.
      expect(scheduler.schedules.size).toBeLessThanOrEqual(2);
      expect(logged("warn")).toEqual([]);
    });

    test("in a burst, writers share the invocation that has yet to start, and no job is left behind", async () => {
      const instances = [1, 2, 3].map(() => keep(restFunction(app)));
      const burst = async (rest: (typeof instances)[number]) => {
        for (let n = 0; n < 5; n++) await queue({ inMs: [0] }, rest);
      };
      await Promise.all(instances.map(burst));
      expect(events).toHaveLength(instances.length + 1);
      await wake();
      await queue({ inMs: [0] }, instances[0]);
      expect([ran.length, events.length]).toEqual([15, instances.length + 2]);
    });

    test("a request that is rolled back, or queues nothing, calls nobody", async () => {
      expect([await queue({ inMs: [0], fails: true }), await queue({ inMs: [] })]).toEqual([409, 204]);
      expect([events, scheduler.state.calls]).toEqual([[], 0]);
    });

    test("later jobs are woken for one after the other, with a reminder until each wake-up has been seen through", async () => {
      await queue({ inMs: [3 * HOUR, HOUR] });
      expect([events, minutesAhead("at")]).toEqual([[], [SOON, within(59.8, 61)]]);
      await scheduler.runOut();
      expect([ran, minutesAhead("at"), minutesAhead("rate")]).toEqual([[], [within(59.8, 61)], [within(79.8, 82)]]);

      // Lambda drops the event, or the worker dies three times over.
      await timePasses(HOUR);
      scheduler.take(scheduler.pending("at")[0]);
      await scheduler.fire(scheduler.pending("rate")[0]);
      await scheduler.runOut();
      expect([ran, minutesAhead("at"), minutesAhead("rate")]).toEqual([[HOUR], [within(119, 121)], [within(139, 142)]]);

      await timePasses(2 * HOUR);
      await scheduler.fire(scheduler.pending("at")[0]);
      await scheduler.runOut();
      expect([ran, scheduler.schedules.size]).toEqual([[HOUR, 3 * HOUR], 0]);
    });

    test("the worker waits for a job that is due in a moment, and runs what a job queues with no further event", async () => {
      behave = (payload, { enqueue }) => payload === 150 && enqueue(work, "next");
      await queue({ inMs: [150] });
      await wake(events[0]);
      expect([ran, events.length]).toEqual([[150, "next"], 1]);
    });

    test("a write stands when Scheduler or Lambda refuses, and each way stands in for the other", async () => {
      scheduler.state.fault = "throttled";
      expect([await queue({ inMs: [HOUR] }), events.length]).toEqual([204, 1]);
      [scheduler.state.fault, lambdaStatus] = [undefined, 403];
      expect([await queue({ inMs: [0] }), logged("error")]).toEqual([204, []]);
      await scheduler.runOut();
      expect(ran).toEqual([0]);

      scheduler.state.fault = "throttled";
      expect(await queue({ inMs: [0] })).toBe(204);
      expect(logged("error")).toMatchObject([{ message: expect.stringContaining("cannot be woken"), jobs: "work" }]);
    });

    test("a job has a wake-up for its worker's death while it runs, and one for its retry", async () => {
      let whileRunning: number[] = [];
      behave = () => ((whileRunning = minutesAhead("at")), Promise.reject(new JobError("Not now.")));
      await contextOf(api).enqueue(work);
      await wake();
      expect([whileRunning, minutesAhead("at").at(-1)]).toEqual([[SOON], within(9.8, 13)]);
      // The alarm counts errors that name a job.
      expect(logged("error")).toEqual([]);
      await timePasses(HOUR);
      await wake();
      expect(logged("error")).toMatchObject([{ job: "work" }]);
    });

    test("a worker that cannot reach the database fails, having set one next wake-up for all its retries", async () => {
      const more = {
        JDBC_CONNECTION_STRING: "jdbc:postgresql://127.0.0.1:1/none?user=u",
        DB_CLUSTER_ARN: "",
        DB_SECRET_ARN: "",
        DB_CONNECT_TIMEOUT_SECONDS: "0.2",
      };
      const { now } = Date;
      const nextHour = Math.ceil(now() / HOUR) * HOUR;
      // Lambda retries after one minute, and after two more. If each set a wake-up of its own, they would multiply.
      for (const minutes of [0.1, 1.1, 3.1]) {
        const aheadMs = nextHour + minutes * MINUTE - now();
        const clock = jest.spyOn(Date, "now").mockImplementation(() => now() + aheadMs);
        const waking = wake({}, { more }).finally(() => clock.mockRestore());
        await expect(waking).rejects.toMatchObject({ kind: "unavailable" });
      }
      const minutesPast = scheduler.pending("at").map(({ time }) => (time % HOUR) / MINUTE);
      expect([minutesPast, minutesAhead("rate").length]).toEqual([[5], 1]);
    });

    test("an invocation that finds every slot taken leaves the jobs to the others, and looks again later", async () => {
      const more = { HARICOT_WORKERS: "1" };
      await contextOf(api).enqueue(work, "first");
      behave = async (payload) => {
        if (payload !== "first") return;
        await contextOf(api).enqueue(work, "second");
        await wake({}, { more });
      };
      await wake({}, { more });
      expect(lines.filter(({ message }) => message === "worker").at(-1).done).toBe(2);

      await contextOf(api).enqueue(work, "third");
      scheduler.schedules.clear();
      await withFreeLease(api.runtime.db, ["worker-1"], MINUTE, () => wake({}, { more }));
      expect([ran, events, minutesAhead("at")]).toEqual([["first", "second"], [], [SOON]]);
      await scheduler.runOut();
      expect(ran).toContain("third");
    });

    test("a worker with no time left hands over to another, but only so many times in a row", async () => {
      await contextOf(api).enqueue(work, "soon", { runAt: new Date(Date.now() + 9_000) });
      await wake({ hops: 3 }, { ms: 8_000 });
      await wake({ hops: MOST_HOPS }, { ms: 8_000 });
      expect([ran, events, minutesAhead("at")[0]]).toEqual([[], [{ hops: 4 }], SOON]);
    });

    test("with JOB_CONCURRENCY=0 the worker runs nothing and keeps its reminder", async () => {
      await queue({ inMs: [HOUR] });
      await scheduler.runOut();
      await timePasses(HOUR);
      await wake(JSON.parse(scheduler.pending("at")[0].Target.Input), { more: { JOB_CONCURRENCY: "0" } });
      expect([ran, minutesAhead("rate").length]).toEqual([[], 1]);
    });

    test("a job queued in a stack with no worker is an error in the log, unless it is meant for another server", async () => {
      process.env.HARICOT_WORKER_ARN = "";
      expect(await queue({ inMs: [0] })).toBe(204);
      process.env.JOB_CONCURRENCY = "0";
      await queue({ inMs: [0] });
      expect(logged("error")).toMatchObject([{ message: expect.stringContaining("has no worker"), jobs: "work" }]);
      expect([await states(), scheduler.state.calls]).toEqual([["waiting", "waiting"], 0]);
    });

    test("a function of the application's own writes as the system, and its jobs follow even if it then fails", async () => {
      const handler = keep(
        appFunction(app, async (text: string, { records, enqueue }) => {
          const { id } = await records.create(Note, { text });
          await enqueue(work, text);
          if (text === "fails") throw new Error("Its own error.");
          return (await records.get(Note, id)).text;
        }),
      );
      expect(await handler("Zoë", lambdaContext(29_000))).toBe("Zoë");
      await expect(handler("fails", lambdaContext(29_000))).rejects.toThrow("Its own error.");
      expect([events.length, await states()]).toEqual([2, ["waiting", "waiting"]]);
    });

    test("such a function is stopped before its time limit, with its transaction rolled back", async () => {
      let signal!: AbortSignal;
      const handler = keep(
        appFunction(app, (_, context) => {
          signal = context.signal;
          return context.records.transaction(() => context.enqueue(work).then(() => new Promise(() => {})));
        }),
      );
      await expect(handler({}, lambdaContext(750))).rejects.toThrow("just before its time limit");
      expect([signal.aborted, await states(), events]).toEqual([true, [], []]);
    });

    if (target.name !== "postgres") return;
    describeInRelease("in real time", () => {
      test("a Scheduler that does not answer holds up one write, and not the next", async () => {
        scheduler.state.fault = "silent";
        const rest = keep(restFunction(app));
        expect([await queue({ inMs: [0] }, rest), await queue({ inMs: [0] }, rest)]).toEqual([204, 204]);
        expect([scheduler.state.calls, events.length]).toEqual([1, 2]);
        expect(logged("warn")[0].reason).toContain("NAT gateway");
      });

      test("a worker that cannot set its next wake-up fails, and keeps the reminder that will bring another", async () => {
        await queue({ inMs: [HOUR] });
        await scheduler.runOut();
        const [reminder] = scheduler.pending("rate");
        scheduler.state.fault = "throttled";
        await expect(scheduler.fire(scheduler.pending("at")[0])).rejects.toThrow("could not be scheduled");
        expect(scheduler.pending("rate")).toEqual([reminder]);
      });

      test("the worker stays for a job that is too soon for Scheduler, and sets a wake-up before it waits", async () => {
        const runAt = new Date(Date.now() + 14_000);
        await contextOf(api).enqueue(work, "soon", { runAt });
        const waking = wake();
        while (scheduler.schedules.size === 0) await sleep(50);
        const wasBefore = Date.now() < runAt.getTime();
        await waking;
        expect([wasBefore, ran, events]).toEqual([true, ["soon"], []]);
      });
    });
  },
);
