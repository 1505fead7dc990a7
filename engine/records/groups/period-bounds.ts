// The values that lie in a period, as a filter's comparisons.
import { changeBefore, type Offsets, uncachedOffsetsOf } from "../../model/zone-offsets.js";

const DAY_MS = 86_400_000;
/** A filter compares with the years 1 to 9999. */
const [EARLIEST, END] = [Date.parse("0001-01-01T00:00:00Z"), Date.parse("+010000-01-01T00:00:00Z")];

/** When the clocks pass a time: once, or forth, back and forth again where they are set back across it. */
function crossings(offsetAt: Offsets, wallClock: number): number[] {
  const change = changeBefore(offsetAt, wallClock + DAY_MS) ?? changeBefore(offsetAt, wallClock);
  if (!change) return [wallClock - offsetAt(wallClock)];
  const [before, after] = [wallClock - change.from, wallClock - change.to];
  if (before >= change.at) return [Math.max(change.at, after)];
  return after > change.at ? [before, change.at, after] : [before];
}

/** From the day `first` until the day `next`: of dates, or with a zone, of timestamps. None outside the years 1 to 9999. */
export function periodComparisons(first: string, next: string, zone?: string): Record<string, string>[] {
  const days = [first, next].map((day) => Date.parse(`${day}T00:00:00Z`));
  if (!days.every((day) => day > EARLIEST - 400 * DAY_MS && day < END + 400 * DAY_MS)) return [];
  const offsetAt = uncachedOffsetsOf(zone ?? "UTC");
  const edges = days.flatMap((day) => crossings(offsetAt, day)).toSorted((a, b) => a - b);
  const text = (ms: number): string => new Date(ms).toISOString().slice(0, zone === undefined ? 10 : undefined);
  return edges.flatMap((edge, place) => {
    const [from, until] = [Math.max(edge, EARLIEST), Math.min(edges[place + 1] ?? edge, END)];
    if (place % 2 === 1 || from >= until) return [];
    return [{ gte: text(from), ...(until < END ? { lt: text(until) } : { lte: text(END - 1) }) }];
  });
}
