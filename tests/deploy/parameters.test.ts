import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { readSettings } from "../../engine/config/read-settings.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { sql } from "../../engine/db/sql.js";
import { SetupError } from "../../engine/model/errors.js";
import { KINDS, readParameters } from "../../infra/parameters.js";
import { configureFunctions, FUNCTIONS } from "../../infra/stack/functions.js";
import { planStack } from "../../infra/stack/plan.js";
import { site } from "../../infra/stack/site.js";
import { scratchFolder } from "../host/process.js";
import { describeOn, TARGETS } from "../support/databases.js";

const CERTIFICATE = "arn:aws:acm:us-east-1:123456789012:certificate/abc";
const OWN = {
  JDBC_CONNECTION_STRING: "jdbc:postgresql://db.example.com/shop",
  DB_PASSWORD_SECRET_ARN: "arn:aws:secretsmanager:us-east-1:123456789012:secret:shop-AbCdEf",
};

function plan(commandLine: string[], env: Record<string, string> = {}, file = {}) {
  const warnings: string[] = [];
  const warn = (text: string) => warnings.push(text);
  const planned = planStack(readParameters({ file, commandLine }, warn), env, warn);
  const functions: Record<string, any> = Object.fromEntries(FUNCTIONS.map((name) => [name, { name }]));
  configureFunctions(functions, planned);
  return { ...planned, functions, warnings };
}

