// Runs the tests at a level: `run-tests.js LEVEL [arguments for jest]`. docs/contributing.md says what each covers.
import { spawn } from "node:child_process";
import { once } from "node:events";

const [asked, ...options] = process.argv.slice(2);

async function jest(env, ...more) {
  const command = [process.env.npm_execpath, "run", "-s", "jest", "--", ...options, ...more];
  const [code] = await once(
    spawn(process.execPath, command, { stdio: "inherit", env: { ...process.env, ...env } }),
    "exit",
  );
  if (code !== 0) process.exitCode = 1;
}

if (asked === "release") {
  const { startMysql8 } = await import("./mysql-8.js");
  // First, so that a machine which cannot run it says so at once.
  const mysql8 = await startMysql8();
  try {
    const release = { TEST_LEVEL: "release", CI: "true" };
    await jest(release);
    console.log("\nOn MySQL 8:");
    await jest({ ...release, TEST_MYSQL_URL: mysql8.url, TEST_DRIVERS: "mysql,mysql-data-api" }, "-t", "[(]mysql");
    console.log(process.exitCode ? "The release tests failed." : "Both runs passed.");
  } finally {
    await mysql8.stop();
  }
} else {
  // Whoever names files or drivers wants them run.
  const isNarrowed = options.some((option) => !option.startsWith("-")) || process.env.TEST_DRIVERS;
  await jest({ TEST_LEVEL: process.env.CI === "true" || isNarrowed ? "ci" : asked });
}
