// `haricot jobs`, as a process of its own.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import { readPayload } from "../../cli/jobs/read-payload.js";
import { encodePayload } from "../../engine/jobs/payload.js";
import { OPERATOR, startAws } from "../deploy/support/aws.js";
import { cloudFormation, describedStack } from "../deploy/support/services.js";
import { haricot, PASSWORD, ROOT, scratchFolder } from "../host/process.js";
import {
  describeOnInRelease,
  describeOnOneDriver,
  EMBEDDED,
  ONE_TARGET,
  type Target,
  targetsNamed,
  type TestDatabase,
} from "../support/databases.js";

const INDEX = `import { defineApp, defineJob } from "haricot";
import { Role } from "./role.js";
import { User } from "./user.js";

const greet = defineJob({
  name: "greet",
  retries: 0,
  async run(payload, { enqueue }) {
    // As a client that is never closed would.
    if (payload?.lingers) setInterval(() => {}, 1000);
    if (payload?.hangs) await new Promise(() => console.log("Begun"));
    if (payload?.fails && !process.env.MENDED) throw new Error("No " + payload.fails);
    if (payload?.next) await enqueue(greet, payload.next);
    console.log("Greeted in " + payload?.at?.getUTCFullYear());
  },
});
const yearly = defineJob({ name: "yearly", schedule: "0 2 1 1 *", timeZone: "Europe/Berlin", run() {} });

export default defineApp({ resources: [User, Role], accounts: { resource: User }, jobs: [greet, yearly] });
`;

function useProject(target: Target) {
  const cwd = scratchFolder();
  let database: TestDatabase;
  beforeAll(async () => {
    cpSync(join(ROOT, "cli/template/schema"), join(cwd, "schema"), { recursive: true });
    writeFileSync(join(cwd, "schema/index.ts"), INDEX);
    database = await target.create();
  });
  afterAll(() => database.drop());
  const start = (args: string[], env = {}) =>
    haricot(args, { cwd, env: { ADMIN_PASSWORD: PASSWORD, ...database.env, ...env } });
  return { start, jobs: (...args: string[]) => start(["jobs", ...args]).exit, database: () => database };
}

test("a payload that is shown can be given again, and one that would change is refused", () => {
  const leaf = fc.oneof(fc.string(), fc.integer(), fc.bigInt(), fc.date({ noInvalidDate: true }), fc.uint8Array());
  const payloads = fc.record({ one: leaf, more: fc.array(leaf) }, { noNullPrototype: true });
  fc.assert(
    fc.property(payloads, (payload) => {
      const shown = encodePayload(payload)!;
      expect(encodePayload(readPayload(shown))).toBe(shown);
    }),
    { seed: 1 },
  );
  expect(readPayload('{"$ref": 1}')).toEqual({ $ref: 1 });
  for (const text of ["{id: 7}", "9007199254740993", '{"$date": "soon"}', '{"$bigint": "1.5"}', "1e999"])
    expect(() => readPayload(text)).toThrow("The payload cannot be read.");
});

describeOnOneDriver(ONE_TARGET, "haricot jobs", (target) => {
  const { jobs } = useProject(target);

  test("runs one job, exits with 1 if it fails, and lists it without letting its error steer the terminal", async () => {
    const ran = await jobs("run", "greet", JSON.stringify({ fails: "\u001b[2J\u009b\nJob 2 (greet) is done." }));
    const error = String.raw`No \u001b[2J\u009b\nJob 2 (greet) is done.`;
    expect([ran.code, ran.stdout]).toEqual([
      1,
      `Job 1 (greet) has failed, and is kept for haricot jobs retry 1: ${error}\n`,
    ]);
    const listed = await jobs();
    expect(listed.stdout).toMatch(/^yearly +0 2 1 1 \* +Europe\/Berlin +\d{4}-01-01T01:00:00Z +none$/m);
    expect(listed.stdout).toMatch(/^0 waiting, 0 running, 0 done, 1 failed\nID .*\n1 +greet +failed +1 /m);
    expect(listed.stdout).toContain(error);
    expect(ran.all + listed.all).not.toMatch(/(?!\n)\p{Cc}/u);
  });
});

