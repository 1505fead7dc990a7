// node bench/large-writes.mjs [--drivers a,b] [--only REGEXP] [--json]
// Writes that reach more than the server's 256 MB heap holds. The method is in docs/reliability.md.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CASES } from "./large-writes/cases.mjs";
import { withDatabase } from "./lib/databases.mjs";
import { signIn, startServer } from "./lib/haricot.mjs";
import { BENCH, freePort } from "./lib/prepare.mjs";
import { QUIET, stop } from "./lib/processes.mjs";
import { table as printTable } from "./lib/report.mjs";

const { values } = parseArgs({
  options: {
    drivers: { type: "string", default: "postgres,mysql" },
    only: { type: "string", default: "" },
    json: { type: "boolean" },
  },
});

async function fill({ dialect, query }, { table, count, columns, finish }) {
  const digits = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(" union all ")})`;
  const places = Array.from({ length: String(count - 1).length }, (_, place) => place);
  const numbers = `select 1 + ${places.map((at) => `${10 ** at} * p${at}.d`).join(" + ")} as n
    from ${places.map((at) => `${digits} p${at}`).join(", ")}`;
  await query("insert into shelf (id) values (1), (2), (3), (4), (5), (6)");
  await query("insert into tag (id) values (1)");
  await query(
    `insert into ${table} (id, ${Object.keys(columns).join(", ")})
      select n, ${Object.values(columns).join(", ")} from (${numbers}) numbers where n <= ${count} order by n`,
  );
  if (finish) await query(finish);
  await query(`analyze ${dialect === "mysql" ? "table " : ""}${table}`);
}

async function tryCase(database, given) {
  const { table = "paper", count, request, status = 200, where = "1 = 1", left = 0, logged = count } = given;
  const env = { ...QUIET, PATH: process.env.PATH, PORT: await freePort(), DATABASE_URL: database.url };
  const server = await startServer({ cwd: join(BENCH, "large-writes"), env }, ["--max-old-space-size=256"]);
  try {
    await fill(database, { ...given, table });
    const signedIn = await signIn(server.url);
    const statusOf = ({ method = "POST", path, type = "application/json", body }) =>
      fetch(server.url + path, { method, body, headers: { ...signedIn, "content-type": type } }).then(
        async (response) => (await response.arrayBuffer(), response.status),
        () => "no response",
      );
    const countOf = async (rows) => Number((await database.query(`select count(*) as n from ${rows}`))[0].n);
    if (given.first) await statusOf(given.first);
    const start = performance.now();
    const statuses = [...new Set(await Promise.all([request].flat().map(statusOf)))];
    const found = { status: statuses.length === 1 ? statuses[0] : statuses.join() };
    const seconds = (performance.now() - start) / 1000;
    found.next = await statusOf({ method: "GET", path: "/api/shelves" });
    found.left = await countOf(`${table} where ${where}`);
    found.logged = await countOf(`haricot_change where table_name = '${table}'`);
    const wanted = { status, next: 200, left, logged };
    const wrong = Object.keys(wanted).filter((name) => found[name] !== wanted[name]);
    return {
      status: found.status,
      seconds,
      findings: wrong.map((name) => `${name}: ${found[name]}, not ${wanted[name]}`),
    };
  } finally {
    await stop(server);
  }
}

const results = [];
for (const [name, given] of Object.entries(CASES).filter(([name]) => new RegExp(values.only).test(name))) {
  for (const driver of values.drivers.split(",")) {
    results.push({ name, driver, ...(await withDatabase(driver, (database) => tryCase(database, given))) });
  }
}

if (values.json) console.log(JSON.stringify(results));
else {
  printTable(
    "With a 256 MB heap:",
    ["", "database", "status", "seconds", "findings"],
    results.map(({ name, driver, status, seconds, findings }) => [
      name,
      driver,
      String(status),
      seconds.toFixed(1),
      findings.join("; ") || "none",
    ]),
  );
}
process.exitCode = results.some(({ findings }) => findings.length > 0) ? 1 : 0;
