import { setImmediate as nextTurn } from "node:timers/promises";
import { checkHeap } from "./heap-guard.js";

const AT_ONCE = 5_000;
const BETWEEN_HEAP_CHECKS = 250;

/** Goes through a long list, and lets the server handle other requests in between. */
export async function inTurns<T>(items: readonly T[], visit: (item: T, position: number) => void): Promise<void> {
  for (let position = 0; position < items.length; position++) {
    if (position % BETWEEN_HEAP_CHECKS === 0) checkHeap();
    visit(items[position] as T, position);
    if (position % AT_ONCE === AT_ONCE - 1) await nextTurn();
  }
}
