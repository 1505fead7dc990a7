// node bench/kills.mjs [--drivers a,b] [--every N] [--back | --data]
// Kills a real process after each change of one migration in turn. The method is in docs/migrations.md.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { withDatabase } from "./lib/databases.mjs";
import { HARICOT, importSource, startStandIn } from "./lib/haricot.mjs";
import { BENCH } from "./lib/prepare.mjs";
import { isRunning, launch, QUIET, stop } from "./lib/processes.mjs";
import { table } from "./lib/report.mjs";

const DRIVERS = ["embedded", "postgres", "mysql", "postgres-data-api", "mysql-data-api"];
const ROWS = 1_100;
const NAMES = {
  old: { jar: "jar", name: "name", link: "jar_tag", ends: ["jar_id", "tag_id"] },
  new: { jar: "pot", name: "title", link: "pot_tag", ends: ["pot_id", "label_id"] },
};
const MIGRATE = { mode: "migrate", allowDataLoss: true };

const { values } = parseArgs({
  options: {
    drivers: { type: "string", default: DRIVERS.join() },
    every: { type: "string", default: "1" },
    back: { type: "boolean" },
    data: { type: "boolean" },
  },
});
const [drivers, every] = [values.drivers.split(","), Number(values.every)];
assert(Number.isInteger(every) && every > 0, "--every takes a positive integer");
for (const name of drivers)
  assert(DRIVERS.includes(name), `There is no driver ${name}. Choose from: ${DRIVERS.join(", ")}`);
const [from, to] = values.back ? ["new", "old"] : ["old", values.data ? "data" : "new"];
assert(!(values.back && values.data), "Nothing takes a data migration back. Choose --back or --data.");

const engine = await importSource("bench/kills/engine.ts");
const log = { info() {}, warn() {}, error() {} };
const numbers = Array.from({ length: ROWS }, (_, index) => index + 1);

/** `work` gets the variables for this process and for the command, and the stand-in if there is one. */
async function onFreshDatabase(driver, work) {
  if (driver === "embedded") {
    const env = { DATA_DIR: mkdtempSync(join(tmpdir(), "haricot-kills-")) };
    return work(env, env).finally(() => rmSync(env.DATA_DIR, { recursive: true }));
  }
  return withDatabase(driver.split("-")[0], async ({ dialect, url }) => {
    if (driver === dialect) return work({ DATABASE_URL: url }, { DATABASE_URL: url });
    const standIn = await startStandIn(url, { dialect });
    return work({ DATABASE_URL: url }, await standIn.listen(), standIn).finally(() => standIn.stop());
  });
}

async function opened(env, work) {
  const settings = engine.readSettings(env);
  const db = await engine.openDatabase(settings.database, log);
  const prepare = (version, options) =>
    engine.prepareDatabase({ app: engine.VERSIONS[version], db, settings, log }, options);
  return work(db, prepare).finally(() => db.close());
}

async function fill(db, prepare) {
  await prepare("old", { mode: "start" });
  const rows = (row) => numbers.map((n) => `(${row(n)})`).join();
  await db.define(`insert into tag (id) values ${rows((n) => n)}`);
  await db.define(
    `insert into jar values ${rows((n) => `${n}, 'n${n}', 'C${n}', ${n}, ${n % 2 ? "null" : "'even'"}, 'j', ${n}`)}`,
  );
  await db.define(`insert into jar_tag values ${rows((n) => `${n}, ${ROWS + 1 - n}`)}`);
  if (from === "new") await prepare("new", MIGRATE);
}

async function checkRows(db, version) {
  const { jar, name, link, ends } = NAMES[version] ?? NAMES.old;
  const columns = { name, code: "code", size: "size", note: "note", tag: "j.tag_id", linked: `l.${ends[1]}` };
  const rows = await engine.selectTexts(
    db,
    columns,
    `from ${jar} j join ${link} l on l.${ends[0]} = j.id order by j.id`,
  );
  assert.deepEqual(
    rows.map((row) => Object.values({ ...row, note: row.note ?? "none" }).join()),
    numbers.map((n) => `n${n},C${n},${n},${n % 2 ? "none" : "even"},${n},${ROWS + 1 - n}`),
  );
  if (version !== "data") return;
  const marks = await engine.selectTexts(
    db,
    { mark: "mark" },
    "from jar join shelf on shelf.id = shelf_id order by jar.id",
  );
  assert.deepEqual(
    marks,
    numbers.map((n) => ({ mark: `j${n}` })),
  );
  assert.deepEqual(await engine.selectTexts(db, { count: "count(*)" }, "from shelf"), [{ count: "1" }]);
}

