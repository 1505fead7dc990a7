// A client that parses JSON into doubles rounds what it reads, and sends that back.
import { ExactNumber, exactNumbersIn } from "../exact-json.js";
import type { Value } from "../field-type.js";
import { grouped } from "../grouped.js";
import { isObject } from "../is-object.js";
import { invalidValue, msg } from "../message.js";

export const INEXACT = msg`json.inexact: Holds a whole number with more digits than JSON keeps exactly. Send that one as a string.`;

/**
 * `sent` with the stored digits of each number that is only the rounding of a stored one. A client that sends digits
 * which no double prints has rounded nothing. Throws InvalidValue where a number could stand for several.
 */
export function withStoredDigits(sent: Value, stored: Value | null): Value {
  const known = grouped(exactNumbersIn(stored), (exact) => exact.valueOf());
  if (known.size === 0 || exactNumbersIn(sent).some(({ text }) => String(Number(text)) !== text)) return sent;

  function restored(value: unknown, old: unknown): unknown {
    // In a list that has grown or shrunk, a place says nothing about an element.
    if (Array.isArray(value))
      return value.map((one, at) => restored(one, Array.isArray(old) && old.length === value.length && old[at]));
    if (isObject(value))
      return Object.fromEntries(
        Object.entries(value).map(([key, one]) => [key, restored(one, isObject(old) && old[key])]),
      );
    if (typeof value !== "number" && !(value instanceof ExactNumber)) return value;
    const number = Number(value);
    if (old instanceof ExactNumber && old.valueOf() === number) return old;
    const [moved, ...others] = Math.abs(number) > Number.MAX_SAFE_INTEGER ? (known.get(number) ?? []) : [];
    if (others.some(({ text }) => text !== moved?.text)) throw invalidValue(INEXACT);
    return moved ?? value;
  }
  return restored(sent, stored) as Value;
}
