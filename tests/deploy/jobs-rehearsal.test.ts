// Jobs, schedules and mail from the packaged zips, against stand-ins that refuse what a function's role does not allow.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import { Webhook } from "standardwebhooks";
import { readSettings } from "../../engine/config/read-settings.js";
import type { Database } from "../../engine/db/database.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { raw } from "../../engine/db/sql.js";
import { jsonLog } from "../../engine/log.js";
import { type Asked, serve } from "../check/serve.js";
import { haricot } from "../host/process.js";
import { changes, closeSockets, connect } from "../live/support.js";
import { describeOnInRelease, targetsNamed, type TestDatabase } from "../support/databases.js";
import { jobsProject } from "./support/jobs-project.js";
import { folderWith, type Packaged, packageProject } from "./support/packaging.js";
import { type Stage, startStage } from "./support/stage.js";
import { statementsOf } from "./support/template.js";
import { errorsIn } from "./support/validate.js";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

describeOnInRelease(targetsNamed("postgres-data-api", "mysql-data-api"), "a deploy with jobs", (target) => {
  let project: string;
  let database: TestDatabase;
  let db: Database;
  let stage: Stage;
  let packaged: Packaged;
  let params: Record<string, string>;

  const worker = () => stage.functions.get("WorkerLambdaFunction")!;
  const queue = (body: object) => stage.visit({ method: "POST", url: "/api/queue", body });
  const soon = () => stage.scheduler.pending("at").filter(({ time }) => time < Date.now() + 5 * MINUTE);

  /** The notes since the last call, once the worker has handled the events so far. */
  async function notes() {
    await worker().idle();
    const rows = await db.query(raw("select text from note order by id"));
    await db.execute(raw("delete from note"));
    return rows.flat();
  }

  /** Instances remember the wake-ups that they have set, and these are about to fire before their time. */
  async function timePasses(ms: number) {
    for (const running of stage.functions.values()) await running.recycle();
    await db.execute(raw(`update haricot_job set next_at = next_at - ${ms}`));
    await db.execute(raw(`update haricot_lease set expires_at = expires_at - ${ms}`));
  }
  const runOut = () => timePasses(2 * MINUTE).then(stage.scheduler.runOut);

  beforeAll(async () => {
    project = jobsProject();
    database = await target.create();
    db = await openDatabase(readSettings({ DATABASE_URL: database.url }).database, jsonLog(String));
    stage = await startStage(database);
    const mail = { sesFrom: "Shop <office@shop.example>", alarmEmail: "ops@shop.example" };
    params = { engine: target.dialect, databaseName: database.env.DB_NAME, ...mail };
  });
  afterEach(async () => {
    if (stage.functions.size > 0) await runOut();
  });
  afterAll(async () => {
    await stage?.stop();
    await db?.close();
    await database?.drop();
  });

  test("a project of 0.1.0 is told the one thing to add, and packages once it has", async () => {
    const { message } = await packageProject(project, { params }).catch((error) => error);
    const [snippet] = /^ {2}worker:\n.*\n/m.exec(message)!;
    appendFileSync(join(project, "serverless.yml"), snippet);
    packaged = await packageProject(project, { params });
    expect(packaged.template.Resources.WorkerLambdaFunction.Properties.Timeout).toBe(900);
    expect(packaged.printed.match(/Warning.{30}/g)).toEqual([expect.stringContaining("The function report loads")]);
    expect(await errorsIn(packaged.template)).toEqual([[]]);
  }, 240_000);

  test("only the worker holds the code that sends, and neither it nor a function that asks holds GraphQL", () => {
    const names = ["rest", "graphql", "live", "exchange", "migrate", "worker", "order-intake"];
    const holding = (mark: string) => names.filter((name) => packaged.codeOf(name).includes(mark));
    expect([holding("outbound-emails"), holding("Syntax Error: ")]).toEqual([["worker"], ["graphql", "live"]]);
    expect(holding("run.givenUp")).toEqual(["worker"]);
    for (const name of names) expect(packaged.zipOf(name).length).toBeLessThanOrEqual(1_000_000);
  });

  test("the deploy wakes the worker, which runs the migration's job and sets the schedule's wake-up", async () => {
    const results = await stage.deploy(packaged);
    expect(results.map(({ id, status }) => `${id} ${status}`)).toEqual(
      ["Migration", "Panel", "WakeUp"].map((id) => `${id} SUCCESS`),
    );
    expect(await notes()).toEqual(["by the migration"]);
    expect(stage.scheduler.pending("at").at(-1)!.ScheduleExpression).toMatch(/^at\(.*-01T02:00:00\)$/);
  }, 120_000);

  test("a job runs after its request, and a subscriber sees what it wrote", async () => {
    const { take } = (await connect(stage.sockets.url, {})).subscribe(changes("note", "record { text }"));
    await stage.sockets.answered(3);
    expect((await queue({ text: "at once" })).status).toBe(204);
    expect([await take(), await notes()]).toEqual([[{ record: { text: "at once" } }], ["at once"]]);
    await closeSockets();
    await stage.sockets.answered(4);
  });

  test("a later job is run by Scheduler", async () => {
    await queue({ text: "later", inMs: HOUR });
    await stage.scheduler.runOut();
    const [wakeUp] = stage.scheduler.pending("at");
    expect([await notes(), Math.round((wakeUp.time - Date.now()) / HOUR)]).toEqual([[], 1]);
    await timePasses(HOUR);
    for (const one of stage.scheduler.pending("at").slice(0, -1)) await stage.scheduler.fire(one);
    expect(await notes()).toEqual(["later"]);
  });

  test("a schedule fires once, and sets its next wake-up", async () => {
    await db.execute(raw(`update haricot_schedule set covered_until = covered_until - ${366 * DAY}`));
    const [wakeUp] = stage.scheduler.pending("at");
    await stage.scheduler.fire(wakeUp);
    await runOut();
    expect([await notes(), stage.scheduler.pending("at")]).toMatchObject([
      ["by the schedule"],
      [{ time: wakeUp.time }],
    ]);
  });

  test("the job of a writer that dies between its commit and its wake-up still runs", async () => {
    await expect(queue({ text: "orphan", dies: true })).rejects.toThrow("The runtime exited");
    expect([await notes(), soon().length]).toEqual([[], 1]);
    await runOut();
    expect(await notes()).toEqual(["orphan"]);
  });

  test("a job whose worker dies runs again, and its write happens once", async () => {
    await queue({ text: "kills its worker" });
    await worker().idle();
    await database.standIn!.expireTransactions();
    expect(await notes()).toEqual([]);
    await runOut();
    expect(await notes()).toEqual(["kills its worker"]);
  });

  test("the worker runs an action on many, and puts a file from the background in the bucket", async () => {
    const post = (url: string, body: object) => stage.visit({ method: "POST", url, body });
    for (const text of ["a", "b"]) await post("/api/notes", { text });
    expect((await post("/api/notes/actions/shout", { filter: {} })).status).toBe(202);
    expect(await notes()).toEqual(["a!", "b!"]);
    const { location } = (await post("/api/notes/actions/print", {})).headers;
    await worker().idle();
    const { download } = (await stage.visit({ method: "GET", url: location })).body;
    const link = (await stage.visit({ method: "GET", url: download.url })).headers.location;
    expect([download.size, new URL(link).searchParams.get("response-content-disposition")]).toEqual([
      7,
      expect.stringMatching(/^attachment; filename="?notes\.txt/),
    ]);
  });

  test("mail leaves through SES", async () => {
    await queue({ to: "ada@example.com", text: "By the worker" });
    await worker().idle();
    expect(stage.sentMail).toEqual([
      { from: "office@shop.example", to: ["ada@example.com"], raw: expect.stringContaining("By the worker") },
    ]);
  });

  test("a change reaches a webhook, signed", async () => {
    const { AdminUsername: username, AdminPasswordSecretArn } = stage.outputs();
    const signIn = { username, password: stage.secrets.get(AdminPasswordSecretArn) };
    const { token } = (await stage.visit({ method: "POST", url: "/api/auth/login", body: signIn })).body;
    const send = (method: string, url: string, body: object) =>
      stage.visit({ method, url, body, headers: { authorization: `Bearer ${token}` } });
    const received: Asked[] = [];
    const receiver = await serve(async (asked) => (received.push(asked), { status: 204, headers: {} }));
    const { secret } = (await send("POST", "/api/-/webhooks", { url: receiver.url, events: ["notes.update"] })).body;
    await send("PATCH", (await send("POST", "/api/notes", { text: "Before" })).headers.location, { text: "After" });
    await notes();
    receiver.stop();
    const events = received.map(({ body, headers }) => new Webhook(secret).verify(body!, headers));
    expect(events).toMatchObject([{ type: "notes.update" }]);
  });

  test("a function that asks has the database and its events' permissions, and live updates and jobs follow", async () => {
    const { take } = (await connect(stage.sockets.url, {})).subscribe(changes("note", "record { text }"));
    await stage.sockets.answered(7);
    expect(await stage.invoke("OrderDashintakeLambdaFunction", { text: "own" })).toEqual({ result: "own" });
    expect(await take(2)).toEqual(["own", "after own"].map((text) => ({ record: { text } })));
    expect(await notes()).toHaveLength(2);
    await closeSockets();
    await stage.sockets.answered(8);
    const actions = statementsOf(packaged.template.Resources.OrderDashintakeRole).flatMap(({ Action }) => Action);
    expect(actions).toContain("sqs:ReceiveMessage");
    expect(await stage.invoke("ReportLambdaFunction", {})).toEqual({ result: "Haricot" });
  });

  test("a command with --stage wakes the worker", async () => {
    const { code, all } = await haricot(["--stage", "live", "run", "script.ts"], {
      cwd: project,
      env: stage.asOperator,
    }).exit;
    expect(all).toContain("worker has been woken");
    expect([code, await notes(), soon().length > 0]).toEqual([0, ["by a script"], true]);
    expect(all).not.toContain("could not");
  });

  test("a script does not bring the stage a change that has not been deployed", async () => {
    const schema = readFileSync(join(project, "schema/index.ts"), "utf8");
    const draft = `import * as own from "haricot"; @own.Resource({}) class Draft { @own.Id() id!: number; }`;
    const changed = folderWith(
      {
        "schema/index.ts": `${draft}\n${schema.replace("resources: [", "resources: [Draft, ")}`,
        "script.ts": "export default () => console.log('ran');",
      },
      project,
    );
    const run = (...more: string[]) =>
      haricot(["run", "script.ts", "--stage", "live", ...more], { cwd: changed, env: stage.asOperator }).exit;
    const [anyway, refused] = [await run("--no-migrate"), await run()];
    folderWith({ "schema/index.ts": schema }, project);
    expect(anyway).toMatchObject({ code: 0, stdout: "ran\n" });
    expect(refused).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("This code needs draft") });
  });

  test("an idle stack has nothing that could call the database before the schedule is due", async () => {
    const [next] = stage.scheduler.pending("at");
    expect(next.time).toBeGreaterThan(Date.now() + 100 * DAY);
    expect(
      [...stage.scheduler.schedules.values()].map(({ time }) => time - next.time).toSorted((a, b) => a - b),
    ).toEqual([0, 20 * MINUTE]);
    expect(JSON.stringify(packaged.template)).not.toMatch(/AWS::Events::Rule|AWS::Scheduler::Schedule"/);
    stage.aws.allowed.clear();
    expect([(await stage.visit({ url: "/api/health" })).status, await stage.scheduler.runOut()]).toEqual([200, 0]);
    expect([...stage.aws.allowed]).toEqual([]);
  });

  test("removal leaves no schedule, and every call was one that its role allows", async () => {
    await stage.remove();
    expect([stage.scheduler.schedules.size, stage.aws.refused]).toEqual([0, []]);
  });

  test("a bad schedule stops packaging", async () => {
    const index = join(project, "schema/index.ts");
    writeFileSync(index, readFileSync(index, "utf8").replace(/"0 2 1 \d+ \*"/, '"0 25 * * *"'));
    await expect(packageProject(project, { params })).rejects.toThrow('yearly cannot use its schedule "0 25 * * *"');
  }, 120_000);
});
