// node bench/totals.mjs: what a total costs, for 100,000 invoices with five lines each.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withDatabase } from "./lib/databases.mjs";
import { startServer } from "./lib/haricot.mjs";
import { BENCH } from "./lib/prepare.mjs";
import { QUIET, stop } from "./lib/processes.mjs";
import { median, table } from "./lib/report.mjs";

const INVOICES = 100_000;
const READS = {
  "A page without the total": "?fields=paid",
  "A page with it": "?fields=total",
  "A page with it, sorted by a column with no index": "?fields=total&sort=paid",
  "Sorted by it, among 1,000 that a filter leaves": "?sort=-total&filter[id][lte]=1000",
  "Sorted by it": "?sort=-total",
  "Filtered by it, with a count": "?filter[total][gt]=3000&count=true",
  "Its sum over all invoices": "/groups?sum=total",
};

async function fill({ dialect, query }) {
  const upTo = (count) => (dialect === "postgres" ? `generate_series(1, ${count}) seq` : `seq_1_to_${count}`);
  await query(`insert into invoice (id, paid) select seq, seq * 31 % 1000 from ${upTo(INVOICES)}`);
  await query(`insert into line (invoice_id, qty, price)
    select floor((seq + 4) / 5), 1 + seq % 9, seq * 37 % 19997 / 100.0 from ${upTo(INVOICES * 5)}`);
  await query(dialect === "postgres" ? "vacuum analyze" : "analyze table invoice, line");
}

async function timeOf(url) {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const began = performance.now();
    const response = await fetch(url);
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    times.push(performance.now() - began);
  }
  return Math.round(median(times));
}

async function measure(database) {
  const env = { ...QUIET, PATH: process.env.PATH, PORT: 0, DATABASE_URL: database.url, DATA_DIR: dataDir };
  const server = await startServer({ cwd: join(BENCH, "totals"), env });
  try {
    await fill(database);
    const times = [];
    for (const query of Object.values(READS)) times.push(await timeOf(`${server.url}/api/invoices${query}`));
    return times;
  } finally {
    await stop(server);
  }
}

const dataDir = fs.mkdtempSync(join(tmpdir(), "haricot-totals-"));
try {
  const [postgres, mariadb] = [await withDatabase("postgres", measure), await withDatabase("mysql", measure)];
  const rows = Object.keys(READS).map((name, place) => [name, postgres[place], mariadb[place]]);
  table("Milliseconds, as the median of three requests:", ["", "PostgreSQL", "MariaDB"], rows);
} finally {
  fs.rmSync(dataDir, { recursive: true });
}
