import { LEVEL, NEXT_COMMAND, NOT_NAMED, ON_ANOTHER_DRIVER, SLOW_FILES } from "./level.js";
import { recordTimes, secondsByFile } from "./times.js";

const SKIPPED = /^(.*) \[skipped: (.*)\]$/;
/** These would name nearly every suite. */
const COUNTED = [ON_ANOTHER_DRIVER, NOT_NAMED];
const SLOWEST_SHOWN = 10;

const list = (heading, lines) => [heading, ...lines].join("\n  ");

function slowestFiles(times) {
  const slowest = times.toSorted(([, one], [, other]) => other - one).slice(0, SLOWEST_SHOWN);
  const lines = slowest.map(([file, seconds]) => `${String(seconds).padStart(4)} s  ${file}`);
  return times.length > SLOWEST_SHOWN ? [list("Slowest files:", lines)] : [];
}

function skippedSuites(results) {
  const suitesByReason = new Map();
  for (const { ancestorTitles } of results.testResults.flatMap((file) => file.testResults)) {
    const [, suite, reason] = ancestorTitles.map((title) => SKIPPED.exec(title)).find(Boolean) ?? [];
    if (reason) suitesByReason.set(reason, [...(suitesByReason.get(reason) ?? []), suite]);
  }
  return [...suitesByReason].map(([reason, suites]) =>
    COUNTED.includes(reason)
      ? `Skipped, ${reason}: ${suites.length} tests.`
      : list(`Skipped, ${reason}:`, new Set(suites)),
  );
}

/** The slowest files, what was skipped and why, then the totals. A file that fails outside its tests is one failure. */
function summarise(results) {
  const brokenFiles = results.testResults.filter((file) => file.testExecError && file.numFailingTests === 0);
  const failed = results.numFailedTests + brokenFiles.length;
  const skipped = results.numPendingTests + results.numTodoTests;
  return [
    ...slowestFiles(secondsByFile(results)),
    ...(LEVEL === "quick" ? [list(`Files left to ${NEXT_COMMAND}:`, SLOW_FILES)] : []),
    ...skippedSuites(results),
    `${results.numPassedTests} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`,
  ].join("\n");
}

export default class SummaryReporter {
  onRunComplete(_contexts, results) {
    if (process.env.RECORD_TIMES === "true") recordTimes(secondsByFile(results));
    // Jest prints its own summary after every reporter's, and this must be the last line.
    process.once("exit", () => process.stdout.write(`${summarise(results)}\n`));
  }
}
