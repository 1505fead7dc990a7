import type { ApiError } from "../../model/errors.js";
import { apiError, type Message, msg, sentences } from "../../model/message.js";

/** Quotes, a colon and a comma, or a short number. */
const AROUND_VALUE = 6;
const SHORT_TEXT = 64;
// oxlint-disable-next-line no-control-regex -- these are the characters that JSON writes as six
const WRITTEN_AS_SIX = /[\0-\x07\v\x0e-\x1f]/;

function lengthOf(text: string): number {
  return text.length > SHORT_TEXT && WRITTEN_AS_SIX.test(text) ? JSON.stringify(text).length : text.length;
}

/** What is left of `bytes` after the value's JSON, roughly. One object can stand in it so often that it stops below 0. */
export function roomAfter(value: unknown, bytes: number): number {
  if (typeof value === "string") return bytes - lengthOf(value) - AROUND_VALUE;
  let left = bytes - AROUND_VALUE;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return left;
  if (Array.isArray(value)) {
    for (const element of value) if ((left = roomAfter(element, left)) < 0) break;
  } else {
    const members = value as Record<string, unknown>;
    for (const name in members) if ((left = roomAfter(members[name], left - name.length)) < 0) break;
  }
  return left;
}

/** How many of the values fit, by default as JSON. The first always counts as fitting. */
export function countWithin<T>(
  values: readonly T[],
  bytes: number,
  leftAfter: (value: T, bytes: number) => number = roomAfter,
): number {
  let left = bytes;
  const tooMuch = values.findIndex((value) => (left = leftAfter(value, left)) < 0);
  return tooMuch < 0 ? values.length : Math.max(tooMuch, 1);
}

export function responseTooLarge(limit: number, addition?: Message): ApiError {
  const message = msg`response.tooLarge: The response would be larger than the limit of ${{ limit }} bytes. Ask for fewer records, fields or relations.`;
  return apiError("TOO_LARGE", sentences(message, addition));
}
