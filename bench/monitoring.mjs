// node bench/monitoring.mjs [another build's haricot.js]: the server's processor time for a request, with and without
// the log of requests and spans. The servers take short turns, so that a busy machine weighs on all alike.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { withDatabase } from "./lib/databases.mjs";
import { HARICOT, PASSWORD, startServer } from "./lib/haricot.mjs";
import { BENCH, ROOT } from "./lib/prepare.mjs";
import { QUIET, run, stop } from "./lib/processes.mjs";
import { median, table } from "./lib/report.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 9);
const PATHS = ["/api/health", "/api/books/1"];
const [other] = process.argv.slice(2);
const SDK = ["--import", pathToFileURL(`${BENCH}/monitoring/sdk.mjs`).href];
const VARIANTS = [
  ...(other ? [{ name: "The other build", program: other }] : []),
  { name: "LOG_REQUESTS=false", own: { LOG_REQUESTS: "false" } },
  { name: "The default" },
  { name: "With an SDK that samples all", flags: SDK },
];

/** Of all its threads, in microseconds. */
function timeOf({ pid }) {
  const ofThread = (id) => Number(fs.readFileSync(`/proc/${pid}/task/${id}/schedstat`, "utf8").split(" ")[0]);
  return fs.readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + ofThread(id), 0) / 1000;
}

async function turn(server, path, seconds) {
  const before = timeOf(server);
  const report = await run("wrk", ["-t1", "-c16", `-d${seconds}s`, server.url + path]);
  if (report.includes("Non-2xx")) throw new Error(report);
  return (timeOf(server) - before) / Number(/(\d+) requests in/.exec(report)[1]);
}

await withDatabase("postgres", async ({ url }) => {
  const env = { ...QUIET, PATH: process.env.PATH, DATABASE_URL: url, PORT: "0", ADMIN_PASSWORD: PASSWORD };
  await run(process.execPath, [HARICOT, "seed"], { cwd: ROOT, env });
  const servers = [];
  for (const { own, flags, program } of VARIANTS)
    servers.push(await startServer({ cwd: ROOT, env: { ...env, ...own } }, flags, program));
  const times = servers.map(() => PATHS.map(() => []));
  for (const [column, path] of PATHS.entries()) {
    for (const server of servers) await turn(server, path, 2);
    for (let round = 0; round < ROUNDS; round++)
      for (const [row, server] of servers.entries()) times[row][column].push(await turn(server, path, 1));
  }
  await Promise.all(servers.map(stop));
  const cell = (values) => `${median(values).toFixed(1)} (least ${Math.min(...values).toFixed(1)})`;
  const rows = VARIANTS.map(({ name }, row) => [name, ...times[row].map(cell)]);
  table("Microseconds for a request", ["", ...PATHS], rows);
});
