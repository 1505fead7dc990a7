import { describeSkipped, describeUnless } from "./describe-unless.js";
import { LEVEL, NEXT_COMMAND } from "./level.js";

/** A suite that drives the browser at `process.env.TEST_CHROMIUM`. Only a `quick` one runs at the quick level. */
export function describeInBrowser(title: string, body: () => void, { quick = false } = {}): void {
  if (LEVEL === "quick" && !quick) return describeSkipped(title, `left to ${NEXT_COMMAND}`, body);
  describeUnless(process.env.TEST_CHROMIUM ? undefined : "no Chromium; install it, or set CHROMIUM_PATH", title, body);
}
