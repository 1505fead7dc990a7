// node bench/plans.mjs [postgres] [mysql] [--sql] [--log]: time, rows read and indexes used, at a million rows.
// With --log, only the change log is that large, and only its reads are tried.
import { withDatabase } from "./lib/databases.mjs";
import { importSource, PASSWORD } from "./lib/haricot.mjs";
import { median, table, whole } from "./lib/report.mjs";
import { fill } from "./plans/data.mjs";
import { explain } from "./plans/explain.mjs";
import { READS } from "./plans/reads.mjs";

// PostgreSQL may change to a plan for all values at a prepared statement's sixth run.
const RUNS = 9;
const SLOW_MS = 300;
const asked = process.argv.slice(2);
const isLogOnly = asked.includes("--log");
const engine = await importSource("bench/plans/engine.ts");
const log = { info() {}, warn: console.error, error: console.error };

async function measure(database) {
  const variables = { DATABASE_URL: database.url, ADMIN_PASSWORD: PASSWORD, SESSION_CACHE_SECONDS: "300" };
  const settings = engine.readSettings({ ...variables, DB_STATEMENT_TIMEOUT_SECONDS: "120" });
  const real = await engine.openDatabase(settings.database, log);
  const statements = [];
  const db = { ...real, query: (statement) => (statements.push(statement), real.query(statement)) };
  const parts = { app: engine.app, db, settings, log };
  await engine.prepareDatabase(parts, { mode: "start" });
  await fill(database, isLogOnly ? 1_000 : undefined);

  const handle = engine.createHandler(engine.createRuntime(parts));
  const tokens = {};
  async function send(address, body) {
    const [, user = "admin", url] = /^(?:(\w+):)?(.*)$/.exec(address);
    const [path, query = ""] = `/api/${url}`.split("?");
    const headers = { "content-type": "application/json", authorization: tokens[user] };
    const request = { method: body ? "POST" : "GET", path, query, headers, address: "127.0.0.1" };
    const response = await handle({ ...request, body: async () => Buffer.from(JSON.stringify(body)) });
    if (response.status > 201) throw new Error(`${url}: ${response.body}`);
    return JSON.parse(response.body);
  }
  async function signIn(username) {
    tokens[username] = `Bearer ${(await send(`${username}:auth/login`, { username, password: PASSWORD })).token}`;
  }
  await signIn("admin");
  const { data: roles } = await send("roles?filter[name][contains]=CLERK");
  await send("users", { username: "clerk", password: PASSWORD, roleIds: [roles[0].id] });
  await signIn("clerk");

  const rows = [];
  for (const [name, read] of Object.entries(READS)) {
    if (isLogOnly && !/history|log/.test(name)) continue;
    const url = typeof read === "string" ? read : await read(send);
    const times = [];
    while (times.length < RUNS && !(times.at(-1) > SLOW_MS)) {
      statements.length = 0;
      const began = performance.now();
      await send(url);
      times.push(performance.now() - began);
    }
    const steps = [];
    for (const statement of statements) steps.push(...(await explain(engine, real, statement)));
    if (asked.includes("--sql")) console.log(name, ...statements.map(({ sql }) => `\n  ${sql}`));
    const ways = new Set(steps.map(({ way }) => way.replace(/_h\w{9}$/, "")));
    const ms = times.length < RUNS ? times.at(-1) : median(times.slice(-3));
    rows.push([name, ms.toFixed(1), whole(steps.reduce((sum, step) => sum + step.rows, 0)), [...ways].join(", ")]);
  }
  await real.close();
  table(`${database.dialect}:`, ["", "ms", "rows read", "by"], rows);
}

const dialects = ["postgres", "mysql"].filter((name) => asked.includes(name));
for (const dialect of dialects.length > 0 ? dialects : ["postgres", "mysql"]) await withDatabase(dialect, measure);
