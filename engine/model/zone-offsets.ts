const DAY_MS = 86_400_000;
const KEPT_DAYS = 40_000;

/** By how many milliseconds a zone's clocks are ahead of UTC at an instant. */
export type Offsets = (instant: number) => number;

function offsetIn(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([-+])(\d\d):(\d\d)(?::(\d\d))?$/.exec(text) ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export const isFixedZone = (timeZone: string): boolean => /^(UTC|[-+](0\d|1[0-8]):[0-5]\d)$/.test(timeZone);

/** Like `offsetsOf`, for a search that asks about few days twice. */
export function uncachedOffsetsOf(timeZone: string): Offsets {
  if (isFixedZone(timeZone)) {
    const fixed = offsetIn(timeZone);
    return () => fixed;
  }
  const names = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return (instant) => offsetIn(names.format(instant));
}

/** Takes a name such as Europe/Berlin, or an offset such as +08:00. Throws a RangeError for a zone that is unknown. */
export function offsetsOf(timeZone: string): Offsets {
  const lookUp = uncachedOffsetsOf(timeZone);
  if (isFixedZone(timeZone)) return lookUp;
  // A look-up takes microseconds, and nearly every day ends at the offset with which it began.
  const byDay = new Map<number, number>();
  const atStartOf = (day: number): number => {
    if (byDay.size > KEPT_DAYS) byDay.clear();
    if (!byDay.has(day)) byDay.set(day, lookUp(day * DAY_MS));
    return byDay.get(day) as number;
  };
  return (instant) => {
    const day = Math.floor(instant / DAY_MS);
    const offset = atStartOf(day);
    return offset === atStartOf(day + 1) ? offset : lookUp(instant);
  };
}

/**
 * The instant at which the clocks show a time, as java.time has it: a time that comes twice is the first, and one that
 * is skipped is read at the offset from before the change.
 */
export function instantAt(offsetAt: Offsets, wallClock: number): number {
  const [before, after] = [offsetAt(wallClock - DAY_MS), offsetAt(wallClock + DAY_MS)];
  const isAfter = before !== after && offsetAt(wallClock - before) !== before && offsetAt(wallClock - after) === after;
  return wallClock - (isAfter ? after : before);
}

/** The change of the clocks in the day before an instant, if there was one. */
export function changeBefore(offsetAt: Offsets, instant: number): { at: number; from: number; to: number } | undefined {
  let [early, late] = [instant - DAY_MS, instant];
  const [from, to] = [offsetAt(early), offsetAt(late)];
  if (from === to) return undefined;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (offsetAt(middle) === from) early = middle;
    else late = middle;
  }
  return { at: late, from, to };
}
