import { randomBytes } from "node:crypto";
import { accessSync, constants } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import mysql from "mysql2/promise";
import pg from "pg";

// The headless shell has no windows to draw, and so needs a quarter less processor time.
const BROWSERS = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
];
const PROBE_LIMIT_MS = 5000;
const CLOSED_PORT = "http://127.0.0.1:1";

async function probePostgres(connectionString) {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: PROBE_LIMIT_MS });
  await client.connect();
  await client.end();
}

async function probeMysql(uri) {
  await (await mysql.createConnection({ uri, connectTimeout: PROBE_LIMIT_MS })).end();
}

/** Why the server cannot be used, or nothing. */
function lackOf(server, variable, probe) {
  const url = process.env[variable];
  return probe(url).then(
    () => "",
    (error) => `no ${server} at ${new URL(url).host} (${error.code ?? error.message}); start one, or set ${variable}`,
  );
}

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findProgram(given, names) {
  const onPath = names.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)));
  return (given ? [resolve(given)] : onPath).find(isExecutable) ?? "";
}

export default async function globalSetup() {
  process.env.TEST_POSTGRES_URL ||= "postgres://postgres@127.0.0.1:5432/postgres";
  process.env.TEST_MYSQL_URL ||= "mysql://root@127.0.0.1:3306";
  const [postgresLack, mysqlLack] = await Promise.all([
    lackOf("PostgreSQL", "TEST_POSTGRES_URL", probePostgres),
    lackOf("MySQL or MariaDB", "TEST_MYSQL_URL", probeMysql),
  ]);
  Object.assign(process.env, {
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_ACCESS_KEY_ID: "dummy",
    AWS_SECRET_ACCESS_KEY: "dummy",
    AWS_REGION: "us-east-1",
    // A file's variables are put back when it ends. A client that outlives its file must still not reach AWS.
    AWS_ENDPOINT_URL_RDS_DATA: CLOSED_PORT,
    AWS_ENDPOINT_URL_SECRETS_MANAGER: CLOSED_PORT,
    TEST_TEMPLATE_PREFIX: `haricot_template_${randomBytes(6).toString("hex")}_`,
    TEST_POSTGRES_LACK: postgresLack,
    TEST_MYSQL_LACK: mysqlLack,
    TEST_CHROMIUM: findProgram(process.env.CHROMIUM_PATH, BROWSERS),
    TEST_MINIO: findProgram(process.env.MINIO_PATH, ["minio"]),
  });
}
