import type { JobKind } from "./job-kind.js";

const LONGEST_DELAY_MS = 6 * 3_600_000;

/** Waits that grow threefold from the first, up to six hours. */
export function tripling(firstMs: number): JobKind["delayMs"] {
  return (failures) => Math.min(firstMs * 3 ** Math.min(failures - 1, 30), Math.max(firstMs, LONGEST_DELAY_MS));
}
