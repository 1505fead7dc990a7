// The short forms of bench/faults.mjs, with each quick kind of fault once, and of bench/large-writes.mjs.
import { expect, test } from "@jest/globals";
import { launch, ROOT } from "../host/process.js";
import { describeOnInRelease, TARGETS, targetsNamed } from "../support/databases.js";

const LIMIT_MS = 240_000;

async function runBench(script: string, ...options: string[]) {
  const env = { BENCH_POSTGRES_URL: process.env.TEST_POSTGRES_URL, BENCH_MYSQL_URL: process.env.TEST_MYSQL_URL };
  const command = [process.execPath, `bench/${script}.mjs`, "--json", ...options];
  const { code, stdout, all } = await launch(command, { cwd: ROOT, env }).exit;
  if (stdout === "") throw new Error(all);
  return { code, results: JSON.parse(stdout) };
}

describeOnInRelease(
  // Each engine and each way to it. The full form has the fourth pairing too.
  targetsNamed("postgres", "mysql", "postgres-data-api"),
  "two servers under faults",
  (target) => {
    test(
      "keep every acknowledged write once, with the stock, the relations, the history and the jobs right",
      async () => {
        const { code, results } = await runBench("faults", "--quick", "--drivers", target.name);
        const { findings, struck, orders, repeated, jobs, leasesLost } = results[0];
        expect({ findings, code }).toEqual({ findings: [], code: 0 });
        expect(struck).toEqual(expect.arrayContaining(["kill -9 after a commit", "cut after a commit", "stall all"]));
        expect(Math.min(orders, repeated, jobs, leasesLost)).toBeGreaterThan(0);
      },
      LIMIT_MS,
    );
  },
);

describeOnInRelease(
  TARGETS.filter(({ name }) => name === "postgres"),
  "a server with a 256 MB heap",
  (target) => {
    test(
      "deletes 3,000 children of 50 kB with their history, and refuses to hold them all for a hook",
      async () => {
        const { results } = await runBench("large-writes", "--only", "^cascade to 3,000", "--drivers", target.name);
        expect(results).toMatchObject([
          { status: 204, findings: [] },
          { status: 413, findings: [] },
        ]);
      },
      LIMIT_MS,
    );
  },
);
