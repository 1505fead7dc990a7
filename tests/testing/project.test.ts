// A project as init leaves it, with its tests run by the built package.
import { appendFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { node24 } from "../deploy/support/node-24.js";
import { HARICOT, haricot, launch, scratchFolder } from "../host/process.js";
import { describeInRelease } from "../support/describe-unless.js";

const FILES = {
  ".env": "DATABASE_URL=not a URL",
  "schema/rates.json": '{ "vat": 19 }',
  "schema/extra/index.ts": `import rates from "../rates.json";
    export const facts: object = { vat: rates.vat, folder: __dirname.split(/[\\\\/]/).at(-1) };
    export function fail(): never {
      throw new Error("Meant.");
    }`,
  "tests/deep/imports.test.ts": `import assert from "node:assert/strict";
    import { test } from "node:test";
    import { openApp } from "haricot/testing";
    import app from "../../schema";
    import { facts, fail } from "../../schema/extra";
    import { Note } from "../../schema/note.ts";
    test("imports", () => assert.deepEqual(facts, { vat: 19, folder: "extra" }));
    test("stacks", () => assert.throws(fail, ({ stack }: Error) => /schema.extra.index\\.ts:4:/.test(stack!)));
    test("never closed", async () => assert.equal(await (await openApp(app)).records.count(Note), 0));`,
};

describeInRelease("haricot test", () => {
  const cwd = scratchFolder();
  const temporary = scratchFolder();
  const run = (node: string, ...args: string[]) =>
    launch([node, HARICOT, "test", "--test-reporter=tap", ...args], { cwd, env: { TMPDIR: temporary } }).exit;

  test("on this Node and on Node 24, parallel files pass and leave nothing but the cache", async () => {
    await haricot(["init", "."], { cwd }).exit;
    for (const folder of ["node_modules", "schema/extra", "tests/deep"]) mkdirSync(join(cwd, folder));
    for (const [path, text] of Object.entries(FILES)) writeFileSync(join(cwd, path), text);
    for (const node of [process.execPath, node24()]) {
      const { code, all } = await run(node, "--test-concurrency=2");
      expect({ code, all }).toEqual({ code: 0, all: expect.stringMatching(/^# pass 4$/m) });
    }
    expect([readdirSync(temporary), existsSync(join(cwd, ".haricot"))]).toEqual([[], false]);
    const cached = readdirSync(join(cwd, "node_modules/.cache/haricot/testing"));
    expect(cached.map((name) => name.split("-")[0])).toEqual(["app", "empty"]);
  }, 300_000);

  test("a file that does not compile fails, by its name and line", async () => {
    appendFileSync(join(cwd, "schema/note.ts"), "const = 1;");
    const { code, all } = await run(process.execPath, "tests/deep");
    expect({ code, all }).toEqual({ code: 1, all: expect.stringMatching(/does not compile.*note\.ts:11:/s) });
    expect((await run(process.execPath, "nowhere")).stderr).toContain("No test matches nowhere.");
  });
});
