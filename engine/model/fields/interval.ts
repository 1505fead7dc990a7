import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, ORDER_OPERATORS } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

/** PostgreSQL keeps the three apart, since months and days vary in length. */
interface Span {
  readonly months: bigint;
  readonly days: bigint;
  readonly microseconds: bigint;
}

const part = (unit: string): string => String.raw`(?:(-?\d{1,19})${unit})?`;
const DURATION = new RegExp(
  String.raw`^(-?)P(?=.)${["Y", "M", "W", "D"].map(part).join("")}` +
    String.raw`(?:T(?=.)${part("H")}${part("M")}(?:(-?)(\d{1,19})(?:\.(\d{1,6})0{0,3})?S)?)?$`,
);
const SECOND = 1_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;

function readSpan(input: unknown): Span | undefined {
  const match = typeof input === "string" ? DURATION.exec(input) : null;
  if (!match) return undefined;
  const at = (position: number): bigint => BigInt(match[position] ?? 0);
  const sign = match[1] ? -1n : 1n;
  const seconds = (match[8] ? -1n : 1n) * (at(9) * SECOND + BigInt((match[10] ?? "").padEnd(6, "0")));
  return {
    months: sign * (at(2) * 12n + at(3)),
    days: sign * (at(4) * 7n + at(5)),
    microseconds: sign * (at(6) * HOUR + at(7) * MINUTE + seconds),
  };
}

/** As PostgreSQL's own ISO 8601 style has it: each part carries its sign. */
function writeSpan({ months, days, microseconds }: Span): string {
  const unit = (amount: bigint, letter: string): string => (amount === 0n ? "" : `${amount}${letter}`);
  const rest = microseconds % MINUTE;
  const digits = String(rest < 0n ? -rest : rest).padStart(7, "0");
  const seconds = `${rest < 0n ? "-" : ""}${digits.slice(0, -6)}.${digits.slice(-6)}`.replace(/\.?0*$/, "");
  const date = unit(months / 12n, "Y") + unit(months % 12n, "M") + unit(days, "D");
  const time = unit(microseconds / HOUR, "H") + unit((microseconds % HOUR) / MINUTE, "M") + (rest ? `${seconds}S` : "");
  return date + time === "" ? "PT0S" : `P${date}${time && "T"}${time}`;
}

function parseInterval(input: unknown): string {
  const span = readSpan(input);
  if (!span) throw invalidValue(msg`interval.invalid: Must be a length of time in ISO 8601, such as "P1DT2H30M".`);
  const fits = (bits: number, amount: bigint): boolean => BigInt.asIntN(bits, amount) === amount;
  if (fits(32, span.months) && fits(32, span.days) && fits(64, span.microseconds)) return writeSpan(span);
  throw invalidValue(msg`interval.tooLong: Is too long a time.`);
}

export function intervalType(): FieldType {
  return {
    name: "interval",
    column: { kind: "interval" },
    graphql: "String",
    // Not the format "duration", which has neither signs nor fractions.
    jsonSchema: { type: "string", examples: ["P1DT2H30M"] },
    widget: "interval",
    rules: { example: "P1DT2H30M" },
    operators: ORDER_OPERATORS,
    sortable: true,
    aggregates: () => ({ sum: intervalType(), min: intervalType(), max: intervalType() }),
    parse: parseInterval,
    toStored: (value: string) => value,
    fromStored(text) {
      const span = readSpan(text);
      return span ? writeSpan(span) : text;
    },
  };
}

/** A length of time, on PostgreSQL. It travels in ISO 8601: "P1DT2H30M". */
export function Interval<O extends boolean = false>(
  options: Omit<FieldOptions<string>, "additive"> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(intervalType(), { ...options, additive: false });
}
