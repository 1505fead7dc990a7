import { execFile } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import type { Worker } from "node:worker_threads";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { build } from "esbuild";
import { argon2id } from "hash-wasm";
import { HashQueue, MOST_WAITING_HASHES, type Purpose } from "../../engine/auth/hashes/hash-queue.js";
import { readHash } from "../../engine/auth/hashes/read-hash.js";
import { hashInThread } from "../../engine/auth/hashes/threads.js";
import { hashInOwnForm } from "../../engine/auth/password/passwords.js";
import { bundleFunction } from "../../infra/bundle/bundle-function.js";
import { packageFile } from "../../infra/package-files.js";
import { PUMPKIN, QUICK_HASH } from "./support.js";

const MIB = 2 ** 20;
const ARGON2 = "$argon2i$v=19$m=256,t=2,p=1$fy43e26LvSUJVZ5f9TlXZw$4EIorLwkl7xjxUDiBcf6I85uVWfOGewks3UVSXWnvKU";
const matches = (stored: string) => readHash(stored)!.matches(PUMPKIN);

describe("threads", () => {
  const started: Worker[] = [];
  const note = (message: any) => void started.push(message.worker);
  const alive = () => started.filter(({ threadId }) => threadId !== -1);
  beforeAll(() => subscribe("worker_threads", note));
  afterAll(() => void unsubscribe("worker_threads", note));

  test("none starts for scrypt, whose hashes leave room in libuv's pool for files", async () => {
    let done = 0;
    const hashing = [1, 2, 3, 4].map(() => hashInOwnForm(PUMPKIN).then(() => done++));
    await nextTurn();
    await stat(".");
    expect(done).toBe(0);
    await Promise.all(hashing);
    expect(started).toEqual([]);
  });

  test("one serves bcrypt and Argon2 in turn", async () => {
    expect([await matches(QUICK_HASH), await matches(ARGON2), started.length]).toEqual([true, true, 1]);
  });

  test("one that ends, at work or idle, is replaced", async () => {
    const working = hashInThread({ name: "bcrypt", options: { password: "a", salt: Buffer.alloc(16), costFactor: 9 } });
    await alive()[0]!.terminate();
    expect(await working).toMatch(/^\$2a\$09/);
    await alive()[0]!.terminate();
    expect([await matches(QUICK_HASH), started.length, alive().length]).toEqual([true, 3, 1]);
  });

  test("a hash that ends two fails with the reason, and the next works", async () => {
    const failing = hashInThread({ name: "bcryptVerify", options: { password: "a", hash: "none" } });
    await expect(failing).rejects.toThrow("A thread ended while it hashed a password.");
    expect(await matches(QUICK_HASH)).toBe(true);
  });

  test("one that has used much memory gives it back by ending", async () => {
    const cost = { memorySize: 64 * 1024, iterations: 1, parallelism: 1, hashLength: 32 };
    const stored = await argon2id({ ...cost, password: PUMPKIN, salt: "some salt", outputType: "encoded" });
    expect([await matches(stored), alive().length]).toEqual([true, 0]);
  });
});

test("a function's bundle hashes in a thread and then exits, and one of the user's own making hashes without", async () => {
  const folder = mkdtempSync(join(tmpdir(), "haricot-test-"));
  const run = async () =>
    (await promisify(execFile)(process.execPath, [join(folder, "out/check.mjs")], { timeout: 25_000 })).stdout;
  try {
    writeFileSync(
      join(folder, "check.ts"),
      `import { readHash } from ${JSON.stringify(packageFile("engine/auth/hashes/read-hash.js"))};
      let threads = 0;
      process.on("worker", () => threads++);
      const matches = (stored: string) => readHash(stored)!.matches(${JSON.stringify(PUMPKIN)});
      void (async () => console.log(await matches("${QUICK_HASH}"), await matches("${ARGON2}"), threads))();`,
    );
    const { files } = await bundleFunction({ folder, entry: "check", leftOut: [], withGraphql: false, isOwn: true });
    for (const [path, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, "out", path)), { recursive: true });
      writeFileSync(join(folder, "out", path), bytes);
    }
    expect(Buffer.from(files["parts/hash-worker.mjs"]!).toString()).not.toMatch(/from ?"node:/);
    expect(await run()).toBe("true true 1\n");
    rmSync(join(folder, "out"), { recursive: true });
    const [entryPoints, outfile] = [[join(folder, "check.ts")], join(folder, "out/check.mjs")];
    await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
    expect(await run()).toBe("true true 0\n");
  } finally {
    rmSync(folder, { recursive: true });
  }
});

describe("the hash queue", () => {
  function held(atOnce: number) {
    const queue = new HashQueue(atOnce);
    const running = new Map<string, () => void>();
    return {
      add: (name: string, purpose: Purpose = "check", mebibytes = 0) =>
        queue.run(purpose, mebibytes * MIB, () => new Promise<void>((end) => running.set(name, end))),
      /** Ends these, and gives those that run then. */
      async after(...names: string[]) {
        for (const name of names) {
          running.get(name)!();
          running.delete(name);
        }
        await nextTurn();
        return [...running.keys()];
      },
    };
  }

  test("runs a few at once, within the memory that one may take, and lets none jump a large one", async () => {
    const { add, after } = held(2);
    for (const [name, mebibytes] of Object.entries({ a: 32, b: 32, large: 256, c: 32, d: 32 }))
      void add(name, "check", mebibytes);
    const seen = [await after(), await after("a"), await after("b"), await after("large")];
    expect(seen).toEqual([["a", "b"], ["b"], ["large"], ["c", "d"]]);
  });

  test("refuses past its limit, and lets a write pass the checks that wait", async () => {
    const { add, after } = held(1);
    for (let n = 0; n <= MOST_WAITING_HASHES; n++) void add(`check ${n}`);
    await expect(add("one more")).rejects.toMatchObject({ code: "UNAVAILABLE", details: { retryAfter: 5 } });
    for (const name of ["write", "next write"]) void add(name, "write");
    await after();
    expect([await after("check 0"), await after("write")]).toEqual([["write"], ["check 1"]]);
  });
});
