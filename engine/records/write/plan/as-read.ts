// A value that comes back as it was read is no change, even if it breaks the class's rules or would be normalized.
import { isDeepStrictEqual } from "node:util";
import { stringifyExactly } from "../../../model/exact-json.js";
import { type FieldType, parseValue, TextValue, toCode, unlessInvalid, type Value } from "../../../model/field-type.js";
import { specialValueOf } from "../../../model/special-values.js";

/** The record's value is being fetched, and the write will be planned again. */
export const PENDING = Symbol("pending");

/** What the record that is being updated holds. Undefined where the caller may not read that. */
export type Stored = Value | null | undefined | typeof PENDING;

/** A browser sends every line break of a form as CRLF. */
const asLines = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Whether a valid input may be what a read gave, although it was parsed to something else. */
export function mayBeAsRead(type: FieldType, input: unknown, parsed: unknown): boolean {
  const isForm = input instanceof TextValue;
  const given = isForm ? input.text : input;
  if (typeof given === "number") return typeof parsed === "number" && parsed !== given;
  if (typeof given !== "string" || type.column.kind === "json") return false;
  return (parsed !== given || (isForm && given.includes("\n"))) && type.fromStored(given) === given;
}

export function isAsRead(type: FieldType, input: unknown, stored: Value | null): boolean {
  if (
    input !== null &&
    isDeepStrictEqual(
      unlessInvalid(() => parseValue(type, input)),
      stored,
    )
  )
    return true;
  if (input instanceof TextValue) {
    if (stored === null) return input.text === "";
    return asLines(input.text) === asLines(typeof stored === "object" ? stringifyExactly(stored) : String(stored));
  }
  if (input === null || stored === null) return input === stored;
  if (typeof input !== "object") return input === stored || specialValueOf(type.column, input) === stored;
  try {
    const text = stringifyExactly(input);
    return text === stringifyExactly(stored) || text === JSON.stringify(toCode(type, stored));
  } catch {
    // What has no JSON form was not read.
    return false;
  }
}
