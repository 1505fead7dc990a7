// A payload is stored as JSON. What JSON lacks is an object with one member, such as {"$date": "2026-03-01T00:00:00.000Z"},
// and a member of the payload's own that starts with a dollar sign gets another.
import { types } from "node:util";
import { isPlainObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";

const TAGS: Readonly<Record<string, (text: string) => unknown>> = {
  $date: (text) => new Date(text),
  $bigint: (text) => BigInt(text),
  $bytes: (text) => new Uint8Array(Buffer.from(text, "base64")),
  $undefined: () => undefined,
};

function unstorable(path: string, what: string): TypeError {
  const fix = "Pass plain objects, lists, text, numbers, booleans, null, Dates, bigints and Uint8Arrays.";
  return new TypeError(`${path} is ${what}, which a job's payload cannot hold. ${fix}`);
}

function packObject(value: object, path: string, depth: number): unknown {
  if (depth > LIMITS.jsonDepth) throw unstorable("payload", `circular, or over ${LIMITS.jsonDepth} levels deep`);
  if (Array.isArray(value)) return Array.from(value, (item, at) => pack(item, `${path}[${at}]`, depth + 1));
  // It would come back without its methods.
  if (!isPlainObject(value)) throw unstorable(path, `an instance of ${(value as object).constructor.name}`);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(
    members.map(([name, member]) => [name.replace(/^\$/, "$$$$"), pack(member, `${path}.${name}`, depth + 1)]),
  );
}

function pack(value: unknown, path: string, depth: number): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (value === undefined) return { $undefined: "" };
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (typeof value === "number") {
    if (Number.isFinite(value)) return value;
    throw unstorable(path, String(value));
  }
  if (typeof value !== "object") throw unstorable(path, `a ${typeof value}`);
  if (types.isUint8Array(value)) return { $bytes: Buffer.from(value).toString("base64") };
  if (!types.isDate(value)) return packObject(value, path, depth);
  if (Number.isNaN(value.getTime())) throw unstorable(path, "an invalid Date");
  return { $date: value.toISOString() };
}

function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  const members = Object.entries(value);
  const [tag = "", text] = members[0] ?? [];
  if (Object.hasOwn(TAGS, tag)) return TAGS[tag]?.(String(text));
  return Object.fromEntries(members.map(([name, member]) => [name.replace(/^\$/, ""), unpack(member)]));
}

/** Throws a TypeError that names the part that would not come back as it is. */
export function encodePayload(payload: unknown): string | null {
  return payload === undefined ? null : JSON.stringify(pack(payload, "payload", 0));
}

export function decodePayload(text: string | null): unknown {
  return text === null ? undefined : unpack(JSON.parse(text));
}
