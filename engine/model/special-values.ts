// What a column can hold, but its field type does not take as input. A read gives each as text.
import type { ColumnType } from "./field-type.js";
import { hasFarYear, isInfinity, namesADay } from "./fields/calendar.js";

const DAY = String.raw`(\d{4}|[-+]\d{6,7})-(0\d|1[0-2])-([0-2]\d|3[01])`;
const SHAPES = {
  date: new RegExp(`^${DAY}$`),
  timestamp: new RegExp(String.raw`^${DAY}T([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$`),
};

export const isSpecialNumber = (value: unknown): value is string =>
  value === "NaN" || value === "Infinity" || value === "-Infinity";

/** NaN, an infinity, a year outside 1 to 9999, or a date with a part that is 0. */
function isSpecial({ kind }: ColumnType, value: unknown): value is string {
  if (typeof value !== "string") return false;
  if (kind === "float" || kind === "decimal" || kind === "numeric") return isSpecialNumber(value);
  if (kind !== "date" && kind !== "timestamp") return false;
  if (isInfinity(value)) return true;
  return SHAPES[kind].test(value) && (hasFarYear(value) ? namesADay(value) : /^0000|-00/.test(value));
}

const LATEST_DATE = 8.64e15;

/** A special timestamp for custom code. An infinity is the first or last Date, and a zero date an invalid one. */
export class SpecialDate extends Date {
  constructor(readonly text: string) {
    const sign = text.startsWith("-") ? -1 : 1;
    const time = namesADay(text) ? Date.parse(text) : Number.NaN;
    super(isInfinity(text) || (hasFarYear(text) && Number.isNaN(time)) ? sign * LATEST_DATE : time);
  }

  override toISOString(): string {
    return this.text;
  }

  override toJSON(): string {
    return this.text;
  }
}

/** A special value as both APIs carry it, from either that form or custom code's. Undefined for any other. */
export function specialValueOf(column: ColumnType, input: unknown): string | undefined {
  const text = input instanceof SpecialDate ? input.text : typeof input === "number" ? String(input) : input;
  return isSpecial(column, text) ? text : undefined;
}
