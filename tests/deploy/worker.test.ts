// What the stack has for jobs, mail and the application's own functions. jobs-rehearsal.test.ts plays it through.
import { expect, test } from "@jest/globals";
import { readHandlers } from "../../infra/bundle/handlers.js";
import { lossesBetween, RELEASED_MODES } from "./support/first-release.js";
import { folderWith } from "./support/packaging.js";
import { templateFor } from "./support/planned.js";
import { comesAfter, ofType, statementsOf } from "./support/template.js";

const OWN = RELEASED_MODES.at(-1)!.env;
const WORKER = { worker: { calls: ["workerFunction"] } };
const JOB = { jobs: [{ name: "remind" }] };
const SES = "sesFrom=Shop <office@shop.example>";
const SECRET = "arn:aws:secretsmanager:eu-west-1:123456789012:secret:smtp-AbCdEf";

function plan(project: any = {}, params: string[] = [], env: Record<string, string> = {}) {
  const warnings: string[] = [];
  const template = templateFor(params, env, { functions: WORKER, ...project, warn: (text) => warnings.push(text) });
  const { Resources } = template;
  return {
    template,
    warnings,
    text: JSON.stringify(template),
    variablesOf: (name: string) => Resources[`${name}LambdaFunction`].Properties.Environment.Variables,
    rolesThatMay: (action: string) =>
      ofType(template, "AWS::IAM::Role").flatMap(([id, role]) =>
        statementsOf(role).some(({ Action }) => Action.includes(action)) ? id : [],
      ),
  };
}

test("an application with no jobs, webhooks or mail gets nothing of the worker", () => {
  for (const env of [{}, { PUBLIC_URL: "http://localhost:4000", MAIL_TRANSPORT: "mailbox" }] as any[]) {
    const { text, warnings } = plan({}, ["alarmEmail=ops@example.com"], env);
    expect([text.match(/worker|scheduler|WakeUp|PassRole|PUBLIC_URL|ses:/gi), warnings]).toEqual([null, []]);
  }
});

test.each([
  ["a job", { outline: JOB }, [], {}],
  ["webhooks", { outline: { webhooks: true } }, [], {}],
  ["an action on many", { outline: { bulkActions: [{ name: "Note.pin", job: "each" }] } }, [], {}],
  ["the SES parameter", {}, [SES], {}],
  ["a mail setting", {}, [], { SMTP_URL: "smtp://mail.example", MAIL_FROM: "a@shop.example" }],
  ["a mail setting in serverless.yml", { provider: { environment: { SMTP_URL: "smtp://mail.example" } } }, [], {}],
])("%s brings the worker, and a stack of 0.1.0 loses nothing by it", (_, project, params, env) => {
  const { template, warnings } = plan(project, params, env);
  expect([...comesAfter(template, "WakeUp")]).toEqual(
    expect.arrayContaining(["WorkerLambdaFunction", "Migration", "WakeUpGroup", "WakeUpRole"]),
  );
  expect([lossesBetween(RELEASED_MODES[0].template, template), warnings]).toEqual([[], []]);
  for (const id of Object.keys(template.Resources)) expect([...comesAfter(template, id)]).not.toContain(id);
});

test("a project with no worker is told what to add, under a name that it has free", () => {
  expect(() => plan({ outline: JOB, functions: {} })).toThrow(
    /has the job remind.*\n\n {2}worker:\n {4}handler: haricot\/worker\.handler\n$/s,
  );
  const itsOwn = { worker: { usesApp: false } };
  expect(() => plan({ functions: itsOwn }, [SES])).toThrow("  haricotWorker:\n");
  const { template } = plan({ outline: JOB, functions: { ...itsOwn, haricotWorker: WORKER.worker } });
  expect(template.Resources.WakeUpGroup.Properties.Name).toBe("haricot-live-haricotWorker");
  expect(template.Resources.WorkerLambdaFunction.Properties).not.toHaveProperty("Environment");
});

test("an action brings the worker only if it can run as a job", () => {
  const withAction = (job?: string) => ({ bulkActions: [{ name: "Note.pin", job }] });
  expect(plan({ outline: withAction() }).text).not.toMatch(/Worker/);
  expect(() => plan({ outline: withAction("each"), functions: {} })).toThrow(
    /Note\.pin.*bulk: false.*worker\.handler/s,
  );
});

