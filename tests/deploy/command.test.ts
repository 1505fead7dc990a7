// `serverless deploy` and `haricot --stage` themselves, against stand-ins for an account and its CloudFormation.
import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "@jest/globals";
import { haricot, scratchFolder } from "../host/process.js";
import { describeInRelease } from "../support/describe-unless.js";
import { accountServices, ordinaryAccount, refusalOf } from "./support/account.js";
import { startAws } from "./support/aws.js";
import { CLUSTER_ARN, lossesBetween, RELEASED_MODES } from "./support/first-release.js";
import { codeIn, copyOfCheckout, NO_AWS, serverless } from "./support/packaging.js";
import { cloudFormation, describedStack, s3, type StoredObject, xml } from "./support/services.js";
import { ofType, statementsOf } from "./support/template.js";

const OUTPUTS = {
  SiteUrl: "https://d1.cloudfront.net",
  DistributionDomain: "d1.cloudfront.net",
  AdminUsername: "admin",
  AdminPasswordSecretArn: "arn:aws:secretsmanager:eu-west-1:123456789012:secret:admin-AbCdEf",
  DatabaseIdentity: "the Aurora postgres database haricot",
  DbClusterArn: CLUSTER_ARN,
};

const RESOLVER = `import { anyone } from "haricot";
import { Auth } from "haricot/graphql";
import { Query, Resolver } from "type-graphql";

@Resolver()
export class Greeting {
  @Auth(anyone)
  @Query(() => String)
  greeting(): string {
    return "Hello from a resolver";
  }
}
`;

const INDEX = `import { defineApp } from "haricot";
import { Book } from "./book.js";

export default defineApp({
  resources: [Book],
  roles: { SUPERVISOR: [] },
  resolvers: async () => [(await import("./greeting.js")).Greeting],
});
`;

const STATEMENT = { Effect: "Allow", Action: ["ses:SendEmail"], Resource: "arn:aws:ses:eu-west-1:1:identity/a" };

const project = copyOfCheckout();
const objects = new Map<string, StoredObject>();
const actions: string[] = [];
const released = RELEASED_MODES[0].template;
const uploaded = (name: string) => [...objects].findLast(([key]) => key.endsWith(`/${name}`))![1].body;
const template = () => JSON.parse(uploaded("compiled-cloudformation-template.json").toString());
let account = ordinaryAccount();
/** Those of a stack that 0.1.0 deployed, or none while there is no stack. */
let outputs: Record<string, string> | undefined;
let credentialsFault: { Code: string; Message: string } | undefined;
let aws: Awaited<ReturnType<typeof startAws>>;
let env: Record<string, string>;

beforeAll(async () => {
  const event = (ResourceStatus: string) => ({
    EventId: ResourceStatus,
    StackName: "haricot-live",
    LogicalResourceId: "haricot-live",
    ResourceType: "AWS::CloudFormation::Stack",
    ResourceStatus,
  });
  function events() {
    const isFull = [...objects.keys()].some((key) => key.endsWith("template.json"));
    const before = outputs?.DatabaseIdentity ? released : undefined;
    const ResourceStatusReason = isFull && refusalOf(account, template(), before);
    const last = ResourceStatusReason ? { ...event("UPDATE_FAILED"), ResourceStatusReason } : event("UPDATE_COMPLETE");
    return [last, event("UPDATE_IN_PROGRESS")];
  }
  const results = () => ({
    DescribeStacks: outputs && describedStack(outputs),
    DescribeStackResource: { StackResourceDetail: { PhysicalResourceId: "deployments" } },
    DescribeChangeSet: { Status: "CREATE_COMPLETE", StackId: "haricot-live", Changes: {} },
    DescribeStackEvents: { StackEvents: { member: events() } },
    ListStackResources: { StackResourceSummaries: {} },
  });
  const bucket = s3(objects);
  const identity = { Account: "123456789012", Arn: "arn:aws:iam::123456789012:user/operator", UserId: "1" };
  const stacks = cloudFormation((action, input) => {
    actions.push(action);
    if (action === "CreateStack" || input.get("ChangeSetType") === "CREATE") outputs = {};
    const exists = outputs && (input.get("StackName") ?? "haricot-live") === "haricot-live";
    return exists ? (results()[action] ?? {}) : undefined;
  });
  aws = await startAws(
    {
      ...accountServices(() => account),
      cloudformation: (call, needs) =>
        credentialsFault
          ? { status: 403, body: xml({ ErrorResponse: { Error: credentialsFault } }) }
          : stacks(call, needs),
      sts: () => ({ body: xml({ GetCallerIdentityResponse: { GetCallerIdentityResult: identity } }) }),
      s3: (call, needs) => (call.method === "PUT" ? bucket(call, needs) : { body: xml({ ListBucketResult: {} }) }),
      logs: () => ({ body: "{}" }),
    },
    () => [],
  );
  env = { ...NO_AWS, AWS_ENDPOINT_URL: aws.url, AWS_REGION: "eu-west-1", SLS_AWS_MONITORING_FREQUENCY: "1" };
});
afterAll(() => aws.stop());
beforeEach(() => {
  // The cluster has upgraded itself, and the version in the stack's template has been retired.
  account = { ...ordinaryAccount(), running: "16.11", offered: { "aurora-postgresql": ["16.11", "17.5"] } };
  [outputs, credentialsFault, actions.length] = [OUTPUTS, undefined, 0];
});

