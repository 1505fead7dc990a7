// The server is a process of its own, since an engine that hangs takes its whole process with it.
import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, expect, test } from "@jest/globals";
import { PASSWORD } from "../support/api.js";
import { describeOnInRelease, TARGETS, type TestDatabase } from "../support/databases.js";
import { BRIEF_RUN } from "../support/node-flags.js";

const COMMAND = fileURLToPath(new URL("../../dist/haricot.js", import.meta.url));
const FAILING_DISK = new URL("failing-disk.js", import.meta.url).href;
const DISK_IS_FULL = { status: 503, body: { code: "UNAVAILABLE", detail: expect.stringContaining("disk is full") } };
/** More than one segment of the write-ahead log holds. */
const MOST_WRITES = 400;

describeOnInRelease(
  TARGETS.filter(({ driver }) => driver === "embedded"),
  "a failing disk",
  (target) => {
    const children: ChildProcess[] = [];
    let database: TestDatabase;
    let folder: string;

    function failWrites(files: string, error = "ENOSPC") {
      writeFileSync(join(folder, "next"), JSON.stringify({ files, error }));
      renameSync(join(folder, "next"), join(folder, "fault"));
    }
    const mendDisk = () => rmSync(join(folder, "fault"));

    function launch() {
      const child = spawn(process.execPath, [BRIEF_RUN, "--import", FAILING_DISK, COMMAND, "start"], {
        cwd: folder,
        env: { ...database.env, PORT: "0", ADMIN_PASSWORD: PASSWORD, DISK_FAULT: join(folder, "fault") },
      });
      children.push(child);
      let log = "";
      child.stderr.on("data", (bytes) => (log += bytes));
      return { child, log: () => log, ended: once(child, "close").then(([status]) => ({ status, log })) };
    }

    async function serve() {
      const { child, log, ended } = launch();
      const url = await new Promise<string>((resolve, reject) => {
        child.stdout.on("data", (bytes) => /REST +\S+/.test(bytes) && resolve(/REST +(\S+)/.exec(bytes)![1]!));
        void ended.then(() => reject(new Error(log())));
      });
      const headers: Record<string, string> = { "content-type": "application/json" };
      async function send(path: string, body?: object) {
        const response = await fetch(url + path, {
          headers,
          ...(body && { method: "POST", body: JSON.stringify(body) }),
        });
        return { status: response.status, body: (await response.json()) as any };
      }
      headers.authorization = `Bearer ${(await send("/auth/login", { username: "admin", password: PASSWORD })).body.token}`;
      async function healthBecomes(status: number) {
        while ((await send("/health")).status !== status) await sleep(50);
      }
      return { send, log, healthBecomes, stop: () => (child.kill("SIGTERM"), ended) };
    }

    beforeEach(async () => {
      database = await target.create();
      folder = mkdtempSync(join(tmpdir(), "haricot-disk-"));
    });
    afterEach(async () => {
      for (const child of children.splice(0)) if (child.kill("SIGKILL")) await once(child, "close");
      rmSync(folder, { recursive: true, force: true });
      await database.drop();
    });

    test("gives 503 with the reason, recovers, obeys SIGTERM, and loses no acknowledged write", async () => {
      let server = await serve();
      const acknowledged: number[] = [];
      async function write() {
        const description = randomBytes(70_000).toString("base64");
        const response = await server.send("/books", { name: "Written", price: "1", description });
        if (response.status === 201) acknowledged.push(response.body.id);
        return response;
      }
      async function writeUntilRefused() {
        for (let n = 0; n < MOST_WRITES; n++) {
          const response = await write();
          if (response.status !== 201) return response;
        }
        throw new Error("No write was refused.");
      }

      // A table that cannot grow fails its statement alone.
      failWrites("/base/", "EDQUOT");
      expect(await writeUntilRefused()).toMatchObject(DISK_IS_FULL);
      expect((await server.send("/books?fields=name")).status).toBe(200);

      // A new segment of the write-ahead log ends the engine, and the next one cannot write its checkpoint.
      failWrites("xlogtemp|pg_control");
      expect(await writeUntilRefused()).toMatchObject(DISK_IS_FULL);
      await server.healthBecomes(503);
      expect(await server.send("/books?fields=name")).toMatchObject(DISK_IS_FULL);
      expect(server.log()).toMatch(/Error: The disk that holds .* is full \(could not write/);
      mendDisk();
      await server.healthBecomes(200);
      expect((await write()).status).toBe(201);

      // A disk that is broken, under a commit, is not said to be full.
      failWrites("pg_wal", "EIO");
      expect(await write()).toMatchObject({ status: 503, body: { detail: expect.stringContaining("not answering") } });
      await server.healthBecomes(503);
      expect(await server.stop()).toMatchObject({
        status: 0,
        log: expect.stringMatching(/did not start \(.*I\/O error/),
      });

      failWrites(".");
      expect(await launch().ended).toMatchObject({
        status: 1,
        log: expect.stringMatching(/is full .* free some space/),
      });

      mendDisk();
      server = await serve();
      const { body } = await server.send("/books?fields=name&limit=1000&sort=id");
      expect(body.data.flatMap(({ id, name }: any) => (name === "Written" ? [id] : []))).toEqual(acknowledged);
      failWrites(".");
      expect(await server.stop()).toMatchObject({ status: 0, log: expect.stringContaining("did not close cleanly") });
    }, 240_000);

    test("at the first start is named, and is left with no half-made database", async () => {
      rmSync(join(database.env.DATA_DIR!, "db"), { recursive: true });
      failWrites("pg_wal");
      expect(await launch().ended).toMatchObject({
        status: 1,
        log: expect.stringMatching(/is full .* free some space/),
      });
      expect(readdirSync(database.env.DATA_DIR!)).toEqual([]);
    });
  },
);
