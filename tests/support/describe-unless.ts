import { describe, test } from "@jest/globals";
import { LEVEL } from "./level.js";

/** Skips the suite and has the reporter say why. */
export function describeSkipped(title: string, reason: string, body: () => void): void {
  describe.skip(`${title} [skipped: ${reason}]`, body);
}

/** A suite that needs something from the machine. Where that is lacking it is skipped, except in CI, where it fails. */
export function describeUnless(lack: string | undefined, title: string, body: () => void): void {
  if (!lack) return describe(title, body);
  if (process.env.CI !== "true") return describeSkipped(title, lack, body);
  test(title, () => {
    throw new Error(`CI must run this suite, but there is ${lack}.`);
  });
}

/** Holds suites that are too long for CI. */
export function describeInRelease(title: string, body: () => void): void {
  if (LEVEL === "release") describe(title, body);
  else describeSkipped(title, "left to npm run test:release", body);
}