describeOnInRelease([EMBEDDED, ...targetsNamed("mysql")], "haricot jobs, in full", (target) => {
  const { start, jobs } = useProject(target);
  const listed = async (...args: string[]) => JSON.parse((await jobs("list", "--json", ...args)).stdout).data;

  test("runs the named job alone, then what is due, and retries what failed", async () => {
    if (target !== EMBEDDED) expect((await jobs()).stderr).toMatch(/tables for jobs yet\. Run haricot migrate/);
    const payload = { at: { $date: "2031-05-01" }, next: { fails: "luck" }, lingers: true };
    expect(await jobs("run", "greet", JSON.stringify(payload))).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /^Greeted in 2031\nJob 1 \(greet\) is done\.\nIt has queued 1 job\. .*haricot jobs run\.\n$/,
      ),
    });
    expect((await jobs("run", "greet")).code).toBe(0);
    const [{ id }] = await listed("--state", "waiting");

    expect(await jobs("run")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/No luck\nRan 1 job here: 0 done, 1 not/),
    });
    expect((await jobs("show", id)).stdout).toMatch(/^Payload +\{"fails":"luck"\}\nError +No luck$/m);
    const where = target === EMBEDDED ? /when a server next starts/ : /A running server takes/;
    expect((await jobs("retry", "--all")).stdout).toMatch(where);
    expect(await jobs("retry", id)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^This job is waiting/) });
    expect((await start(["jobs", "run"], { MENDED: "1", JOB_CONCURRENCY: "0" }).exit).code).toBe(0);
    expect((await jobs("delete", id)).code).toBe(0);
    expect(await listed()).toMatchObject([{ state: "done" }, { state: "done" }]);
  }, 120_000);

  test("hands a job back at Ctrl-C", async () => {
    const running = start(["jobs", "run", "greet", '{"hangs": true}']);
    await running.printed(/Begun/);
    running.signalGroup("SIGINT");
    expect((await running.exit).code).toBe(1);
    const waiting = await listed("--state", "waiting");
    expect(waiting).toMatchObject([{ attempts: 1, error: null }]);
    await jobs("delete", waiting[0].id);
  }, 60_000);

  if (target !== EMBEDDED) return;

  test("refuses what it cannot mean, and points to the panel while a server holds the folder", async () => {
    const server = start(["start"], { PORT: "0" });
    await server.printed(/Panel/);
    const refusals = await Promise.all([
      jobs(),
      jobs("retyr", "1"),
      jobs("run", "gret"),
      jobs("retry"),
      jobs("retry", "1", "--all"),
    ]);
    server.signalGroup("SIGTERM");
    await server.exit;
    expect(refusals.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual([
      expect.stringMatching(/^1 The data folder .* in its panel, at \/admin\/-\/jobs/),
      '1 haricot jobs has no command "retyr". Did you mean "retry"?\n',
      '1 There is no job "gret". Did you mean "greet"?\n',
      ...Array(2).fill("1 Give a job's id, or else --all or --name.\n"),
    ]);
  }, 60_000);
});

describeOnInRelease(targetsNamed("postgres"), "haricot jobs --stage, with a stand-in for AWS", (target) => {
  const { start, database } = useProject(target);
  const WORKER = {
    HaricotWorkerArn: "arn:aws:lambda:us-east-1:123456789012:function:shop-worker",
    HaricotWakeRoleArn: "arn:aws:iam::123456789012:role/wake",
  };
  let aws: Awaited<ReturnType<typeof startAws>>;
  let worker = {};
  const shifts: Promise<{ stdout: string }>[] = [];

  beforeAll(async () => {
    await start(["migrate"]).exit;
    const outputs = () => ({ DatabaseIdentity: "a database", DatabaseUrl: database().url!, ...worker });
    aws = await startAws(
      {
        cloudformation: cloudFormation(() => describedStack(outputs())),
        scheduler: () => ({ body: "{}" }),
        // Another process stands in for the worker function.
        lambda: () => (shifts.push(start(["jobs", "run"]).exit), { status: 202 }),
      },
      () => [],
    );
  });
  afterAll(() => aws.stop());

  const onStage = (...args: string[]) => {
    const env = { AWS_ENDPOINT_URL: aws.url, AWS_ACCESS_KEY_ID: OPERATOR, AWS_SECRET_ACCESS_KEY: "test" };
    return start(["jobs", ...args, "--stage", "live", "--stack", "shop-live"], {
      ...env,
      AWS_EC2_METADATA_DISABLED: "true",
    }).exit;
  };

  test("leaves the running to the stage's worker, and reports how that ended", async () => {
    worker = WORKER;
    const done = await onStage("run", "greet");
    expect([done.code, done.stdout]).toEqual([
      0,
      "Job 1 (greet) is queued. The stage's worker has been woken, and runs what is due.\nJob 1 (greet) is done.\n",
    ]);
    expect((await shifts[0]).stdout).toContain("Greeted");
    expect(await onStage("run", "greet", '{"fails": "luck"}')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/No luck/),
    });
    await Promise.all(shifts);
    expect((await onStage("retry", "--all")).stdout).toMatch(/^Queued 1 job again\. The stage's worker has been woken/);
    expect((await shifts[2]).stdout).toContain("No luck");

    worker = {};
    for (const args of [["run"], ["run", "greet"]])
      expect(await onStage(...args)).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/This stage has no worker/),
      });
    expect([shifts.length, aws.refused]).toEqual([3, []]);
  }, 120_000);
});
