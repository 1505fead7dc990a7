// A database server of the test's own, which may be restarted and given passwords and certificates.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import type { DialectName } from "../../engine/config/settings.js";
import { makeCertificates } from "./certificates.js";
import { freePort } from "./proxy.js";

export const FIRST_PASSWORD = "first-Zq9 é@#";
const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const NOBODY = 65_534;

type Certificate = "by-name" | "by-address";

interface Recipe {
  /** The one that makes the data folder, and the server. */
  readonly programs: readonly [string, string];
  readonly setup: string;
  install(folder: string): string[];
  serve(folder: string, port: number, certificate?: string): string[];
  readonly ready: RegExp;
  readonly stopSignal: NodeJS.Signals;
}

const RECIPES: Record<DialectName, Recipe> = {
  postgres: {
    programs: ["initdb", "postgres"],
    setup: FIRST_PASSWORD,
    install: (folder) => [
      `-D${folder}/data`,
      "-Uapp",
      `--pwfile=${folder}/setup`,
      "-Ascram-sha-256",
      "-EUTF8",
      "--no-locale",
      "--no-sync",
    ],
    serve: (folder, port, certificate) => [
      `-D${folder}/data`,
      `-p${port}`,
      "-h127.0.0.1",
      "-F",
      "--unix_socket_directories=",
      ...(certificate ? ["-l", `--ssl_cert_file=${certificate}.pem`, `--ssl_key_file=${certificate}.key`] : []),
    ],
    ready: /ready to accept connections/,
    stopSignal: "SIGINT",
  },
  mysql: {
    programs: ["mariadb-install-db", "mariadbd"],
    setup: `set names utf8mb4;\ncreate database if not exists shop;\ncreate user if not exists app identified by '${FIRST_PASSWORD}';\ngrant all on shop.* to app;\n`,
    install: (folder) => ["--no-defaults", `--datadir=${folder}/data`, "--skip-test-db", "--innodb-log-file-size=4M"],
    serve: (folder, port, certificate) => [
      "--no-defaults",
      `--datadir=${folder}/data`,
      `--socket=${folder}/socket`,
      `--init-file=${folder}/setup`,
      `--port=${port}`,
      "--bind-address=127.0.0.1",
      "--skip-name-resolve",
      "--innodb-log-file-size=4M",
      ...(certificate ? [`--ssl-cert=${certificate}.pem`, `--ssl-key=${certificate}.key`] : ["--skip-ssl"]),
    ],
    ready: /ready for connections/,
    stopSignal: "SIGTERM",
  },
};

export function findProgram(name: string): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...versions.map((each) => join(DEBIAN_POSTGRES, each, "bin")),
    ...process.env.PATH!.split(delimiter),
  ];
  return [...folders, "/usr/sbin"].map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** The options to start a server in `folder`, which becomes its own. None of the servers runs as root. */
export function unprivilegedIn(folder: string) {
  const owner = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (owner) for (const name of ["", ...readdirSync(folder)]) chownSync(join(folder, name), NOBODY, NOBODY);
  return { cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" }, ...owner };
}

/** What this machine lacks for a private server, if anything. */
export function privateServerLack(dialect: DialectName): string | undefined {
  const missing = ["openssl", ...RECIPES[dialect].programs].find((name) => !findProgram(name));
  return missing && `no ${missing} on the PATH`;
}

export async function installPrivateServer(dialect: DialectName) {
  const recipe = RECIPES[dialect];
  const [installer, server] = recipe.programs.map(findProgram) as [string, string];
  const folder = mkdtempSync(join(tmpdir(), "haricot-server-"));
  const port = await freePort();
  makeCertificates(folder);
  writeFileSync(join(folder, "setup"), recipe.setup);
  const options = unprivilegedIn(folder);
  execFileSync(installer, recipe.install(folder), { ...options, stdio: "pipe" });

  let child: ChildProcess | undefined;

  async function stop(): Promise<void> {
    if (child?.kill(recipe.stopSignal)) await once(child, "exit");
    child = undefined;
  }

  return {
    port,
    database: dialect === "postgres" ? "postgres" : "shop",
    file: (name: string) => join(folder, name),
    stop,
    /** Starts it, or restarts it. With no certificate it offers no TLS. */
    async start(certificate?: Certificate): Promise<void> {
      await stop();
      const args = recipe.serve(folder, port, certificate && join(folder, certificate));
      const started = (child = spawn(server, args, { ...options, stdio: ["ignore", "ignore", "pipe"] }));
      let output = "";
      await new Promise<void>((resolve, reject) => {
        started.stderr.on("data", (bytes) => recipe.ready.test((output += bytes)) && resolve());
        started.on("exit", () => reject(new Error(`The server did not start:\n${output}`)));
      });
    },
    async remove(): Promise<void> {
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
