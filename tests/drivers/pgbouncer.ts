// A PgBouncer of the test's own, in front of one database, with its default settings but for the mode.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { findProgram, unprivilegedIn } from "./private-server.js";
import { freePort } from "./proxy.js";

export const pgbouncerLack = (): string | undefined =>
  findProgram("pgbouncer") ? undefined : "no pgbouncer on the PATH";

/** Runs statements as another application would, on one connection of its own. Gives the last one's rows. */
export async function asNeighbour(url: string, ...statements: (string | pg.QueryConfig)[]): Promise<any[]> {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    let rows: any[] = [];
    for (const statement of statements) ({ rows } = await client.query(statement));
    return rows;
  } finally {
    await client.end();
  }
}

/** A session that is `lifetime` seconds old is closed once it is free. */
export async function startPgbouncer(
  databaseUrl: string,
  { mode = "transaction", sessions = 3, lifetime = 3600 } = {},
) {
  const server = new URL(databaseUrl);
  const user = decodeURIComponent(server.username);
  const folder = mkdtempSync(join(tmpdir(), "haricot-pgbouncer-"));
  const port = await freePort();
  writeFileSync(join(folder, "users"), `"${user}" "${decodeURIComponent(server.password)}"\n`);
  writeFileSync(
    join(folder, "pgbouncer.ini"),
    `[databases]
shop = host=${server.hostname} port=${server.port || 5432} dbname=${server.pathname.slice(1)}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = users
admin_users = ${user}
pool_mode = ${mode}
default_pool_size = ${sessions}
server_lifetime = ${lifetime}
`,
  );
  const child = spawn(findProgram("pgbouncer")!, ["pgbouncer.ini"], {
    ...unprivilegedIn(folder),
    stdio: ["ignore", "ignore", "pipe"],
  });
  let output = "";
  await new Promise<void>((resolve, reject) => {
    child.stderr.on("data", (bytes) => (output += bytes).includes("process up") && resolve());
    child.on("exit", () => reject(new Error(`PgBouncer did not start:\n${output}`)));
  });

  const urlOf = (database: string) => `postgres://${server.username}@127.0.0.1:${port}/${database}`;
  return {
    url: urlOf("shop"),
    urlOf,
    /** Closes the server's sessions. Not under traffic: one that is closed as it logs in stalls PgBouncer for 15 s. */
    recycle: () => asNeighbour(urlOf("pgbouncer"), "reconnect"),
    sessionsOpened: () => output.split("new connection to server").length - 1,
    async stop(): Promise<void> {
      if (child.kill("SIGKILL")) await once(child, "exit");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
