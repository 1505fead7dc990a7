// Turns a cell into what the API takes, by the field's declared type.
import { parseExactly } from "../../model/exact-json.js";
import { type FieldType, TextValue } from "../../model/field-type.js";
import { CodedInvalidValue, invalidValue, msg } from "../../model/message.js";
import { specialValueOf } from "../../model/special-values.js";
import { fromSerial, timeFromSerial } from "../excel-dates.js";
import { type Cell, textOf, type TypedCell } from "../read/table.js";
import { readBoolean } from "./booleans.js";
import { dateOrderOf, decimalMarkOf, isNumeric, isWhole, type NumberHints, writtenIn } from "./conventions.js";
import { type DateOrder, readDate, type WrittenDate } from "./dates.js";
import { readList } from "./lists.js";
import { type DecimalMark, isAmbiguous, readingsOf, refuseShortened, spelledOut } from "./numbers.js";

export interface ValueOptions extends NumberHints {
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** For times that name no zone; UTC without it. */
  readonly clock?: (wallClock: string) => string;
}

/** Gives null for an empty cell. Throws InvalidValue. */
export type Converter = (cell: string | TypedCell) => unknown;

/** The column's values can be read in two ways. It is reported once for the column. */
export class Ambiguous extends CodedInvalidValue {}

// A spreadsheet keeps 15 digits.
const EXACT_DIGITS = 15;
const NOT_IN_ORDER = {
  dmy: msg`cell.notDayFirst: Is no date with the day first, as this column is read.`,
  mdy: msg`cell.notMonthFirst: Is no date with the month first, as this column is read.`,
  ymd: msg`cell.notYearFirst: Is no date with the year first, as this column is read.`,
};

function lazily<T>(find: () => T): () => T {
  let found: [T] | undefined;
  return () => (found ??= [find()])[0];
}

function numbers(type: FieldType, cells: readonly Cell[], options: ValueOptions): Converter {
  const isFloat = type.column.kind === "float";
  const markOfColumn = lazily(() => decimalMarkOf(cells, type.column, options));
  const fromText = (text: string): string => {
    const readings = readingsOf(text);
    const mark = options.decimal ?? (isAmbiguous(readings) ? markOfColumn() : readings["."] === undefined ? "," : ".");
    if (mark === undefined) {
      const [first, second] = [spelledOut(readings["."] ?? ""), spelledOut(readings[","] ?? "")];
      const message = msg`cell.eitherNumber: May be ${{ first }} or ${{ second }}, and the column does not settle which. Set the option decimal to point or comma.`;
      throw new Ambiguous(message);
    }
    const number = readings[mark];
    if (number !== undefined) return number;
    if (isWhole(type.column)) throw invalidValue(msg`value.notWhole: Must be a whole number.`);
    if (!options.decimal) throw invalidValue(msg`value.notNumber: Must be a number.`);
    if (mark === ".") throw invalidValue(msg`cell.notPointNumber: Must be a number, with a decimal point.`);
    throw invalidValue(msg`cell.notCommaNumber: Must be a number, with a decimal comma.`);
  };
  return (cell) => {
    if (typeof cell === "object" && cell.kind === "number") {
      if (isFloat) return cell.value;
      if (Math.abs(cell.value) >= 10 ** EXACT_DIGITS) {
        const message = msg`cell.inexact: Has more digits than a spreadsheet keeps. Format the column as text, and enter it again.`;
        throw invalidValue(message);
      }
      return new TextValue(spelledOut(cell.value.toPrecision(EXACT_DIGITS)));
    }
    const text = writtenIn(cell);
    if (text === "") return null;
    const number = fromText(text);
    if (isFloat) return Number(number);
    refuseShortened(number);
    // Such a column keeps the zeros at the end of a fraction.
    return new TextValue(type.column.kind === "numeric" && !/e/i.test(number) ? number : spelledOut(number));
  };
}

