// A timestamp whose column holds a zone's wall clock. Its values stay instants.
import type { Comparison, FieldType, Value } from "../model/field-type.js";
import { hasFarYear, moved } from "../model/fields/calendar.js";
import { isObject } from "../model/is-object.js";
import { invalidValue, msg } from "../model/message.js";
import { changeBefore, instantAt, type Offsets } from "../model/zone-offsets.js";

const [EARLIEST, LATEST] = [Date.parse("0001-01-01T00:00:00.000Z"), Date.parse("9999-12-31T23:59:59.999Z")];

/** An operand that is a wall clock already. */
const shown = (ms: number): Value => ({ wallClock: new Date(ms).toISOString() });

function mapped(value: Value, change: (time: string) => string): Value {
  if (typeof value === "string") return change(value);
  if (isObject(value)) return value.wallClock as string;
  return Array.isArray(value) ? value.map((one: Value | null) => one && mapped(one, change)) : value;
}

/** In the hour after a change of the clocks, the order of wall clocks is not that of the instants that they read as. */
function comparisons(offsetAt: Offsets, kind: Comparison["kind"], instant: number): Comparison[][] | undefined {
  const isUpperBound = kind === "lt" || kind === "lte";
  const wallClock = instant + offsetAt(instant);
  // MySQL has no such time to compare with.
  if (wallClock > LATEST && kind !== "eq") return [[{ kind: isUpperBound ? "lte" : "gt", value: shown(LATEST) }]];
  if (wallClock < EARLIEST && kind !== "eq") return [[{ kind: isUpperBound ? "lt" : "gte", value: shown(EARLIEST) }]];
  const change = changeBefore(offsetAt, instant);
  if (!change || instant - change.at >= Math.abs(change.to - change.from)) return undefined;
  const end = shown(change.at + Math.max(change.from, change.to));
  // Nothing reads as the second pass of a repeated hour.
  if (change.to < change.from) return kind === "eq" ? [] : [[{ kind: isUpperBound ? "lt" : "gte", value: end }]];
  // The skipped hour reads as the one after it.
  const [skipped, real] = [
    { kind, value: shown(instant + change.from) },
    { kind, value: shown(wallClock) },
  ];
  if (kind === "eq") return [[skipped], [real]];
  return isUpperBound
    ? [[skipped], [{ kind: "gte", value: end }, real]]
    : [[skipped, { kind: "lt", value: end }], [real]];
}

/** `type` is a timestamp's, or that of a list of them. */
export function zonedType(type: FieldType, zone: string, offsetAt: Offsets): FieldType {
  const toWallClock = (time: string): string => moved(time, (instant) => instant + offsetAt(instant));
  const toInstant = (time: string): string => moved(time, (wallClock) => instantAt(offsetAt, wallClock));
  return {
    ...type,
    storedZone: zone,
    check(value) {
      type.check?.(value);
      if (typeof value === "string" && hasFarYear(toWallClock(value)))
        throw invalidValue(msg`timestamp.outsideZone: Must fall in the years 1 to 9999 in the database's time zone.`);
    },
    toStored: (value) => type.toStored(mapped(value, toWallClock)),
    fromStored(text) {
      const value = type.fromStored(text);
      return value && mapped(value, toInstant);
    },
    comparisons(kind, value) {
      const instant = typeof value === "string" && /^\d{4}-/.test(value) ? Date.parse(value) : Number.NaN;
      return instant >= EARLIEST ? comparisons(offsetAt, kind, instant) : undefined;
    },
    aggregates: () =>
      Object.fromEntries(
        Object.entries(type.aggregates?.() ?? {}).map(([name, one]) => [name, zonedType(one, zone, offsetAt)]),
      ),
  };
}

/** For MySQL's TIMESTAMP, which holds an instant but is sent and read in the session's zone. */
export function inSessionZone(type: FieldType): FieldType {
  const inSession = (one: FieldType): FieldType => ({ ...one, column: { kind: "timestamp", inSessionZone: true } });
  return {
    ...inSession(type),
    aggregates: () =>
      Object.fromEntries(Object.entries(type.aggregates?.() ?? {}).map(([name, one]) => [name, inSession(one)])),
  };
}
