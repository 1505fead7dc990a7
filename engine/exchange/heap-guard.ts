// An import holds its whole table, which takes from three to a hundred times its file. So the heap itself is watched.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { apiError, msg, sentences } from "../model/message.js";
import { heapBytes } from "../records/limits/heap-size.js";
import { megabytes } from "./limits.js";

const HEAP_BYTES = heapBytes();
/** Past this share V8 collects without end, and soon gives up. */
const FULL = 0.8;
/** What is in use includes garbage, which is collected only once it could matter. */
const SUSPECT = 0.88;

let collect: (() => void) | undefined;

function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}

/** Refuses the import if the heap could not take `comingBytes` more. */
export function checkHeap(comingBytes = 0): void {
  const share = (): number => (getHeapStatistics().used_heap_size + comingBytes) / HEAP_BYTES;
  if (share() < SUSPECT) return;
  collectGarbage();
  if (share() < FULL) return;
  const reason = msg`import.outOfMemory: The file needs more memory than is free in a heap of ${{ size: megabytes(HEAP_BYTES) }}, and nothing was imported.`;
  const advice = msg`import.freeMemory: Split it, wait for other imports to end, or give Node a larger heap with --max-old-space-size.`;
  throw apiError("TOO_LARGE", sentences(reason, advice));
}