function dates(type: FieldType, cells: readonly Cell[], options: ValueOptions): Converter {
  const orderOfColumn = lazily(() => options.dateOrder ?? dateOrderOf(cells));
  const dayIn = ({ days, customary }: WrittenDate): string => {
    const [first, second] = new Set(Object.values(days).filter((day) => day !== undefined));
    if (first === undefined) throw invalidValue(msg`cell.notDate: Must be a date that exists, such as "2026-03-01".`);
    if (days.ymd === first && days.dmy === first && days.mdy === first) return first;
    const order = orderOfColumn() ?? customary;
    if (order === undefined) {
      if (second === undefined) return first;
      const message = msg`cell.eitherDate: May be ${{ first }} or ${{ second }}, and the column does not settle which. Set the option dateOrder to dmy, mdy or ymd.`;
      throw new Ambiguous(message);
    }
    const day = days[order];
    if (day === undefined) throw invalidValue(NOT_IN_ORDER[order]);
    return day;
  };
  return (cell) => {
    const isTyped = typeof cell === "object" && cell.kind !== "value";
    const text = isTyped ? (cell.kind === "number" ? String(cell.value) : textOf(cell)) : writtenIn(cell);
    if (text === "") return null;
    // A date whose cell has lost its format. Five digits are the years from 1927 to 2173.
    const written = readDate((/^[1-9]\d{4}(\.\d+)?$/.test(text) && fromSerial(Number(text))) || text);
    const day = dayIn(written);
    const { time = "00:00:00.000", zone } = written;
    if (type.column.kind === "timestamp") {
      return zone === undefined && options.clock ? options.clock(`${day}T${time}`) : `${day}T${time}${zone ?? "Z"}`;
    }
    if (time !== "00:00:00.000")
      throw invalidValue(msg`cell.hasTime: Has a time of day, and this field holds a day only.`);
    return day;
  };
}

function choices({ graphql }: FieldType): Converter {
  const values = typeof graphql === "string" ? [] : graphql.oneOf;
  const fold = (text: string): string =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s_-]+/g, " ")
      .trim();
  return (cell) => {
    const text = textOf(cell);
    if (values.includes(text) && cell !== "") return text;
    const [only, other] = values.filter((value) => value !== "" && fold(value) === fold(text));
    if (only !== undefined && other === undefined) return only;
    return typeof cell === "string" && writtenIn(cell) === "" ? null : text;
  };
}

const json: Converter = (cell) => {
  if (typeof cell === "object")
    return cell.kind === "number" ? cell.value : cell.kind === "value" ? cell.value : cell.text;
  try {
    return cell.trim() === "" ? null : parseExactly(cell);
  } catch {
    if (/^\s*[[{]/.test(cell)) throw invalidValue(msg`cell.notJson: Must be valid JSON.`);
    return cell;
  }
};

const trimmed =
  (read: (text: string) => unknown): Converter =>
  (cell) => {
    const text = writtenIn(textOf(cell));
    return text === "" ? null : read(text);
  };

/** A workbook holds a time as a fraction of a day. */
const times: Converter = (cell) => {
  if (typeof cell === "object" && cell.kind === "number") return timeFromSerial(cell.value);
  return writtenIn(textOf(cell)) || null;
};

function lists(element: FieldType, options: ValueOptions): Converter {
  const convert = byType(element, [], options);
  return (cell) => readList(cell, convert);
}

function byType(type: FieldType, cells: readonly Cell[], options: ValueOptions): Converter {
  const { kind } = type.column;
  if (type.element) return lists(type.element, options);
  if (kind === "time") return times;
  if (isNumeric(type.column)) return numbers(type, cells, options);
  if (kind === "date" || kind === "timestamp") return dates(type, cells, options);
  if (kind === "boolean") return trimmed(readBoolean);
  if (kind === "enum") return choices(type);
  if (kind === "json") return json;
  // These are the types of text in which a space is never right.
  if (kind === "uuid" || kind === "interval" || /email|iri/.test(JSON.stringify(type.jsonSchema.format ?? "")))
    return trimmed((text) => text);
  return (cell) => (cell === "" ? null : textOf(cell));
}

/** `cells` are all of the column's, for what one of them alone leaves open. */
export function converterFor(type: FieldType, cells: readonly Cell[], options: ValueOptions): Converter {
  const convert = byType(type, cells, options);
  const takesNumbers = isNumeric(type.column);
  return (cell) => {
    // An export wrote it, and the record may hold it still. As a new value it is refused later.
    const special = specialValueOf(type.column, typeof cell === "object" && cell.kind === "value" ? cell.value : cell);
    if (special !== undefined) return special;
    if (typeof cell === "string") return convert(cell);
    if (cell.kind === "unusable") throw invalidValue(cell.message);
    if (cell.kind === "date" && takesNumbers)
      throw invalidValue(msg`cell.dateAsNumber: Is a date in the workbook, and must be a number.`);
    if (cell.kind !== "value" || typeof cell.value === "string") return convert(cell);
    if (cell.exact && type.column.kind === "json") return cell.exact;
    // A JSON value has a type already, which the field itself checks.
    const isExact = typeof cell.value !== "number" || Math.abs(cell.value) <= Number.MAX_SAFE_INTEGER;
    return takesNumbers || typeof cell.value === "object" || !isExact || type.column.kind === "json"
      ? cell.value
      : convert(String(cell.value as number | boolean));
  };
}
