// How much a run covers: "quick" for `npm test`, "ci" for `.ci/run`, and "release" for `npm run test:release`.
const LEVELS = ["quick", "ci", "release"];

export const LEVEL = process.env.TEST_LEVEL || "ci";
if (!LEVELS.includes(LEVEL)) throw new Error(`TEST_LEVEL is "${LEVEL}". Choose from ${LEVELS.join(", ")}.`);

/** The command that runs what this level leaves out. */
export const NEXT_COMMAND = LEVEL === "quick" ? "npm run test:ci" : "npm run test:release";
export const ON_ANOTHER_DRIVER = "repeats on further drivers, left to npm run test:release";
export const NOT_NAMED = "not in TEST_DRIVERS";

/** The files that the quick level leaves out. Each packages the project, or puts a server under strain. */
export const SLOW_FILES = [
  "tests/clients/generated.test.ts",
  "tests/deploy/command.test.ts",
  "tests/deploy/rehearsal.test.ts",
  "tests/drivers/data-api-limits.test.ts",
];
