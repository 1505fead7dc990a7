// Import against COPY, and export's time and memory, through a real server on a PostgreSQL database of its own.
// Usage: npm run build, then node bench/exchange.mjs.
// BENCH_POSTGRES_URL names the server; --import leaves out the exports.
import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import pg from "pg";
import copy from "pg-copy-streams";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const OWNERS = 1_000;
const PASSWORD = randomBytes(12).toString("hex");
const serverUrl = process.env.BENCH_POSTGRES_URL ?? "postgres://postgres@127.0.0.1:5432/postgres";
const name = `haricot_bench_${randomBytes(4).toString("hex")}`;
const databaseUrl = Object.assign(new URL(serverUrl), { pathname: name }).href;
const dataDir = await mkdtemp(join(tmpdir(), "haricot-bench-"));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const count = (rows) => rows.toLocaleString("en").padStart(9);

async function secondsOf(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

async function withServer(work) {
  const port = await freePort();
  const env = { ...process.env, PORT: port, DATABASE_URL: databaseUrl, DATA_DIR: dataDir, ADMIN_PASSWORD: PASSWORD };
  // From a folder with no .env, so that no other database is named.
  const child = spawn(process.execPath, [join(ROOT, "dist/haricot.js"), "start"], {
    cwd: dataDir,
    env,
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  const api = `http://127.0.0.1:${port}/api`;
  try {
    const body = new URLSearchParams({ username: "admin", password: PASSWORD });
    let response;
    while (!(response = await fetch(`${api}/auth/login`, { method: "POST", body }).catch(() => sleep(100)))) {
      if (child.exitCode !== null) throw new Error("The server did not start. Run npm run build.");
    }
    const headers = { authorization: `Bearer ${(await response.json()).token}` };
    return await work((path, options) => fetch(api + path, { headers, ...options }), child.pid);
  } finally {
    child.kill();
    await exited;
  }
}

function csvOf(rows) {
  const line = (n) => `Item ${n},M-${n % 977},${((n * 7919) % 100_000) / 100},${n % 1000},${1 + (n % OWNERS)}\n`;
  return `name,model,price,qty,ownerId\n${Array.from({ length: rows }, (_, n) => line(n)).join("")}`;
}

async function measureImport(db, send, rows) {
  const csv = csvOf(rows);
  const stamped = csv.replaceAll("\n", ",2026-03-01 09:30:00+00\n");
  const [copies, imports] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    await db.query("truncate item, haricot_change cascade");
    const into = copy.from("copy item (name, model, price, qty, owner_id, datemod) from stdin csv header");
    copies.push(await secondsOf(() => pipeline([stamped], db.query(into))));
    await db.query("truncate item cascade");
    imports.push(
      await secondsOf(async () => {
        const result = await (await send("/items/import", { method: "POST", body: csv })).json();
        if (result.created !== rows) throw new Error(`The import answered ${JSON.stringify(result)}`);
      }),
    );
  }
  const [own, theirs] = [median(imports), median(copies)];
  console.log(
    `import ${count(rows)} rows  ${own.toFixed(2)} s, COPY ${theirs.toFixed(2)} s: ${(own / theirs).toFixed(1)} times`,
  );
  const changed = (await (await send("/items/export")).text()).replaceAll(",Item ", ",Part ");
  const updating = await secondsOf(async () => {
    const result = await (await send("/items/import", { method: "POST", body: changed })).json();
    if (result.updated !== rows) throw new Error(`The import answered ${JSON.stringify(result)}`);
  });
  console.log(`update ${count(rows)} rows  ${updating.toFixed(2)} s`);
}

/** On a fresh server, so that its memory is this export's. */
function measureExport(rows, query) {
  return withServer(async (send, pid) => {
    let [peak, lines, isRunning] = [0, 0, true];
    const watching = (async () => {
      for (; isRunning; await sleep(100)) {
        peak = Math.max(peak, Number((await promisify(execFile)("ps", ["-o", "rss=", "-p", pid])).stdout));
      }
    })();
    const seconds = await secondsOf(async () => {
      const response = await send(`/items/export?${query}`);
      if (!response.ok) throw new Error(`The export answered ${await response.text()}`);
      for await (const piece of response.body) for (let at = -1; (at = piece.indexOf(10, at + 1)) >= 0;) lines++;
    }).finally(() => (isRunning = false));
    await watching;
    if (query.includes("csv") && lines !== rows + 1) throw new Error(`The export has ${lines} lines.`);
    console.log(`export ${count(rows)} rows  ${seconds.toFixed(2)} s, at most ${Math.round(peak / 1024)} MB  ${query}`);
  });
}

const admin = new pg.Client(serverUrl);
const db = new pg.Client(databaseUrl);
await admin.connect();
await admin.query(`create database ${name}`);
try {
  await db.connect();
  const [{ server_version: version }] = (await db.query("show server_version")).rows;
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, PostgreSQL ${version}`);
  await withServer(async (send) => {
    await db.query(`insert into person (name, surname) select 'Name', n from generate_series(1, ${OWNERS}) n`);
    for (const rows of [10_000, 100_000]) await measureImport(db, send, rows);
  });
  await db.query("truncate item, haricot_change cascade");
  let stored = 0;
  for (const rows of process.argv.includes("--import") ? [] : [100_000, 1_000_000]) {
    await db.query(`insert into item (name, model, price, qty, datemod)
      select 'Item ' || md5(n::text), 'M-' || n % 977, n / 100.0, n % 1000, now() from generate_series(${stored + 1}, ${rows}) n`);
    stored = rows;
    await db.query("vacuum analyze item");
    for (const query of ["format=csv", "format=csv&sort=name", "format=xlsx"]) await measureExport(rows, query);
  }
} finally {
  await db.end();
  await admin.query(`drop database ${name} with (force)`);
  await admin.end();
  await rm(dataDir, { recursive: true });
}
