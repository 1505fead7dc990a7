import { availableParallelism, totalmem } from "node:os";
import { LEVEL, SLOW_FILES } from "./tests/support/level.js";

// Much of a test's time is spent waiting for a database, so there are more workers than cores.
const workers = Math.min(availableParallelism() + 2, 6);
// Each embedded database leaves memory outside the heap, and CI opens few of them.
const memoryPerHeap = LEVEL === "ci" ? 6 : 12;

export default {
  roots: ["<rootDir>/tests"],
  testMatch: ["**/*.test.ts?(x)"],
  testPathIgnorePatterns: LEVEL === "quick" ? SLOW_FILES : [],
  extensionsToTreatAsEsm: [".ts", ".tsx"],
  moduleNameMapper: {
    "/widget-files\\.js$": "<rootDir>/tests/support/widget-files.js",
    "/feature-pages\\.js$": "<rootDir>/tests/support/feature-pages.js",
    "^haricot$": "<rootDir>/engine/index.ts",
    "^haricot/(graphql|lambda|testing)$": "<rootDir>/engine/$1.ts",
    "\\.svg$": "<rootDir>/tests/admin/components/picture.ts",
    "^(\\.{1,2}/.*)\\.js$": "$1",
  },
  transform: {
    "\\.ts$": [
      "@swc/jest",
      {
        jsc: {
          target: "es2022",
          parser: { syntax: "typescript", decorators: true },
          transform: { legacyDecorator: true, useDefineForClassFields: false },
        },
      },
    ],
    "\\.tsx$": [
      "@swc/jest",
      {
        jsc: {
          target: "es2022",
          parser: { syntax: "typescript", tsx: true },
          transform: { react: { runtime: "automatic" } },
        },
      },
    ],
  },
  testEnvironment: "<rootDir>/tests/support/environment.js",
  runtime: "<rootDir>/tests/support/runtime.js",
  globalSetup: "<rootDir>/tests/support/global-setup.js",
  globalTeardown: "<rootDir>/tests/support/global-teardown.js",
  testSequencer: "<rootDir>/tests/support/sequencer.js",
  reporters: ["default", "<rootDir>/tests/support/summary-reporter.js"],
  maxWorkers: workers,
  // It only ends a test that hangs. Beside the browser suites, a busy machine makes one several times slower.
  testTimeout: 120_000,
  // A worker with a large heap needs more than the usual half second to exit.
  workerGracefulExitTimeout: 5000,
  // A worker keeps memory from each file that it has run. This counts only its heap, which is a small part of that.
  // A new worker takes seconds to warm up, so a machine with memory to spare keeps its workers longer.
  workerIdleMemoryLimit: Math.round(Math.min(Math.max(totalmem() / workers / memoryPerHeap, 2 ** 29), 1.5 * 2 ** 30)),
};
