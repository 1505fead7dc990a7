// The short form of bench/faults.mjs: each quick kind of fault once.
import { expect, test } from "@jest/globals";
import { launch, ROOT } from "../host/process.js";
import { describeOn, TARGETS } from "../support/databases.js";

const LIMIT_MS = 240_000;

async function runFaults(driver: string) {
  const env = { BENCH_POSTGRES_URL: process.env.TEST_POSTGRES_URL, BENCH_MYSQL_URL: process.env.TEST_MYSQL_URL };
  const command = [process.execPath, "bench/faults.mjs", "--quick", "--json", "--drivers", driver];
  const { code, stdout, all } = await launch(command, { cwd: ROOT, env }).exit;
  if (stdout === "") throw new Error(all);
  return { code, ...JSON.parse(stdout)[0] };
}

describeOn(
  // Each engine and each way to it. The full form has the fourth pairing too.
  TARGETS.filter(({ name }) => ["postgres", "mysql", "postgres-data-api"].includes(name)),
  "two servers under faults",
  (target) => {
    test(
      "keep every acknowledged write once, with the stock, the relations and the history right",
      async () => {
        const { code, findings, struck, orders, repeated } = await runFaults(target.name);
        expect({ findings, code }).toEqual({ findings: [], code: 0 });
        expect(struck).toEqual(expect.arrayContaining(["kill -9 after a commit", "cut after a commit", "stall all"]));
        expect(Math.min(orders, repeated)).toBeGreaterThan(0);
      },
      LIMIT_MS,
    );
  },
);