test("mail settings that an older project has for its own code change nothing, and its mail.send only gets a warning", () => {
  const env = { SPRING_MAIL_HOST: "mail.example", SPRING_MAIL_USERNAME: "shop", SPRING_MAIL_PASSWORD: "hunter2" };
  expect(plan({ functions: {} }, [], env).text).not.toMatch(/SPRING|Worker/);
  const { text, warnings } = plan({ functions: {}, sendsMail: true }, [], env);
  expect(text).not.toMatch(/SPRING|Worker/);
  expect(warnings).toEqual([expect.stringContaining("handler: haricot/worker.handler")]);
  expect(() => plan({ functions: {} }, [SES])).toThrow("has mail set up");
  expect(plan({ sendsMail: true }).warnings).toEqual([expect.stringContaining("no mail is set up")]);
});

test("JOB_CONCURRENCY=0 leaves the worker out with a warning, and the other settings are passed on", () => {
  const off = plan({ outline: JOB }, [], { JOB_CONCURRENCY: "0" });
  expect([off.text.includes("Worker"), off.warnings]).toEqual([false, [expect.stringContaining("no worker")]]);
  const env = { JOB_CONCURRENCY: "3", JOB_LEASE_SECONDS: "45", JOB_RETENTION_DAYS: "2" };
  expect(plan({ outline: JOB }, ["workers=2"], env).variablesOf("Worker")).toMatchObject({
    ...env,
    HARICOT_WORKERS: "2",
  });
});

test("every function that runs the application may schedule, and only the worker may delete or send", () => {
  const { rolesThatMay, variablesOf } = plan({ functions: { ...WORKER, own: { calls: ["appFunction"] } } }, [SES], {
    SMTP_URL: "smtp://me:hunter2@localhost",
    PUBLIC_URL: "http://localhost:4000",
  });
  const writers = ["Rest", "Graphql", "Migrate", "Live", "Exchange", "Worker", "Own"];
  expect(rolesThatMay("scheduler:CreateSchedule")).toEqual(writers.map((name) => `${name}Role`));
  expect(["scheduler:DeleteSchedule", "ses:SendRawEmail"].map(rolesThatMay)).toEqual([["WorkerRole"], ["WorkerRole"]]);
  for (const name of writers) {
    expect(variablesOf(name)).not.toHaveProperty("SMTP_URL");
    expect(variablesOf(name)).toMatchObject({
      MAIL_TRANSPORT: "ses",
      MAIL_FROM: "Shop <office@shop.example>",
      PUBLIC_URL: { "Fn::Sub": "https://${Distribution.DomainName}" },
    });
  }
});

test("an SMTP password never reaches the template, and only the worker may read its secret", () => {
  const spring = {
    SPRING_MAIL_HOST: "mail.example",
    SPRING_MAIL_USERNAME: "a@b.example",
    SPRING_MAIL_PASSWORD: "hunter2",
  };
  const inUrl = { SMTP_URL: "smtp://shop:hunter2@mail.example" };
  for (const env of [spring, inUrl, { ...inUrl, SMTP_PASSWORD_SECRET_ARN: SECRET }])
    expect(() => plan({}, [], env)).toThrow(/^\w+ holds a password(?!.*hunter2).*SMTP_PASSWORD_SECRET_ARN/);
  const { text, template } = plan({}, [], { ...spring, SMTP_PASSWORD_SECRET_ARN: SECRET });
  expect(text).not.toContain("hunter2");
  const readers = ofType(template, "AWS::IAM::Role").filter(([, role]) => JSON.stringify(role).includes(SECRET));
  expect(readers.map(([id]) => id)).toEqual(["WorkerRole"]);
});

test.each([
  [[], { MAIL_TRANSPORT: "ses" }, "needs a sender"],
  [[], { SMTP_URL: "mail.example" }, "SMTP_URL must look like"],
  [[], { SMTP_URL: "smtp://mail.example", SMTP_CA_FILE: "none.pem" }, "none.pem cannot be read"],
  [["sesFrom=shop.example"], {}, "sesFrom must be a sender"],
])("mail that could not leave stops the deploy: %j %j", (params, env, message) => {
  expect(() => plan({}, params, env)).toThrow(message);
});

