// A value can say less than its column holds: microseconds, a FLOAT's last digits, a time that the clocks skipped. A
// record that is read for the log carries the stored texts along, so that a restore can put back those very ones.
import { isDeepStrictEqual } from "node:util";
import type { ColumnType } from "../model/field-type.js";
import type { Field } from "../model/model.js";
import type { RecordData } from "./context.js";

/** A symbol goes along with a spread, and stays out of responses and of what hooks get. */
const STORED = Symbol("stored texts");

/** They are private, so that records with equal values stay equal. */
class StoredTexts {
  readonly #noted = new Map<string, { readonly value: unknown; readonly text: string }>();

  note(name: string, value: unknown, text: string): void {
    this.#noted.set(name, { value, text });
  }

  of(name: string, value: unknown): string | undefined {
    const noted = this.#noted.get(name);
    return noted && isDeepStrictEqual(noted.value, value) ? noted.text : undefined;
  }
}

type Carrier = RecordData & { [STORED]?: StoredTexts };

const LOSSY: readonly ColumnType["kind"][] = ["timestamp", "date", "float", "decimal", "boolean", "json", "array"];

export const mayReadWithLoss = ({ type, parts }: Field): boolean => !parts && LOSSY.includes(type.column.kind);

/** Notes the text behind the value that the record has now. */
export function noteStoredText(record: Carrier, name: string, text: string): void {
  (record[STORED] ??= new StoredTexts()).note(name, record[name], text);
}

/** The text that the record's field was read from, if it was read as `value`. */
export function storedTextOf(record: Carrier | undefined, name: string, value: unknown): string | undefined {
  return record?.[STORED]?.of(name, value);
}

/** Copies one field, with its text. */
export function copyField(from: RecordData, to: RecordData, name: string): void {
  to[name] = from[name];
  const text = storedTextOf(from, name, from[name]);
  if (text !== undefined) noteStoredText(to, name, text);
}
