// The application's own SQL, as `records.sql` hands it to a driver, and what the driver reports of its result.
import type { Row } from "../database.js";

export interface PlainStatement {
  /** One statement with no parameters: its values are in it as literals. */
  readonly text: string;
  /** With `?` in place of each value, for logs. */
  readonly shown: string;
  /** The session's zone while it runs: "UTC", an offset such as "+08:00", or on PostgreSQL also a zone's name. */
  readonly timeZone: string;
  /** Where the main keyword of a select or a write ends. Undefined for any other statement. */
  readonly keywordEnd?: number;
  /** It runs a procedure or a block of code, which may leave settings behind. */
  readonly runsCode: boolean;
  /** It has one of PostgreSQL's operators `?`, `?|`, `?&` or `@?`. */
  readonly hasQuestionMark: boolean;
  /** It binds a Date, or reads the clock. */
  readonly usesTime: boolean;
}

/** How a column's text is read. An `instant` is PostgreSQL's `timestamptz` or MySQL's `TIMESTAMP`. */
export type ValueKind =
  | "text"
  | "char"
  | "integer"
  | "bigint"
  | "decimal"
  | "float"
  | "boolean"
  | "date"
  | "time"
  | "timestamp"
  | "instant"
  | "interval"
  | "json"
  | "bytes";

export interface ResultColumn {
  readonly name: string;
  /** For an array, that of its elements. */
  readonly kind: ValueKind;
  readonly isArray?: boolean;
  /** On MySQL, where it comes from, unless it is computed. */
  readonly source?: { readonly table: string; readonly column: string };
}

export interface PlainResult {
  /** Empty for a statement that returns no rows. */
  readonly columns: readonly ResultColumn[];
  /** Each value as the server prints it. Bytes are `\x` and hexadecimal digits. */
  readonly rows: readonly Row[];
  /** Rows matched, by a statement that returns none. */
  readonly affected: number;
  readonly insertId?: string;
}

export const bytesAsText = (bytes: Uint8Array): string =>
  `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex")}`;
