import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, ORDER_OPERATORS } from "../field-type.js";
import { invalidValue, type Message, msg } from "../message.js";

export interface TimeRules {
  /** Digits of a second's fraction, from 0 to 6; 6 by default. */
  readonly precision?: number;
  /** Each value has an offset from UTC, as in PostgreSQL's `timetz`: "09:30:00+02:00". */
  readonly zoned?: boolean;
  /** A length of time, as MySQL's `time` can hold: from "-838:59:59" to "838:59:59". */
  readonly elapsed?: boolean;
}

const TIME = /^(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(Z|[-+](?:0\d|1[0-5])(?::[0-5]\d){0,2})?$/;
const MOST_DIGITS = 6;
const MOST_ELAPSED_HOURS = 838;

interface Time {
  /** With seconds, and with no zeros at the end of a fraction or an offset. */
  readonly text: string;
  readonly hours: number;
  readonly fraction: string;
  readonly offset: string;
}

function readTime(input: unknown): Time | undefined {
  const match = typeof input === "string" ? TIME.exec(input) : null;
  if (!match) return undefined;
  const [, sign, hours, minutes, seconds = "00", digits = "", zone = ""] = match;
  const fraction = digits.replace(/0+$/, "");
  const clock = `${String(Number(hours)).padStart(2, "0")}:${minutes}:${seconds}${fraction && "."}${fraction}`;
  const offset = /^(Z|-[0:]+)$/.test(zone) ? "+00:00" : zone && zone.padEnd(6, ":00").replace(/(?<=:\d\d):00$/, "");
  return { text: (clock === "00:00:00" ? "" : sign) + clock + offset, hours: Number(hours), fraction, offset };
}

function howToWrite({ zoned, elapsed }: TimeRules): Message {
  if (elapsed) return msg`time.invalidElapsed: Must be hours, minutes and seconds, from "-838:59:59" to "838:59:59".`;
  return zoned
    ? msg`time.invalidZoned: Must be a time of day with its offset, such as "09:30:00+02:00".`
    : msg`time.invalid: Must be a time of day, such as "09:30" or "09:30:00".`;
}

export function timeType(rules: TimeRules = {}): FieldType {
  const { precision = MOST_DIGITS, zoned, elapsed } = rules;
  const problems: string[] = [];
  if (!Number.isInteger(precision) || precision < 0 || precision > MOST_DIGITS)
    problems.push(`has the precision ${precision}. Give a whole number from 0 to ${MOST_DIGITS}.`);
  if (zoned && elapsed) problems.push("is both zoned and elapsed. Remove one.");
  const isInRange = ({ text, hours }: Time): boolean =>
    elapsed ? hours <= MOST_ELAPSED_HOURS : !text.startsWith("-") && (hours < 24 || /^24:00:00(?!\.)/.test(text));
  const checkDigits = (value: string, max: number): void => {
    if ((readTime(value)?.fraction.length ?? 0) <= max) return;
    throw invalidValue(
      max === 0
        ? msg`time.wholeSeconds: Must be in whole seconds.`
        : msg`decimal.tooManyAfter: Must have at most ${{ max }} digits after the point.`,
    );
  };
  const example = zoned ? "09:30:00+02:00" : "09:30:00";
  return {
    name: "time",
    column: { kind: "time", zoned, elapsed },
    graphql: "String",
    jsonSchema: { type: "string", examples: [example] },
    widget: "time",
    options: ["precision", "zoned", "elapsed"],
    rules: { precision, zoned, elapsed, example },
    operators: ORDER_OPERATORS,
    sortable: true,
    aggregates: () => ({ min: timeType(rules), max: timeType(rules) }),
    problems,
    parse(input) {
      const time = readTime(input);
      if (!time || !isInRange(time) || Boolean(time.offset) !== Boolean(zoned)) throw invalidValue(howToWrite(rules));
      checkDigits(time.text, MOST_DIGITS);
      return time.text;
    },
    check: (value: string) => checkDigits(value, precision),
    // In a query string an offset's "+" arrives as a space.
    fromText: (text) => text.replace(/(?<=\d) (?=\d)/, "+"),
    toStored: (value: string) => value,
    fromStored: (text) => readTime(text)?.text ?? text,
  };
}

/** A time with no day. It stays a string, "09:30:00", which may run to "24:00:00". */
export function TimeOfDay<O extends boolean = false>(
  options: FieldOptions<string> & TimeRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(timeType(options), options);
}
