import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";

const PASSWORD = "a test password";

/**
 * The real server on an empty database. It runs in a folder of its own, away from your .env and your data.
 * Adopted tables are never created, so with those, set TEST_DATABASE_URL to a new database that has their structure.
 */
async function startServer(t) {
  const cwd = mkdtempSync(join(tmpdir(), "app-test-"));
  for (const name of ["schema", "node_modules"]) symlinkSync(resolve(name), join(cwd, name), "junction");
  const server = spawn(process.execPath, ["node_modules/haricot/dist/haricot.js", "start"], {
    cwd,
    env: { PORT: "0", ADMIN_PASSWORD: PASSWORD, DATABASE_URL: process.env.TEST_DATABASE_URL },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(server, "exit");
  t.after(async () => {
    server.kill();
    await ended;
    rmSync(cwd, { recursive: true, force: true });
  });
  for await (const line of createInterface(server.stdout)) {
    const url = /http:\S+\/api/.exec(line)?.[0];
    if (url) return url;
  }
  throw new Error("The server did not start.");
}

await test("a note is for those who are signed in", async (t) => {
  const api = await startServer(t);
  const headers = { "content-type": "application/json" };
  const post = (path, body) => fetch(api + path, { method: "POST", headers, body: JSON.stringify(body) });
  assert.equal((await post("/notes", { title: "Buy beans" })).status, 401);

  const { token } = await (await post("/auth/login", { username: "admin", password: PASSWORD })).json();
  headers.authorization = `Bearer ${token}`;
  assert.equal((await post("/notes", { title: "Buy beans" })).status, 201);

  const { data } = await (await fetch(`${api}/notes?fields=title,done`, { headers })).json();
  assert.deepEqual(
    data.map(({ title, done }) => ({ title, done })),
    [{ title: "Buy beans", done: false }],
  );
});
