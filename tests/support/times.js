// How long each file takes. Jest's own record is in its cache, which a fresh clone lacks.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const RECORD = join(ROOT, "tests/times.json");
/** A new file may be long, so it starts among the long ones. */
const UNKNOWN_SECONDS = 30;

const recorded = JSON.parse(readFileSync(RECORD, "utf8"));
const nameOf = (path) => relative(ROOT, path).replaceAll("\\", "/");

export const recordedSeconds = (path) => recorded[nameOf(path)] ?? UNKNOWN_SECONDS;

export function secondsByFile({ testResults }) {
  return testResults.map(({ testFilePath, perfStats }) => [nameOf(testFilePath), Math.round(perfStats.runtime / 1000)]);
}

export function recordTimes(times) {
  const all = Object.entries({ ...recorded, ...Object.fromEntries(times) });
  const kept = all.filter(([file]) => existsSync(join(ROOT, file))).toSorted(([a], [b]) => a.localeCompare(b));
  writeFileSync(RECORD, `${JSON.stringify(Object.fromEntries(kept), null, 2)}\n`);
}
