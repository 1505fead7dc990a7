// The checkout as a server, as Lambda bundles, and behind the Data API stand-in.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { unzipSync } from "fflate";
import { BENCH, ROOT, SCRATCH } from "./prepare.mjs";
import { isRunning, launch, QUIET, run, stop } from "./processes.mjs";

export const HARICOT = join(ROOT, "dist/haricot.js");
export const LAMBDA_HOST = join(BENCH, "targets/haricot/lambda-host.mjs");
export const PASSWORD = "a password for measuring";

export async function post(url, body, headers) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
  return response.json();
}

export async function startServer(settings, nodeOptions = [], program = HARICOT) {
  const server = launch("node", [...nodeOptions, program, "start"], {
    ...settings,
    env: { ADMIN_PASSWORD: PASSWORD, ...settings.env },
  });
  while (!server.out.includes("is running")) {
    if (!isRunning(server)) throw new Error(`The server did not start.\n${server.out}${server.err}`);
    await sleep(20);
  }
  return Object.assign(server, { url: /(http:\S+)\/admin/.exec(server.out)[1] });
}

export async function signIn(url, username = "admin") {
  const { token } = await post(`${url}/api/auth/login`, { username, password: PASSWORD });
  return { authorization: `Bearer ${token}` };
}

/** Starts the application in `cwd` once, which makes its tables, and gives the headers of a signed-in teller. */
export async function signInAsTeller(settings, cwd = ROOT) {
  const server = await startServer({ ...settings, cwd });
  const admin = await signIn(server.url);
  const { data } = await (await fetch(`${server.url}/api/roles?filter[name]=TELLER`, { headers: admin })).json();
  await post(`${server.url}/api/users`, { username: "teller", password: PASSWORD, roleIds: [data[0].id] }, admin);
  const headers = await signIn(server.url, "teller");
  await stop(server);
  return headers;
}

const packaged = new Map();

/** The bundle that `serverless package` makes of a function, for a database over TCP or the Data API. */
export async function bundleOf(name, driver, cwd = ROOT) {
  const key = `${cwd} ${driver}`;
  if (!packaged.has(key)) {
    const folder = join(SCRATCH, `bundles-${packaged.size}`);
    const own = {
      JDBC_CONNECTION_STRING: "jdbc:postgresql://db.example.com/app",
      DB_USERNAME: "app",
      DB_PASSWORD_SECRET_ARN: "arn:aws:secretsmanager:us-east-1:123456789012:secret:db-AbCdEf",
    };
    const env = {
      PATH: process.env.PATH,
      HOME: SCRATCH,
      ...QUIET,
      AWS_ENDPOINT_URL: "http://127.0.0.1:1",
      ...(driver === "tcp" && own),
    };
    fs.rmSync(folder, { recursive: true, force: true });
    await run("node", [join(ROOT, "node_modules/serverless/bin/serverless.js"), "package", "--package", folder], {
      cwd,
      env,
    });
    packaged.set(key, folder);
  }
  const folder = join(packaged.get(key), name);
  const files = unzipSync(fs.readFileSync(`${folder}.zip`));
  for (const [path, bytes] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), bytes);
  }
  return { folder, entry: join(folder, `functions/${name}.mjs`) };
}

const loaded = new Map();

/** One of the checkout's TypeScript modules. */
export function importSource(path) {
  const load = async () => {
    // Beside the packages that it imports, under a name that no other run has.
    const outfile = join(ROOT, `node_modules/.cache/haricot/bench-${randomUUID()}.mjs`);
    const entryPoints = [join(ROOT, path)];
    await build({ entryPoints, outfile, bundle: true, packages: "external", platform: "node", format: "esm" });
    return import(pathToFileURL(outfile).href).finally(() => fs.rmSync(outfile));
  };
  if (!loaded.has(path)) loaded.set(path, load());
  return loaded.get(path);
}

export async function startStandIn(url, options) {
  const module = await importSource("tests/support/data-api/stand-in.ts");
  return module.startStandIn({ dialect: "postgres", url, ...options });
}
