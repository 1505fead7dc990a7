import { getHeapStatistics } from "node:v8";

const MIB = 1024 * 1024;
const LARGEST_YOUNG_GENERATION = 192 * MIB;

/** The bytes of long-lived objects at which the process dies. V8 reports it only together with the young generation. */
export function heapBytes(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ""} ${process.execArgv.join(" ")}`;
  const [, given] = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1) ?? [];
  const total = getHeapStatistics().heap_size_limit;
  return Math.min(Number(given) * MIB || total - Math.min(total / 4, LARGEST_YOUNG_GENERATION), total);
}
