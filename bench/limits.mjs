// node bench/limits.mjs [text]: input past each limit, or those whose row holds the text, against a 256 MB heap.
import fs from "node:fs";
import http from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { withDatabase } from "./lib/databases.mjs";
import { signIn, startServer } from "./lib/haricot.mjs";
import { BENCH, ROOT } from "./lib/prepare.mjs";
import { isRunning, QUIET, stop, usageOf } from "./lib/processes.mjs";
import { table, whole } from "./lib/report.mjs";
import { REQUEST_CASES } from "./limits/cases.mjs";
import { IMPORT_CASES } from "./limits/import-cases.mjs";
import { LENGTHY_CASES } from "./limits/lengthy-cases.mjs";

const CASES = { ...REQUEST_CASES, ...LENGTHY_CASES, ...IMPORT_CASES };
const ALLOWED_MS = 1_000;
const [only = ""] = process.argv.slice(2);

function send({ url, signedIn }, { method = "POST", path, body, chunks, headers }) {
  return new Promise((resolve) => {
    const all = { ...signedIn, "content-type": "application/json", ...headers };
    const request = http.request(
      url + path,
      { method, headers: all, signal: AbortSignal.timeout(60_000) },
      (response) => {
        const finish = (parts) => resolve({ status: response.statusCode, text: Buffer.concat(parts).toString() });
        response
          .toArray()
          .then(finish, () => finish([]))
          .finally(() => request.destroy());
      },
    );
    request.on("error", (error) => resolve({ status: 0, text: error.message }));
    if (chunks) Readable.from(chunks).pipe(request);
    else request.end(body);
  });
}

async function attempt(server, words, request) {
  const ask =
    typeof request === "function" ? await request(server, (one) => send(server, one)) : () => send(server, request);
  const [logged, before, began] = [server.err.length, usageOf(server), performance.now()];
  const { status, text } = await ask();
  const ms = performance.now() - began;
  const cpuMs = Math.max(0, usageOf(server).cpuSeconds - before.cpuSeconds) * 1000;
  for (const socket of server.sockets.splice(0)) socket.terminate();
  await send(server, { method: "GET", path: "/api/health" });
  const isRefused = status >= 400 || text.includes('"errors"');
  const isNamed = (status === 500 ? server.err.slice(logged) : text).replace(/(?<=\d),/g, "").includes(words);
  const fault = !isRefused || !isNamed ? `${status} ${text.slice(0, 200)}` : ms > ALLOWED_MS ? "too slow" : undefined;
  return { ms, cpuMs, fault };
}

async function tryAll({ url, query }) {
  const env = { ...QUIET, PATH: process.env.PATH, PORT: 0, DATABASE_URL: url, DATA_DIR: dataDir };
  async function start() {
    const started = await startServer({ cwd: join(BENCH, "limits"), env }, ["--max-old-space-size=256"]);
    return Object.assign(started, { signedIn: await signIn(started.url), sockets: [] });
  }
  const written = async () =>
    JSON.stringify(await query("select (select count(*) from haricot_change) as a, count(*) from haricot_preference"));
  let server = await start();
  const rows = [];
  for (const [limit, cases] of Object.entries(CASES).filter(([name]) => name.includes(only))) {
    for (const [what, words, sizes, make] of cases) {
      for (const size of sizes) {
        const before = await written();
        const { ms, cpuMs, ...outcome } = await attempt(server, words, make(size));
        const fault = outcome.fault ?? ((await written()) === before ? undefined : "something was written");
        if (fault) process.exitCode = 1;
        rows.push([[limit, what].filter(Boolean).join(": "), whole(size), whole(ms), whole(cpuMs), fault ?? ""]);
        if (!isRunning(server)) server = await start();
      }
    }
  }
  await stop(server);
  table("Errors under a 256 MB heap:", ["", "size", "ms", "CPU ms", "fault"], rows);
}

const dataDir = fs.mkdtempSync(join(tmpdir(), "haricot-limits-"));
await withDatabase("postgres", tryAll).finally(() => fs.rmSync(dataDir, { recursive: true }));

// bench/heavy.mjs tries the memory budget.
const page = fs.readFileSync(join(ROOT, "docs/limits.md"), "utf8").replace(/^## Memory$.*?(?=^## )/ms, "");
const stated = page.matchAll(/^\| (?!What +\||-)(.+?) +\|/gm);
for (const [, name] of stated) if (!(name in CASES)) console.log(`Not tried here: ${name}`);
