// Values as literals. A parameter would not do: the Data API types each as text, and over TCP PostgreSQL refuses one
// whose type it cannot infer, as in `$1 is null`. A literal means the same on every driver.
import { types } from "node:util";
import { DatabaseError } from "../../db/database-error.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import { bytesAsText } from "../../db/plain/statement.js";
import { exactAt, ExactNumber, stringifyExactly } from "../../model/exact-json.js";
import { isInfinity, moved, withStoredYear } from "../../model/fields/calendar.js";
import { isPlainObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import type { Offsets } from "../../model/zone-offsets.js";
import { exactTextOf } from "./exact-date.js";
import { SqlFragment } from "./fragment.js";

/** What is wrong with a value, in words that follow "Value 2". */
export class Unbindable extends Error {}

export interface Target {
  readonly dialect: Dialect["name"];
  /** On MySQL, the clock in which to write a Date. */
  readonly clock: () => Offsets;
}

/** Each spelling means the same whatever the server's settings say of backslashes. */
function quoted(text: string, dialect: Dialect["name"]): string {
  // An API's caller may have sent these, and is told so.
  if (/\p{Cs}/u.test(text))
    throw new DatabaseError("badValue", "A value has half of a surrogate pair, which is no character.");
  if (dialect === "mysql" && /[\\\0]/.test(text)) return `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;
  if (text.includes("\0")) throw new DatabaseError("badValue", "PostgreSQL cannot store the character U+0000.");
  return `${text.includes("\\") ? "E" : ""}'${text.replace(/['\\]/g, "$&$&")}'`;
}

/** Numbers that were read with more digits than a double has get those back. */
function withDigits(value: unknown, depth: number): unknown {
  if (depth > LIMITS.jsonDepth)
    throw new Unbindable(`is nested more than ${LIMITS.jsonDepth} levels deep, or holds itself.`);
  if (typeof value === "bigint") return new ExactNumber(String(value));
  if (typeof value === "number" && !Number.isFinite(value)) throw new Unbindable(`holds ${value}, which JSON cannot.`);
  if (value instanceof SqlFragment || types.isMap(value) || types.isSet(value) || types.isPromise(value))
    throw new Unbindable("holds a fragment, a Map, a Set or a promise, which JSON cannot.");
  if (Array.isArray(value)) return Array.from(value, (_, at) => withDigits(exactAt(value, at), depth + 1));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.keys(value).map((key) => [key, withDigits(exactAt(value, key), depth + 1)]));
}

function jsonText(value: unknown): string {
  const text = stringifyExactly(withDigits(value, 0)) as string | undefined;
  if (text === undefined) throw new Unbindable("cannot be written as JSON.");
  return text;
}

function timeText(date: Date, { dialect, clock }: Target): string {
  const exact = exactTextOf(date);
  if (exact === undefined) throw new Unbindable("is an invalid Date.");
  if (isInfinity(exact)) return exact;
  const [, iso = "", microseconds = ""] = /^(.*\.\d{3})(\d*)Z$/.exec(exact) ?? [];
  if (dialect === "postgres") return withStoredYear(`${iso.replace("T", " ")}${microseconds}+00`);
  const offsetAt = clock();
  return (
    moved(`${iso}Z`, (ms) => ms + offsetAt(ms))
      .replace("T", " ")
      .slice(0, -1) + microseconds
  );
}

function refuse(value: unknown): never {
  if (value === undefined) throw new Unbindable("is undefined. Give null for SQL's null.");
  if (typeof value === "number") throw new Unbindable(`is ${value}, which is no finite number.`);
  if (types.isPromise(value))
    throw new Unbindable('is a promise. Await it, or for a part of a statement use sql`…` from "haricot".');
  const name = typeof value === "object" ? (value?.constructor?.name ?? "object") : typeof value;
  const kinds = "text, a number, a bigint, a boolean, null, a Date, a Uint8Array, an array, or sql.json(value)";
  throw new Unbindable(`is of type ${name}. Give ${kinds}.`);
}

/** The text from which the server reads a value. */
function textOf(value: unknown, target: Target): string {
  if (typeof value === "string") return value;
  if (typeof value === "bigint" || typeof value === "boolean" || Number.isFinite(value)) return `${value as string}`;
  if (types.isDate(value)) return timeText(value, target);
  if (types.isUint8Array(value)) return bytesAsText(value);
  if (value instanceof SqlFragment) {
    if (value.content.kind === "json") return jsonText(value.content.value);
    throw new Unbindable("is a list that holds a fragment. Use sql.join(list).");
  }
  if (!Array.isArray(value)) return isPlainObject(value) ? jsonText(value) : refuse(value);
  return target.dialect === "mysql" || value.some(isPlainObject) ? jsonText(value) : arrayText(value, target, 0);
}

function arrayText(list: readonly unknown[], target: Target, depth: number): string {
  if (depth > LIMITS.jsonDepth) throw new Unbindable("is a list that holds itself.");
  // A form feed is space to an array but not to JSON, so a json column refuses this, and stores no empty object.
  if (list.length === 0) return "{\f}";
  const elements = Array.from(list, (one) => {
    if (Array.isArray(one)) return arrayText(one, target, depth + 1);
    return one === null ? "NULL" : `"${textOf(one, target).replace(/["\\]/g, "\\$&")}"`;
  });
  return `{${elements.join()}}`;
}

export function literalOf(value: unknown, target: Target): string {
  if (value === null) return "null";
  const [text, isPostgres] = [textOf(value, target), target.dialect === "postgres"];
  // A cast binds more tightly than a minus sign.
  if (typeof value !== "string" && typeof value !== "object") return text.startsWith("-") ? `(${text})` : text;
  if (types.isUint8Array(value))
    return isPostgres ? `cast(${quoted(text, "postgres")} as bytea)` : `x'${text.slice(2)}'`;
  if (isPostgres && Array.isArray(value) && value.some(types.isDate) && !value.some(isPlainObject))
    return `cast(${quoted(text, "postgres")} as timestamptz[])`;
  if (!types.isDate(value)) return quoted(text, target.dialect);
  return isPostgres ? `cast('${text}' as timestamptz)` : /^0000|-00/.test(text) ? `'${text}'` : `timestamp '${text}'`;
}
