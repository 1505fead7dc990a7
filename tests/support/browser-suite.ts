import { describeInRelease, describeSkipped, describeUnless } from "./describe-unless.js";
import { LEVEL, NEXT_COMMAND } from "./level.js";

/** A suite that drives the browser at `process.env.TEST_CHROMIUM`. */
export function describeInBrowserAtEveryLevel(title: string, body: () => void): void {
  describeUnless(process.env.TEST_CHROMIUM ? undefined : "no Chromium; install it, or set CHROMIUM_PATH", title, body);
}

/** The same, but the quick level leaves it out. */
export function describeInBrowser(title: string, body: () => void): void {
  if (LEVEL === "quick") describeSkipped(title, `left to ${NEXT_COMMAND}`, body);
  else describeInBrowserAtEveryLevel(title, body);
}

/** For faults and rare cases. CI has time to go through each screen once. */
export function describeInBrowserInRelease(title: string, body: () => void): void {
  (LEVEL === "release" ? describeInBrowser : describeInRelease)(title, body);
}