describe("serverless deploy", () => {
  const codeOf = (name: string) => codeIn(uploaded(`${name}.zip`));
  const deploy = (...args: string[]) => serverless(project, ["deploy", "--stage", "live", ...args], env);
  const deployPackage = (more: Record<string, string> = {}) =>
    serverless(project, ["deploy", "--stage", "live", "--package", "kept"], { ...env, ...more });

  test("stops at a faulty declaration, before it calls CloudFormation", async () => {
    writeFileSync(join(project, "schema/greeting.ts"), RESOLVER);
    writeFileSync(join(project, "schema/index.ts"), INDEX.replace("SUPERVISOR", "SUPERVISR"));
    const { code, all } = await deploy();
    expect([code, actions]).toEqual([1, []]);
    expect(all).toMatch(/Book.*SUPERVISOR/);
    expect(all).not.toMatch(/^\s+at /m);
  });

  test("uploads a bundle for each function, and prints the address and how to read the password", async () => {
    writeFileSync(join(project, "schema/index.ts"), INDEX);
    writeFileSync(join(project, "functions/nightly.ts"), 'export const handler = async () => "Good night";');
    const file = join(project, "serverless.yml");
    const iam = `  iam: ${JSON.stringify({ role: { statements: [STATEMENT] } })}\n`;
    const stage = "  live:\n    requestsPerSecond: 700\n    alarmEmail: ops@example.com\n";
    writeFileSync(
      file,
      readFileSync(file, "utf8")
        .replace(/^provider:\n/m, `$&${iam}`)
        .replace(/^params:\n/m, `$&${stage}`),
    );
    appendFileSync(file, "  nightly:\n    handler: functions/nightly.handler\n    reservedConcurrency: 5\n");

    const { code, all } = await deploy();
    expect(all).toContain("panel: https://d1.cloudfront.net/admin");
    expect(all).toContain(`get-secret-value --region eu-west-1 --secret-id ${OUTPUTS.AdminPasswordSecretArn}`);
    expect([code, /^Warning/m.test(all), aws.refused]).toEqual([0, false, []]);
    expect(actions).toContain("ExecuteChangeSet");
    expect(codeOf("nightly")).toContain("Good night");
    expect(all + JSON.stringify(template())).not.toMatch(/worker/i);
    // For the tests below. A deploy of .serverless itself removes it.
    cpSync(join(project, ".serverless"), join(project, "kept"), { recursive: true });
  }, 120_000);

  describeInRelease("and then serverless info", () => {
    test("lists the worker only where the stack has one", async () => {
      const listsWorker = async () => {
        const { all } = await serverless(project, ["info", "--stage", "live"], env);
        expect(all).toContain("haricot-live-rest");
        return all.includes("haricot-live-worker");
      };
      expect(await listsWorker()).toBe(false);
      outputs = { ...OUTPUTS, HaricotWorkerArn: "arn:aws:lambda:eu-west-1:123456789012:function:worker" };
      expect(await listsWorker()).toBe(true);
    }, 120_000);
  });

  test("replaces nothing in a stack of 0.1.0, and switches off its minor upgrades", () => {
    expect(lossesBetween(released, template())).toEqual([]);
    expect(template().Resources.DatabaseCluster.Properties.AutoMinorVersionUpgrade).toBe(false);
  });

  test("has an alarm for each function that runs outside a deploy, the project's own included", () => {
    const watched = ofType(template(), "AWS::CloudWatch::Alarm").map(
      ([, one]) => one.Properties.Dimensions[0].Value.Ref,
    );
    const functions = ["Rest", "Graphql", "Live", "Exchange", "Nightly"].map((name) => `${name}LambdaFunction`);
    expect(new Set(watched)).toEqual(new Set([...functions, "HttpApi", "DatabaseInstance"]));
  });

  test("leaves a hand-written resolver, and GraphQL with it, out of the REST bundle", () => {
    expect(codeOf("graphql")).toContain("Hello from a resolver");
    expect(/Hello from a resolver|Syntax Error: /.test(codeOf("rest"))).toBe(false);
  });

  test("takes the stage's parameters and the project's permissions from serverless.yml", () => {
    const { RestRole, DeployRole, HttpApiStage } = template().Resources;
    expect(HttpApiStage.Properties.DefaultRouteSettings.ThrottlingRateLimit).toBe(700);
    expect(statementsOf(RestRole)).toContainEqual(STATEMENT);
    expect(statementsOf(DeployRole)).not.toContainEqual(STATEMENT);
  });

  test("swaps a stage's database only when told to, and dates an old package by its deploy", async () => {
    outputs = { ...OUTPUTS, DatabaseIdentity: "the Aurora mysql database haricot" };
    const { DeployedAt } = template().Resources.Migration.Properties;
    const refused = await deploy("--package", ".serverless");
    expect([refused.code, actions]).toEqual([1, ["DescribeStacks"]]);
    expect(refused.all).toMatch(/uses the Aurora mysql.*replaceDatabase=true/);

    account = { ...ordinaryAccount(), running: "16.8", throttle: { rateLimit: 2500, burstLimit: 1250 } };
    expect((await deploy("--package", ".serverless", "--param", "replaceDatabase=true")).code).toBe(0);
    expect(template().Resources.Migration.Properties.DeployedAt > DeployedAt).toBe(true);
  }, 120_000);

  test("has fitted that package to the account's burst quota", () => {
    for (const id of ["HttpApiStage", "LiveStage"])
      expect(template().Resources[id].Properties.DefaultRouteSettings.ThrottlingBurstLimit).toBe(1250);
  });

  test("names all that is wrong with the account, and creates nothing", async () => {
    outputs = undefined;
    Object.assign(account, { plan: "FREE", concurrency: 10 });
    const { code, stdout } = await deployPackage({
      NODE_OPTIONS: `--import ${new URL("support/no-names.mjs", import.meta.url).href}`,
      AWS_ENDPOINT_URL_RDS_DATA: "http://rds-data.invalid",
    });
    expect([code, actions]).toEqual([1, ["DescribeStacks"]]);
    expect(stdout.match(/^- .*/gm)).toEqual([
      expect.stringMatching(/free plan.*paid plan/),
      expect.stringMatching(/eu-west-1 has no Data API.*--region/),
      expect.stringMatching(/16\.8.*engineVersion.*16\.11/),
      expect.stringMatching(/reserve 5 .*quota of 10.*reservedConcurrency/),
    ]);
    expect(stdout).not.toMatch(/^\s+at /m);
  });

  test("says what to do about credentials that have expired", async () => {
    credentialsFault = { Code: "ExpiredToken", Message: "The security token included in the request is expired" };
    const { code, stdout } = await deployPackage();
    expect([code, stdout]).toEqual([1, expect.stringMatching(/credentials have expired: sign in again/)]);
  });

  test("goes on where it may check nothing, and explains CloudFormation's refusal", async () => {
    Object.assign(account, {
      isVerified: false,
      denied: ["rds", "rds-data", "apigateway", "freetier", "account-settings"],
    });
    const { code, stdout } = await deployPackage();
    expect([code, actions]).toEqual([1, expect.arrayContaining(["ExecuteChangeSet"])]);
    expect(stdout).toMatch(/must be verified before.*AWS has not verified this account.*Support/s);
  });
});

describe("haricot --stage", () => {
  test.each([
    [["seed", "--stage", "other"], "There is no stack haricot-other in eu-west-1."],
    [["seed", "--stage", "live", "--stack", "shop", "--region", "us-west-2"], "There is no stack shop in us-west-2."],
    [["seed", "--region", "us-west-2"], "need --stage"],
    [["start", "--stage", "live"], "does not work on a deployed stage"],
  ])("%j is refused", async (args, message) => {
    const { code, stderr } = await haricot(args, { cwd: project, env }).exit;
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  });

  test.each([["--stage=live"], ["--allow-data-loss"]])("migrate %s never falls back on the sample", async (option) => {
    const { code, stderr } = await haricot(["migrate", option], { cwd: scratchFolder(), env }).exit;
    expect([code, stderr]).toEqual([1, expect.stringContaining("Go to your project's folder")]);
  });
});