async function shapeOf(db) {
  const { tables } = await engine.readCatalog(db);
  return tables.map((one) => ({ ...one, columns: one.columns.toSorted((a, b) => a.name.localeCompare(b.name)) }));
}

/** Says whether it was killed, or came to its end. */
async function runCommand(env, point, turn) {
  const command = turn % 2 === 0 && !values.back ? ["start"] : ["migrate", "--allow-data-loss"];
  const child = launch("node", ["--import", join(BENCH, "kills/die.mjs"), HARICOT, ...command], {
    cwd: join(BENCH, "kills"),
    env: {
      ...QUIET,
      ...env,
      PATH: process.env.PATH,
      PORT: "0",
      VERSION: to,
      DB_LOG_SQL: "true",
      KILL_AFTER: point,
      KILL_LATE: turn % 3 === 0 ? "1" : "",
    },
  });
  child.stderr.on("data", () => child.err.includes("Kill me.") && child.kill("SIGKILL"));
  while (isRunning(child) && !child.out.includes("is running")) await sleep(20);
  const killed = child.signalCode === "SIGKILL";
  assert(killed || !child.exitCode, child.err.slice(-1000));
  await stop(child);
  return killed;
}

/** The version that was there before starts, and then the migration is finished, or every other time given up. */
async function recover(db, prepare, wanted, turn) {
  await db.define("update haricot_lease set expires_at = 0");
  const served = await prepare(from, { mode: "start" }).then(
    () => true,
    (error) => (assert.match(error.message, /no longer fits the tables. Nothing was changed/), false),
  );
  if (served) await checkRows(db, from);
  const goal = turn % 4 < 2 || values.data ? to : from;
  if (goal === to && !values.back) await prepare(goal, { mode: "start" });
  await prepare(goal, MIGRATE);
  await checkRows(db, goal);
  assert.deepEqual(await shapeOf(db), wanted[goal]);
  assert.deepEqual(await engine.selectTexts(db, { id: "id" }, "from haricot_migration where applied_at is null"), []);
  return served;
}

async function killAtEachPoint(driver) {
  const wanted = await onFreshDatabase(driver, (env) =>
    opened(env, async (db, prepare) => {
      await fill(db, prepare);
      const before = await shapeOf(db);
      await prepare(to, MIGRATE);
      return { [from]: before, [to]: await shapeOf(db) };
    }),
  );
  const result = { kills: 0, served: 0, findings: 0 };
  for (let turn = 0, more = true; more; turn++) {
    const point = 1 + turn * every;
    more = await onFreshDatabase(driver, async (env, commandEnv, standIn) => {
      await opened(env, fill);
      if (!(await runCommand(commandEnv, point, turn))) return false;
      await standIn?.expireTransactions();
      result.kills++;
      try {
        if (await opened(env, (db, prepare) => recover(db, prepare, wanted, turn))) result.served++;
      } catch (error) {
        result.findings++;
        console.error(`${driver}, killed after change ${point}: ${error.message.slice(0, 1500)}`);
      }
      return true;
    });
  }
  assert(result.kills > 0, `Nothing was killed on ${driver}.`);
  return result;
}

const results = [];
for (const driver of drivers) results.push({ driver, ...(await killAtEachPoint(driver)) });
table(
  `From the ${from} version to the ${to}:`,
  ["", "kills", `the ${from} version served`, "or said why not", "findings"],
  results.map(({ driver, kills, served, findings }) => [driver, kills, served, kills - served - findings, findings]),
);
process.exitCode = results.some(({ findings }) => findings > 0) ? 1 : 0;