test.each([
  [{ schedule: "*/5 * * * *" }, [], [/from ever pausing/]],
  [{ schedule: "*/10 * * * *" }, [], [/awake about 80%/]],
  [{ schedule: "0 * * * *" }, [], []],
  [{ schedule: "0 * * * *" }, ["pauseAfterSeconds=3600"], [/from ever pausing/]],
  [{ schedule: "*/5 * * * *" }, ["minCapacity=0.5"], []],
  [{ schedule: "*/10 * * * * *" }, ["minCapacity=0.5"], [/finer than Scheduler's minute/]],
  [{ timeoutSeconds: 880 }, [], []],
  [{ timeoutSeconds: 3600 }, [], [/remind may take 3600 s.*after 880 s/]],
])("the job %j with %j is warned of as %j", (job, params, expected) => {
  const { warnings } = plan({ outline: { jobs: [{ name: "remind", ...job }] } }, params);
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("on a database of your own, the worker and your functions share its connections, and subnets are warned of", () => {
  const functions = { ...WORKER, own: { calls: ["appFunction"], reservedConcurrency: 3 } };
  const subnets = ["subnets=subnet-0000000a", "securityGroups=sg-0000000c"];
  const { template, warnings } = plan({ outline: JOB, functions }, subnets, OWN);
  const connections = ofType(template, "AWS::Lambda::Function").map(
    ([, { Properties }]) =>
      (Properties.ReservedConcurrentExecutions ?? 1) * (Properties.Environment?.Variables.DB_POOL_SIZE ?? 0),
  );
  expect(connections.reduce((sum, count) => sum + count)).toBe(60);
  expect(warnings).toEqual([expect.stringContaining("NAT gateway, or interface endpoints")]);
  expect(() => plan({ outline: JOB, functions }, ["maxConnections=18"], OWN)).toThrow(
    /maxConnections must be at least/,
  );
});

test("a function that loads the application without asking is left as it is, with a warning that can be turned off", () => {
  const functions = { report: {}, plain: { usesApp: false } };
  const { warnings, text } = plan({ functions });
  expect(warnings).toEqual([expect.stringMatching(/^The function report .*appFunction/)]);
  expect(text).not.toContain('"ReportRole":');
  expect(plan({ functions, custom: { haricot: { skipChecks: ["report"] } } }).warnings).toEqual([]);
});

test("a handler is known by what it calls, however it imports that, and not by a word in its file", async () => {
  const files = {
    renamed: 'import { appFunction as withDb } from "haricot/lambda"; export const handler = withDb(1, 2);',
    whole: 'import * as lambda from "haricot/lambda"; export const handler = lambda.appFunction(1, 2);',
    passed: 'export { handler } from "./renamed.js";',
    namesake:
      'import "haricot"; const workerFunction = () => 1; export const handler = [workerFunction]; // appFunction',
    types: 'import type { App } from "haricot"; export const handler = (app: App) => app;',
  };
  const serviceDir = folderWith({
    ...Object.fromEntries(Object.entries(files).map(([name, code]) => [`${name}.ts`, code])),
    "schema/index.ts": 'export default { run: ({ mail }) => mail.send({ to: "a" }) };',
  });
  const keys = [...Object.keys(files), "haricot/worker"];
  const functions = Object.fromEntries(keys.map((key) => [key, { handler: `${key}.handler` }]));
  const handlers = await readHandlers({ serviceDir, service: { provider: {}, functions } } as any, keys);
  expect([...handlers].map(([key, { calls, usesApp, sendsMail }]) => [key, [...calls], usesApp, sendsMail])).toEqual([
    ["renamed", ["appFunction"], true, false],
    ["whole", ["appFunction"], true, false],
    ["passed", ["appFunction"], true, false],
    ["namesake", [], true, false],
    ["types", [], false, false],
    ["haricot/worker", ["workerFunction"], true, true],
  ]);
});
