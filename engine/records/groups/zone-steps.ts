// A zone's whole history as a table, for a statement to carry. MySQL often has no zone tables, and those of two servers
// can differ, so Node's rules are used on every database.
import { instantAt, isFixedZone, type Offsets, uncachedOffsetsOf } from "../../model/zone-offsets.js";
import { WeightedCache } from "../limits/weighted-cache.js";

/** In seconds: `shifts[n]` holds from `starts[n - 1]` until `starts[n]`. */
export interface Steps {
  readonly starts: readonly number[];
  readonly shifts: readonly number[];
}

export const DAY_SECONDS = 86_400;
const march = (year: number): number => Date.UTC(year, 2) / 1000;

/** From here on every zone follows one rule a year, so the table ends after a cycle of 28 years. */
export const RULES_ONLY = march(2100);
/** How far apart to look, up to each time. No zone has changed and changed back within less. */
const STRIDES = [
  { until: march(1910), days: 60 },
  { until: march(2090), days: 5 },
  { until: march(2128), days: 60 },
];
const FIRST = march(1840);
/** Enough for every zone, since finding one takes tens of milliseconds. */
const KEPT_STEPS = 200_000;

const kept = new WeightedCache<Steps>(KEPT_STEPS);

function findSteps(offsetAt: Offsets): Steps {
  const at = (second: number): number => offsetAt(second * 1000) / 1000;
  const [starts, shifts]: [number[], number[]] = [[], [at(FIRST)]];
  let known = FIRST;
  for (const { until, days } of STRIDES) {
    while (known < until) {
      let next = known + days * DAY_SECONDS;
      if (at(next) !== shifts.at(-1)) {
        while (next - known > 1) {
          const middle = Math.floor((known + next) / 2);
          if (at(middle) === shifts.at(-1)) known = middle;
          else next = middle;
        }
        starts.push(next);
        shifts.push(at(next));
      }
      known = next;
    }
  }
  return { starts, shifts };
}

function remembered(name: string, find: () => Steps): Steps {
  const known = kept.get(name.toLowerCase());
  if (known) return known;
  const steps = find();
  kept.set(name.toLowerCase(), steps, steps.shifts.length);
  return steps;
}

function stepsOf(zone: string): Steps {
  if (isFixedZone(zone)) return { starts: [], shifts: [uncachedOffsetsOf(zone)(0) / 1000] };
  return remembered(zone, () => findSteps(uncachedOffsetsOf(zone)));
}

const asOffsets =
  ({ starts, shifts }: Steps): Offsets =>
  (ms) =>
    (shifts[starts.findLastIndex((start) => start * 1000 <= ms) + 1] ?? 0) * 1000;

/** From one zone's wall clock to another's, through the instant that a read gives. */
function between(stored: Steps, wanted: Steps): Steps {
  const [storedAt, wantedAt] = [asOffsets(stored), asOffsets(wanted)];
  const shiftAt = (wallClock: number): number => {
    const instant = instantAt(storedAt, wallClock * 1000);
    return (instant + wantedAt(instant)) / 1000 - wallClock;
  };
  // Either zone's change, by the stored clock as it is before and after.
  const candidates = [...stored.starts, ...wanted.starts].flatMap((start) =>
    [-DAY_SECONDS, DAY_SECONDS].map((apart) => start + storedAt((start + apart) * 1000) / 1000),
  );
  const [starts, shifts]: [number[], number[]] = [[], [shiftAt(FIRST)]];
  for (const candidate of [...new Set(candidates)].toSorted((a, b) => a - b)) {
    const shift = shiftAt(candidate);
    if (shift === shifts.at(-1)) continue;
    starts.push(candidate);
    shifts.push(shift);
  }
  return { starts, shifts };
}

/** What to add to a stored time for the zone's wall clock. `storedZone` is that of a column which holds no instants. */
export function stepsTo(zone: string, storedZone?: string): Steps {
  if (storedZone === undefined) return stepsOf(zone);
  return remembered(`${storedZone} ${zone}`, () => between(stepsOf(storedZone), stepsOf(zone)));
}
