// A throw-away MySQL 8 for the release tests, from conda-forge, since Debian has only MariaDB.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HOME = fileURLToPath(new URL("../node_modules/.cache/mysql8", import.meta.url));
const MYSQLD = join(HOME, "bin/mysqld");

function install() {
  if (spawnSync("micromamba", ["--version"]).status !== 0) {
    console.error("The release tests need MySQL 8. Put micromamba on PATH, or name a server in TEST_MYSQL8_URL.");
    process.exit(1);
  }
  const source = ["--override-channels", "-c", "conda-forge", "mysql-server=8.0"];
  execFileSync("micromamba", ["create", "-y", "-q", "-p", HOME, ...source], { stdio: "inherit" });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function startMysql8() {
  if (process.env.TEST_MYSQL8_URL) return { url: process.env.TEST_MYSQL8_URL, stop: async () => {} };
  if (!existsSync(MYSQLD)) install();
  const folder = mkdtempSync(join(tmpdir(), "haricot-mysql8-"));
  const port = await freePort();
  const common = ["--no-defaults", `--datadir=${folder}/data`, `--user=${userInfo().username}`];
  execFileSync(MYSQLD, [...common, "--initialize-insecure"], { stdio: "pipe" });
  const address = ["--bind-address=127.0.0.1", `--port=${port}`, `--socket=${folder}/socket`, "--mysqlx=0"];
  // No test crashes this server, so a commit need not wait for the disk.
  const noWaits = ["--sync-binlog=0", "--innodb-flush-log-at-trx-commit=0"];
  const server = spawn(MYSQLD, [...common, ...address, ...noWaits], { stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(server, "exit").then(() => rmSync(folder, { recursive: true, force: true }));
  let output = "";
  await new Promise((resolve, reject) => {
    server.stderr.on("data", (bytes) => /ready for connections/.test((output += bytes)) && resolve());
    void ended.then(() => reject(new Error(`MySQL 8 did not start:\n${output}`)));
  });
  return { url: `mysql://root@127.0.0.1:${port}`, stop: () => (server.kill(), ended) };
}
