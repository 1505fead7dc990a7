// node bench/heavy.mjs [--engine postgres|mysql] [text]: heavy requests, or those whose name holds the text, against a 256 MB heap.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CASES } from "./heavy/cases.mjs";
import { send } from "./heavy/clients.mjs";
import { withDatabase } from "./lib/databases.mjs";
import { startServer } from "./lib/haricot.mjs";
import { BENCH } from "./lib/prepare.mjs";
import { isRunning, peakMib, QUIET, stop } from "./lib/processes.mjs";
import { table, whole } from "./lib/report.mjs";
import { times } from "./lib/times.mjs";

const { values, positionals } = parseArgs({
  options: { engine: { type: "string", default: "postgres" } },
  allowPositionals: true,
});
const [only = ""] = positionals;

async function fill(query, { count, start, unit, length } = { count: 0 }) {
  for (const name of ["paper", "folder", "wide"]) await query(`delete from ${name}`);
  await query("insert into wide (id) values (1)");
  if (count === 0) return;
  const text = `concat('${start}', repeat('${unit}', ${length - start.length}))`;
  const overriding = values.engine === "postgres" ? "overriding system value" : "";
  await query(`insert into folder (id, name) ${overriding} values (1, 'all')`);
  const rows = times(count, (n) => `(${n + 1}, ${n % 7}, ${text}, 1)`);
  await query(`insert into paper (id, place, text, folder_id) ${overriding} values ${rows.join()}`);
  if (overriding) await query("select setval(pg_get_serial_sequence('folder', 'id'), 100)");
}

function tally(results) {
  const counts = new Map();
  for (const { outcome } of results) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  return [...counts].map(([outcome, count]) => `${count} × ${outcome}`).join(", ");
}

async function attempt(server, { run, served }) {
  const results = await run(server.url);
  const next = await send(`${server.url}/api/folders?limit=1`);
  const allowed = served ? /^20\d$/ : /^(20\d|4\d\d|503)( (?!INTERNAL)|$)/;
  const isRight = next.outcome === "200" && results.every(({ outcome }) => allowed.test(outcome));
  return { outcomes: tally(results), fault: isRight ? "" : "a wrong outcome" };
}

async function tryAll({ url, query }) {
  const env = { ...QUIET, PATH: process.env.PATH, PORT: 0, DATABASE_URL: url, DATA_DIR: dataDir };
  const rows = [];
  for (const [name, one] of Object.entries(CASES).filter(([title]) => title.includes(only))) {
    const server = await startServer({ cwd: join(BENCH, "heavy"), env }, ["--max-old-space-size=256"]);
    await fill(query, one.papers);
    const began = performance.now();
    const { outcomes = "", fault } = await attempt(server, one).catch((error) => ({
      fault: /heap out of memory/.test(server.err) ? "out of memory" : String(error.cause ?? error),
    }));
    if (fault) process.exitCode = 1;
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    rows.push([name, outcomes, seconds, isRunning(server) && !fault ? whole(peakMib(server)) : "", fault]);
    console.error(rows.at(-1).join(" | "));
    await stop(server);
  }
  table(`Under a 256 MB heap, on ${values.engine}:`, ["", "outcomes", "seconds", "peak MiB", "fault"], rows);
}

const dataDir = fs.mkdtempSync(join(tmpdir(), "haricot-heavy-"));
await withDatabase(values.engine, tryAll).finally(() => fs.rmSync(dataDir, { recursive: true }));
