// The id of a record whose key is no single plain value: its parts, joined by "~", as in `10248~11`.
// A part with other characters than letters, digits, "-" and "_" is written as "_" and its base64url.
// `records/sql/composite-id.ts` writes the same in SQL. Links and the change log keep ids, so the format cannot change.
import { type FieldType, unlessInvalid } from "./field-type.js";

export const SEPARATOR = "~";
/** A regular expression that every dialect reads alike. It matches a part that has to be escaped. */
export const NEEDS_ESCAPE = "^_|[^A-Za-z0-9_-]";

const ESCAPED = new RegExp(NEEDS_ESCAPE);
const STORED_TIME = /^(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(?:\.(\d{1,6}))?(?:\+00)?$/;
const PART_TIME = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(\d{6})$/;
/** Such columns can hold what their field types refuse: "infinity", a zero date, NaN, a choice that has been removed. */
const HAVE_ODD_VALUES = ["date", "timestamp", "decimal", "numeric", "float", "enum"];

function escape(part: string): string {
  if (!ESCAPED.test(part)) return part;
  const bytes = Array.from(new TextEncoder().encode(part), (byte) => String.fromCharCode(byte)).join("");
  return `_${btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined for what `escape` never gives. */
function unescape(text: string): string | undefined {
  if (!/^[\w-]*$/.test(text)) return undefined;
  if (!text.startsWith("_")) return text;
  if (text.length % 4 === 2) return undefined;
  const bytes = atob(text.slice(1).replaceAll("-", "+").replaceAll("_", "/"));
  const part = new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(bytes, (one) => one.charCodeAt(0)));
  return escape(part) === text && !part.includes("\0") ? part : undefined;
}

/** The one spelling of a stored text. */
export function toPart({ column }: FieldType, stored: string): string {
  switch (column.kind) {
    case "timestamp": {
      const [, year, month, day, hour, minute, second, fraction = ""] = STORED_TIME.exec(stored) ?? [];
      return year ? `${year}${month}${day}T${hour}${minute}${second}${fraction.padEnd(6, "0")}` : stored;
    }
    case "decimal":
    case "numeric":
      return stored.includes(".") ? stored.replace(/\.?0*$/, "") : stored;
    default:
      return stored;
  }
}

function toStored({ column }: FieldType, part: string): string {
  return column.kind === "timestamp" ? part.replace(PART_TIME, "$1-$2-$3 $4:$5:$6.$7") : part;
}

/** Whether the text is a value of the type, so that a database takes it for one of the column's. */
export function isRegular(type: FieldType, stored: string): boolean {
  const { kind } = type.column;
  if (kind === "varchar") return true;
  if (kind === "boolean") return stored === "0" || stored === "1";
  if (kind === "integer" || kind === "bigint")
    return /^(0|-?[1-9]\d{0,18})$/.test(stored) && BigInt.asIntN(64, BigInt(stored)) === BigInt(stored);
  if (kind === "date" && !/^\d{4}-\d\d-\d\d$/.test(stored)) return false;
  if (kind === "timestamp" && !STORED_TIME.test(stored)) return false;
  if (["decimal", "numeric", "float"].includes(kind) && !/^-?\d+(\.\d+)?(e[-+]?\d+)?$/.test(stored)) return false;
  const value = kind === "timestamp" ? `${stored.slice(0, 10)}T${stored.slice(11, 19)}Z` : type.fromStored(stored);
  return unlessInvalid(() => type.parse(value)) !== undefined;
}

/** Makes ids from the stored texts of a key's columns, and takes them apart again. */
export class IdFormat {
  constructor(readonly types: readonly FieldType[]) {}

  /** A single part is followed by the separator too, so that no id is a word such as `groups`. */
  join(stored: readonly string[]): string {
    const parts = this.types.map((type, place) => escape(toPart(type, stored[place] ?? "")));
    return parts.join(SEPARATOR) + (parts.length === 1 ? SEPARATOR : "");
  }

  /** Takes an id that the database gave, or that `accepts`. */
  split(id: string): string[] {
    const parts = id.split(SEPARATOR);
    return this.types.map((type, place) => toStored(type, unescape(parts[place] ?? "") ?? ""));
  }

  /** Whether a record could have this id. */
  accepts(id: string): boolean {
    const stored = this.split(id);
    const fits = (type: FieldType, place: number): boolean =>
      HAVE_ODD_VALUES.includes(type.column.kind) || isRegular(type, stored[place] ?? "");
    return this.join(stored) === id && this.types.every(fits);
  }
}

/** The same for all the spellings that a key takes for one, if it ignores letter case and trailing spaces. */
export function foldId(id: string): string {
  const parts = id.split(SEPARATOR).map((part, _place, all) => (all.length > 1 && unescape(part)) || part);
  return parts.map((part) => part.toLowerCase().trimEnd()).join(SEPARATOR);
}
