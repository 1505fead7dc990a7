// node bench/adopt.mjs FOLDER [name…] [--sign-in USER/PASSWORD]… [--infer] [--keep DIR]: moves each dump in the folder to a
// new project with init, adopt, migrate and start, and prints how much of it is served. A dump is NAME.postgres.sql or
// NAME.mysql.sql. With --keep, the projects and what their commands printed stay in DIR.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { loadDump, readContents, readTables } from "./adopt/dump.mjs";
import { moveToProject, readModel } from "./adopt/project.mjs";
import { tryResource, trySignIns } from "./adopt/requests.mjs";
import { withDatabase } from "./lib/databases.mjs";
import { importSource, signIn } from "./lib/haricot.mjs";
import { stop } from "./lib/processes.mjs";
import { table, whole } from "./lib/report.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    "sign-in": { type: "string", multiple: true, default: [] },
    infer: { type: "boolean" },
    keep: { type: "string" },
  },
});
const [folder, ...only] = positionals;
if (!folder) throw new Error("Name a folder of dumps: node bench/adopt.mjs FOLDER");
const scratch = options.keep ? resolve(options.keep) : fs.mkdtempSync(join(tmpdir(), "haricot-adopt-"));
const { wantedTables } = await importSource("engine/db/migrations/wanted-tables.ts");

/** The tables whose rows are not as they were. */
const changedSince = (before, after) => [...before.keys()].filter((name) => before.get(name) !== after.get(name));

async function measure(database, server, project, tables, fault) {
  const model = await readModel(project);
  const { names, administrator } = await trySignIns(server.url, options["sign-in"]);
  const client = { url: server.url, headers: administrator ?? (await signIn(server.url)) };
  const find = (ref) =>
    tables.find(({ schema, name, isOwn }) => name === ref.name && (ref.schema ? ref.schema === schema : isOwn));

  const before = await readContents(database, tables);
  const failed = new Set();
  let records = 0;
  for (const resource of model.resources.filter((one) => find(one.table))) {
    const live = find(resource.table);
    try {
      records += await tryResource(client, resource, live.rows);
    } catch (error) {
      failed.add(live);
      fault(`${live.label}: ${error.message}`);
    }
  }
  const changed = changedSince(before, await readContents(database, tables));
  for (const name of changed) fault(`${name} changed when its records were written back`);

  const served = new Map(wantedTables(model).map((spec) => [find(spec), spec.columns.map(({ name }) => name)]));
  const servedIn = (live) => (failed.has(live) ? [] : live.columns.filter((name) => served.get(live)?.includes(name)));
  for (const live of tables.filter((one) => !failed.has(one))) {
    const missing = live.columns.filter((name) => !servedIn(live).includes(name));
    if (missing.length > 0)
      fault(`${live.label} is served without ${served.has(live) ? missing.join(", ") : "any column"}`);
  }
  const count = (columnsOf) => tables.reduce((sum, live) => sum + columnsOf(live).length, 0);
  return [
    `${tables.filter((live) => servedIn(live).length > 0).length} of ${tables.length}`,
    `${count(servedIn)} of ${count(({ columns }) => columns)}`,
    names.join(", ") || "-",
    whole(records),
    changed.length,
  ];
}

async function move(database, name, fault) {
  await loadDump(database, join(folder, `${name}.sql`));
  const tables = await readTables(database);
  const loaded = await readContents(database, tables);
  const project = join(scratch, name.replace(/\W/g, "-"));
  const server = await moveToProject(project, database.url, options.infer ? ["--infer"] : []);
  try {
    for (const changed of changedSince(loaded, await readContents(database, tables)))
      fault(`${changed} changed in the move`);
    return await measure(database, server, project, tables, fault);
  } finally {
    await stop(server);
    fs.writeFileSync(join(project, "start.log"), server.out + server.err);
  }
}

const [rows, faults] = [[], []];
for (const file of fs.readdirSync(folder).toSorted()) {
  const [, name, dialect] = /^(.+\.(postgres|mysql))\.sql$/.exec(file) ?? [];
  if (!name || (only.length > 0 && !only.some((part) => name.includes(part)))) continue;
  const fault = (text) => void faults.push(`${name}: ${text}`);
  const figures = await withDatabase(dialect, (database) => move(database, name, fault)).catch((error) =>
    fault(error.message),
  );
  rows.push([name, ...(figures ?? ["failed", "", "", "", ""])]);
}
if (!options.keep) fs.rmSync(scratch, { recursive: true });
table(
  "Served with no edit:",
  ["Database", "Tables", "Columns", "Signed in", "Records written back", "Tables changed"],
  rows,
);
if (faults.length > 0) console.log(`\n${faults.join("\n")}`);
process.exitCode = faults.length > 0 || rows.length === 0 ? 1 : 0;