describe("a deploy is refused", () => {
  test.each([
    [["engine=oracle"], 'engine must be postgres or mysql, not "oracle"'],
    [["engine=mysql", "engineVersion=16.8"], "not a version of Aurora for the engine mysql"],
    [["minCapacity=0.3"], "in steps of 0.5"],
    [["minCapacity=8"], "must not be above maxCapacity"],
    [["pauseAfterSeconds=60"], "from 300 to 86400"],
    [["domain=office.example.com"], "domain needs certificateArn"],
    [["domain=https://a.example", `certificateArn=${CERTIFICATE}`], "domain must be a host name"],
    [["domain=a.example", `certificateArn=${CERTIFICATE.replace("us-east", "eu-west")}`], "in us-east-1"],
    [["subnets=subnet-0000000a"], "subnets needs securityGroups"],
    [["subnets=subnet-0000000a", "securityGroups=sg-0000000c"], "JDBC_CONNECTION_STRING is not set"],
    [["allowDataLoss=yes"], "true or false"],
    [["alarmEmail=a@b.example,c@d.example"], "must be one e-mail address"],
    [["backupDays=0", "requestsPerSecond=lots"], /backupDays.*\n.*requestsPerSecond/],
  ])("with %j", (commandLine, message) => expect(() => plan(commandLine)).toThrow(message));

  test("with a one-off consent left in serverless.yml", () => {
    expect(() => plan([], {}, { allowDataLoss: true })).toThrow("for one deploy only");
  });

  test.each([
    [{ ...OWN, DB_PASSWORD_SECRET_ARN: "", DB_PASSWORD: "hunter22" }, "set DB_PASSWORD_SECRET_ARN"],
    [{ ...OWN, DB_PASSWORD_SECRET_ARN: "hunter22" }, "must look like arn:aws:secretsmanager"],
    [{ ...OWN, JDBC_CONNECTION_STRING: "jdbc:postgresql://db/shop?password=hunter22" }, "holds a password"],
    [{ ...OWN, JDBC_CONNECTION_STRING: "jdbc:postgresql://db/shop?sslpassword=hunter22" }, "holds a password"],
    [{ ...OWN, JDBC_CONNECTION_STRING: "jdbc:mysql://me:hunter22@db/shop" }, "holds a password"],
    [{ ...OWN, JDBC_CONNECTION_STRING: "jdbc:oracle:thin:me/hunter22@db" }, "JDBC_CONNECTION_STRING"],
    [{ ...OWN, DB_CA_FILE: "missing.pem" }, "missing.pem cannot be read"],
    [{ ...OWN, DB_POOL_SIZE: "30" }, "3 times DB_POOL_SIZE"],
    [{ SESSION_CACHE_SECONDS: "long" }, "SESSION_CACHE_SECONDS must be"],
  ])("with %j, and shows no password", (env, message) => {
    expect(() => plan([], env)).toThrow(message);
    expect(() => plan([], env)).not.toThrow("hunter22");
  });

  test("with nothing but a message, whatever a parameter holds", () => {
    const pair = fc.tuple(fc.constantFrom(...Object.keys(KINDS), "__proto__", "constructor"), fc.string());
    const property = fc.property(fc.array(pair, { maxLength: 3 }), (pairs) => {
      try {
        return plan(pairs.map((both) => both.join("="))).parameters.maxCapacity >= 1;
      } catch (error) {
        return error instanceof SetupError;
      }
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });
});

test("the command line wins over the file, and both reach the cluster", () => {
  const { database } = plan(["maxCapacity=16"], {}, { maxCapacity: 2, minCapacity: 0.5, engineVersion: "17.10" });
  const { EngineVersion, ServerlessV2ScalingConfiguration } = database.resources.DatabaseCluster.Properties;
  expect([EngineVersion, ServerlessV2ScalingConfiguration]).toEqual(["17.10", { MinCapacity: 0.5, MaxCapacity: 16 }]);
});

test("a MySQL cluster reads what is committed, as PostgreSQL does", () => {
  const { DatabaseInstance, DatabaseSettings } = plan(["engine=mysql"]).database.resources;
  expect(DatabaseInstance.Properties.DBParameterGroupName).toEqual({ Ref: "DatabaseSettings" });
  expect(DatabaseSettings.Properties).toMatchObject({
    Family: "aurora-mysql8.0",
    Parameters: { transaction_isolation: "READ-COMMITTED" },
  });
});

test("the engine parameter chooses the cluster's engine", () => {
  const engineOf = (name: string) => plan([`engine=${name}`]).database.resources.DatabaseCluster.Properties!.Engine;
  expect(["postgres", "mysql"].map(engineOf)).toEqual(["aurora-postgresql", "aurora-mysql"]);
});

describeOn(
  TARGETS.filter(({ name }) => name === "mysql"),
  "a MySQL cluster",
  (target) => {
    test("is as strict as a session of the TCP driver", async () => {
      const { Parameters }: any = plan(["engine=mysql"]).database.resources.DatabaseSettings.Properties;
      const database = await target.create();
      const db = await openDatabase(readSettings(database.env).database, { info() {}, warn() {}, error() {} });
      try {
        const [[mode]] = await db.query(sql`select @@sql_mode`);
        expect(Parameters.sql_mode).toBe(mode);
      } finally {
        await db.close();
        await database.drop();
      }
    });
  },
);

test("a snapshot gives another database, with the snapshot's own user", () => {
  const { identity, resources } = plan(["snapshot=monday"]).database;
  expect(identity).not.toBe(plan([]).database.identity);
  expect(resources.DatabaseCluster.Properties).toMatchObject({ SnapshotIdentifier: "monday" });
  expect(resources.DatabaseCluster.Properties).not.toHaveProperty("MasterUsername");
  expect(resources.DatabaseCluster.Properties).not.toHaveProperty("EngineVersion");
});

test("a domain becomes the distribution's alias, and gets records in a zone", () => {
  const resources = site(plan(["domain=a.example", `certificateArn=${CERTIFICATE}`, "hostedZoneId=Z1"]).parameters);
  expect(resources.Distribution.Properties.DistributionConfig).toMatchObject({
    Aliases: ["a.example"],
    ViewerCertificate: { AcmCertificateArn: CERTIFICATE },
  });
  expect(resources.DomainRecord.Properties).toMatchObject({ HostedZoneId: "Z1", Name: "a.example", Type: "A" });
});

test("a near miss and a local database get a warning, and the project's own parameters none", () => {
  expect(plan(["enigne=mysql", "mailFrom=a@b.example"]).warnings).toEqual([expect.stringContaining('mean "engine"')]);
  const local = { ...OWN, JDBC_CONNECTION_STRING: "jdbc:mysql://localhost/shop" };
  expect(plan([], local).warnings).toEqual([expect.stringContaining("Lambda cannot reach")]);
});

test("of the local settings, the functions get only those that belong on Lambda", () => {
  const DB_CA_FILE = join(scratchFolder(), "ca.pem");
  writeFileSync(DB_CA_FILE, "the authorities");
  const local = { DB_PASSWORD: "x", ADMIN_PASSWORD: "x", PORT: "80", TRUSTED_PROXIES: "3", DB_CA_FILE };
  const passed = { ...OWN, DB_TLS: "verify-full", CORS_ORIGINS: "https://a.example" };
  const { functions, database } = plan(["maxConnections=unlimited"], { ...local, ...passed });
  expect(functions.rest.environment).toEqual({
    ...passed,
    FILES_BUCKET: { Ref: "FilesBucket" },
    DB_POOL_SIZE: "2",
    DB_CA_FILE: "database-authorities.pem",
    HARICOT_EDGE_SECRET: expect.any(Object),
  });
  expect(String(database.authorities)).toBe("the authorities");
  expect(functions.rest).not.toHaveProperty("reservedConcurrency");
});
