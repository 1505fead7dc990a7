// Installs a target, and gives it a database of its own.
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { psql, QUIET, run, sql } from "./processes.mjs";

export const BENCH = fileURLToPath(new URL("..", import.meta.url));
export const ROOT = join(BENCH, "..");
export const SCRATCH = join(os.tmpdir(), "haricot-bench");
export const PG = process.env.BENCH_POSTGRES_URL ?? "postgres://postgres@127.0.0.1:5432/postgres";
export const NODE = "24.21.0";

/** Not conda-forge's build: it takes over twice as long to start, which would flatter every ratio to the floor. */
export async function installNode(version = NODE) {
  const dir = join(SCRATCH, `node-${version}`);
  const home = join(dir, "node_modules/node");
  if (!fs.existsSync(join(home, "bin/node"))) {
    await run("npm", ["install", "--prefix", dir, `node@${version}`], { env: { ...process.env, ...QUIET } });
  }
  return {
    path: join(home, "bin") + delimiter + process.env.PATH,
    headers: join(home, `node_modules/node-${process.platform}-${process.arch}`),
  };
}

/** A peer is installed from its folder. Haricot's targets have no package of their own, and run the checkout. */
export async function install({ name, source, dir, node: version }, node) {
  if (!fs.existsSync(join(source, "package.json"))) return void fs.mkdirSync(dir, { recursive: true });
  const hash = createHash("sha256").update(version);
  for (const file of fs.readdirSync(source, { recursive: true }).toSorted((a, b) => a.localeCompare(b))) {
    if (file !== "target.mjs" && fs.statSync(join(source, file)).isFile())
      hash.update(fs.readFileSync(join(source, file)));
  }
  const [stamp, digest] = [join(dir, ".installed"), hash.digest("hex")];
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === digest) return;
  console.error(`${name}: installing`);
  fs.rmSync(dir, { recursive: true, force: true });
  fs.cpSync(source, dir, { recursive: true });
  const env = { ...process.env, ...QUIET, PATH: node.path, npm_config_nodedir: node.headers };
  const npm = (...args) => run("npm", args, { cwd: dir, env });
  await npm("install", "--include=dev", "--ignore-scripts");
  await npm("run", "build", "--if-present");
  await npm("prune", "--omit=dev", "--ignore-scripts");
  fs.writeFileSync(stamp, digest);
}

export async function freePort() {
  const probe = http.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

const databaseOf = (name) => `bench_${name.replaceAll("-", "_")}`;
export const dropDatabase = (name) => sql(PG, `drop database if exists ${databaseOf(name)} with (force)`);

export async function freshDatabase(name) {
  await dropDatabase(name);
  await sql(PG, `create database ${databaseOf(name)}`);
  return Object.assign(new URL(PG), { pathname: databaseOf(name) }).href;
}

export async function prepare(target) {
  const node = await installNode(target.node);
  await install(target, node);
  target.db = await freshDatabase(target.name);
  await psql(target.db, "-f", join(BENCH, "data.sql"));
  target.port = await freePort();
  const env = {
    ...QUIET,
    PATH: node.path,
    HOME: target.dir,
    NODE_ENV: "production",
    HOST: "127.0.0.1",
    PORT: target.port,
    DATABASE_URL: target.db,
  };
  target.settings = { cwd: target.dir, env: { ...env, ...target.env?.(env) } };
  await target.setup?.({
    target,
    run: (command, ...args) => run(command, args, target.settings),
    sql: (...text) => sql(target.db, ...text),
  });
}
